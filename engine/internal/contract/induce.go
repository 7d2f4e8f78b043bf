package contract

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/prefetch"
	"github.com/plouvain/plouvain/sched"
)

// Subgraph is the level that some communities induce.
type Subgraph struct {
	*level.Graph
	Members []uint32 // each vertex's number in the whole level
	Labels  []uint32 // each vertex's community, counted from the first
}

// Induce returns the vertices whose label is from first up to last, with the edges
// that do not leave their community, in w.Memory. They keep their volumes.
func Induce(w *level.Workspace, o level.Objective, g *level.Graph, labels []uint32, first, last uint32) Subgraph {
	defer w.Scratch.Release(w.Scratch.Mark())
	team, numbers := w.TeamFor(g), arena.Take[uint32](&w.Scratch, len(labels))
	members := listMembers(team, &w.Memory, labels, first, last, numbers)
	sub := Subgraph{Members: members, Labels: arena.Take[uint32](&w.Memory, len(members)), Graph: &level.Graph{
		Offsets: arena.Take[int64](&w.Memory, len(members)+1), Scale: g.Scale, Own: o.TakeVolumes(&w.Memory, len(members)),
	}}
	grain := level.Share(policy.LargestTask/4, g.Vertices(), g.Size().Cost()) + 1
	team.Ranges(len(members), grain, func(_, lo, hi int) { sub.measure(g, labels, first, lo, hi) })
	arcs := sched.Scan(team, sub.Offsets[:len(members)])
	sub.Offsets[len(members)] = arcs
	TakeArcs(&w.Memory, sub.Graph, g, int(arcs))
	team.Ranges(len(members), grain, func(_, lo, hi int) { sub.copyRows(g, labels, numbers, lo, hi) })
	sub.Parts = g.Parts.Sum(team, &w.Memory, len(members), func(i int) []uint32 { return members[i : i+1] })
	sub.MeasureLayout(team)
	return sub
}

// Relabel writes new communities of the subgraph into the labels of the whole level, and renumbers those.
func (s Subgraph) Relabel(team *sched.Team, scratch *arena.Arena, labels, communities []uint32) {
	level.EachVertex(team, len(communities), func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			labels[s.Members[i]] = uint32(len(labels)) + communities[i]
		}
	})
	level.CompactBelow(team, scratch, labels, len(labels)+len(communities))
}

// listMembers returns the vertices whose label is from first up to last, and writes
// their places in that list into numbers.
func listMembers(team *sched.Team, memory *arena.Arena, labels []uint32, first, last uint32, numbers []uint32) []uint32 {
	const grain = 4 * level.VertexGrain
	before := make([]uint32, len(labels)/grain+1)
	team.Ranges(len(labels), grain, func(_, lo, hi int) {
		count := 0
		for _, label := range labels[lo:hi] {
			count += level.OneIf(label-first < last-first)
		}
		before[lo/grain] = uint32(count)
	})
	members := arena.Take[uint32](memory, int(sched.Scan(team, before)))
	team.Ranges(len(labels), grain, func(_, lo, hi int) {
		next := before[lo/grain]
		for i, label := range labels[lo:hi] {
			if label-first < last-first {
				members[next], numbers[lo+i] = uint32(lo+i), next
				next++
			}
		}
	})
	return members
}

// measure writes the labels and volumes of some vertices, and in place of their offsets their
// degrees.
func (s Subgraph) measure(g *level.Graph, labels []uint32, first uint32, lo, hi int) {
	for i := lo; i < hi; i++ {
		v := s.Members[i]
		s.fetch(g, i, lo, hi)
		s.Offsets[i], s.Labels[i] = InnerDegree(g, labels, v), labels[v]-first
		s.Own.Set(uint32(i), g, int(v))
	}
}

// fetch asks, now and then, for the rows of the members after the i-th.
func (s Subgraph) fetch(g *level.Graph, i, lo, hi int) {
	const batch = 32
	if (i-lo)%batch == 0 {
		prefetch.At(g.Offsets, s.Members[min(i+2*batch, hi):min(i+3*batch, hi)])
		prefetch.Rows(g.Targets, g.Offsets, s.Members[min(i+batch, hi):min(i+2*batch, hi)])
	}
}

// copyRows fills the rows of some vertices.
func (s Subgraph) copyRows(g *level.Graph, labels, numbers []uint32, lo, hi int) {
	for i := lo; i < hi; i++ {
		s.fetch(g, i, lo, hi)
		CopyInnerArcs(s.Graph, s.Offsets[i], s.Offsets[i+1], g, labels, s.Members[i])
	}
	for at := s.Offsets[lo]; at < s.Offsets[hi]; at++ {
		s.Targets[at] = numbers[s.Targets[at]]
	}
}

// InnerDegree returns the number of v's arcs that stay in its community.
func InnerDegree(g *level.Graph, labels []uint32, v uint32) int64 {
	degree := 0
	for _, u := range g.Row(v) {
		degree += level.OneIf(labels[u] == labels[v])
	}
	return int64(degree)
}

// TakeArcs gives sub room for so many arcs, with g's kind of weights.
func TakeArcs(memory *arena.Arena, sub, g *level.Graph, arcs int) {
	sub.Targets = arena.Take[uint32](memory, arcs)
	if g.Counts != nil {
		sub.Counts = arena.Take[uint32](memory, arcs)
	} else if g.Reals != nil {
		sub.Reals = arena.Take[float64](memory, arcs)
	}
}

// CopyInnerArcs fills sub's arcs from lo up to hi with those of v in g that stay in its community. Their targets keep
// g's numbers. It writes every arc and keeps those inside, which spares a branch that could not be predicted.
func CopyInnerArcs(sub *level.Graph, lo, hi int64, g *level.Graph, labels []uint32, v uint32) {
	for from, to := g.Offsets[v], lo; to < hi; from++ {
		u := g.Targets[from]
		sub.Targets[to] = u
		if g.Counts != nil {
			sub.Counts[to] = g.Counts[from]
		} else if g.Reals != nil {
			sub.Reals[to] = g.Reals[from]
		}
		to += int64(level.OneIf(labels[u] == labels[v]))
	}
}
