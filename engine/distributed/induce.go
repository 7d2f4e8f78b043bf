package distributed

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// induce returns the level of the vertices whose label is from first up to last, with the edges that do
// not leave their community. They keep their names and volumes.
func (sh *shard) induce(labels []uint32, first, last uint32) *shard {
	g, sub := sh.graph, sh.newShard()
	memory := &sub.memory
	members := sub.noNames()
	sh.each(sh.owned, func(_ int, v uint32) {
		if labels[v]-first < last-first {
			members.Add(sh.names[v] - sh.first)
		}
	})
	sub.setOwn(members)
	defer sh.scratch.Release(sh.scratch.Mark())
	offsets := arena.Take[int64](sub.scratch, sub.owned+1)
	sh.each(sub.owned, func(_ int, i uint32) {
		v, degree := sh.ownSlot(sub.names[i]), 0
		for _, u := range g.Row(v) {
			degree += level.OneIf(labels[u] == labels[v])
		}
		offsets[i] = int64(degree)
	})
	offsets[sub.owned] = sched.Scan(sh.team, offsets[:sub.owned])

	induced := &level.Graph{Targets: arena.Take[uint32](memory, int(offsets[sub.owned])), Scale: g.Scale}
	if g.Counts != nil {
		induced.Counts = arena.Take[uint32](memory, len(induced.Targets))
	} else if g.Reals != nil {
		induced.Reals = arena.Take[float64](memory, len(induced.Targets))
	}
	sh.each(sub.owned, func(_ int, i uint32) {
		sh.copyInnerArcs(induced, offsets[i], offsets[i+1], sh.ownSlot(sub.names[i]), labels)
	})
	sub.translate(induced.Targets, induced.Targets)
	induced.Offsets, induced.Own.Out = sub.withGhostRows(offsets), sub.takeVolumes()
	sub.each(sub.owned, func(_ int, i uint32) { induced.Own.Out[i] = g.Out(int(sh.ownSlot(sub.names[i]))) })
	sub.complete(induced)
	return sub
}

// copyInnerArcs fills the arcs from lo up to hi with those of v's that stay in its community, by
// name. It writes every arc and keeps those, which spares a branch.
func (sh *shard) copyInnerArcs(induced *level.Graph, lo, hi int64, v uint32, labels []uint32) {
	g := sh.graph
	for from, to := g.Offsets[v], lo; to < hi; from++ {
		induced.Targets[to] = g.Targets[from]
		if g.Counts != nil {
			induced.Counts[to] = g.Counts[from]
		} else if g.Reals != nil {
			induced.Reals[to] = g.Reals[from]
		}
		to += int64(level.OneIf(labels[g.Targets[from]] == labels[v]))
	}
	for arc := lo; arc < hi; arc++ {
		induced.Targets[arc] = sh.names[induced.Targets[arc]]
	}
}

// labelFrom writes labels for a shard whose own vertices are among those of another. It is given
// the name of the community of each of the other's.
func (sh *shard) labelFrom(labels []uint32, other *shard, name func(v uint32) uint32) {
	sh.each(sh.owned, func(_ int, v uint32) { labels[v] = name(other.ownSlot(sh.names[v])) })
	sh.namesToSlots(labels)
}
