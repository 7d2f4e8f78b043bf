package distributed

import (
	"github.com/plouvain/plouvain/engine/internal/contract"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// induce returns the level of the vertices whose label is from first up to last, with the edges that do
// not leave their community. They keep their names and volumes.
func (sh *shard) induce(labels []uint32, first, last uint32) *shard {
	g, sub := sh.graph, sh.newShard()
	members := sub.noNames()
	sh.each(sh.owned, func(_ int, v uint32) {
		if labels[v]-first < last-first {
			members.Add(sh.names[v] - sh.first)
		}
	})
	sub.setOwn(members)
	defer sh.scratch.Release(sh.scratch.Mark())
	offsets := arena.Take[int64](sub.scratch, sub.owned+1)
	sh.each(sub.owned, func(_ int, i uint32) { offsets[i] = contract.InnerDegree(g, labels, sh.ownSlot(sub.names[i])) })
	offsets[sub.owned] = sched.Scan(sh.team, offsets[:sub.owned])

	induced := &level.Graph{Scale: g.Scale}
	contract.TakeArcs(&sub.memory, induced, g, int(offsets[sub.owned]))
	sh.each(sub.owned, func(_ int, i uint32) {
		contract.CopyInnerArcs(induced, offsets[i], offsets[i+1], g, labels, sh.ownSlot(sub.names[i]))
		for arc := offsets[i]; arc < offsets[i+1]; arc++ {
			induced.Targets[arc] = sh.names[induced.Targets[arc]]
		}
	})
	sub.translate(induced.Targets, induced.Targets)
	induced.Offsets, induced.Own.Out = sub.withGhostRows(offsets), sub.takeVolumes()
	sub.each(sub.owned, func(_ int, i uint32) { induced.Own.Out[i] = g.Out(int(sh.ownSlot(sub.names[i]))) })
	sub.complete(induced)
	return sub
}

// labelFrom writes labels for a shard whose own vertices are among those of another. It is given
// the name of the community of each of the other's.
func (sh *shard) labelFrom(labels []uint32, other *shard, name func(v uint32) uint32) {
	sh.each(sh.owned, func(_ int, v uint32) { labels[v] = name(other.ownSlot(sh.names[v])) })
	sh.namesToSlots(labels)
}
