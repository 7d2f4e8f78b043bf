package move

import (
	"slices"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// onBorder marks the label of a cluster that has a neighbour in another community. No label reaches this bit.
const onBorder = 1 << 31

// Project starts a phase in which each vertex of g has the community that upper gives its cluster on the coarse
// level. It writes the labels, and overwrites upper. A vertex is active if it is loose in a cluster on the border
// of its community.
func (m *Mover) Project(g *level.Graph, labels []uint32, c level.Contraction, upper []uint32) *Phase {
	coarseTeam := m.work.TeamFor(c.Coarse)
	count := level.Compact(coarseTeam, &m.work.Scratch, upper)
	p := m.newPhase(g, labels, m.labelsFor(count+c.Count-c.Linked, g))
	level.Communities{Labels: upper, Volumes: p.Volumes}.SumVolumes(coarseTeam, c.Coarse)

	p.withSchedule()
	defer m.work.Scratch.Release(m.work.Scratch.Mark())
	marked := markBorders(coarseTeam, &m.work.Scratch, c.Coarse, upper)
	level.EachVertex(p.team, len(labels), func(_, lo, hi int) {
		for first := lo; first < hi; first += 64 {
			last := min(first+64, hi)
			p.active[first/64] = projectWord(labels[first:last], c.Of[first:last], c.Loose[first:last], marked, uint32(count))
		}
		for v := lo; v < hi && c.Linked < c.Count; v++ {
			if int(c.Of[v]) >= c.Linked {
				p.Set(labels[v], g, v)
			}
		}
	})
	return p
}

// projectWord labels up to 64 vertices, and returns which are active. The clusters that
// the coarse level has left out take the labels from unused on.
func projectWord(labels, clusters []uint32, loose []uint8, marked []uint32, unused uint32) (active uint64) {
	labels, loose = labels[:len(clusters)], loose[:len(clusters)]
	for i := len(clusters) - 1; i >= 0; i-- {
		label := unused + clusters[i] - uint32(len(marked))
		if cluster := int(clusters[i]); cluster < len(marked) {
			label = marked[cluster]
		}
		labels[i], active = label&^onBorder, 2*active+uint64(label/onBorder&uint32(loose[i]))
	}
	return active
}

// markBorders returns the labels of a level with onBorder set where it applies.
func markBorders(team *sched.Team, memory *arena.Arena, g *level.Graph, labels []uint32) []uint32 {
	marked := arena.Take[uint32](memory, len(labels))
	team.Chunks(sched.Split(team, g.Offsets, policy.LargestTask), func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			own := labels[v]
			hasForeign := slices.ContainsFunc(g.Row(uint32(v)), func(u uint32) bool { return labels[u] != own })
			marked[v] = own | onBorder*uint32(level.OneIf(hasForeign))
		}
	})
	return marked
}
