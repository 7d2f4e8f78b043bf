package contract

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// measure sums each cluster's arcs and volumes, and marks the lone ones.
func (c *contraction) measure() {
	count, fine, own := c.coarse.Vertices(), c.fine, c.coarse.Own
	c.arcsBefore, c.coarse.Lone = arena.Take[int64](c.scratch, count+1), arena.Take[bool](c.memory, count)
	arcs := c.arcsBefore[:count]
	c.members.Sum(c.team, arcs, func(v int) int64 { return int64(fine.Degree(uint32(v))) })
	if fine.Own.Out != nil {
		c.members.Sum(c.team, own.Out, fine.Out)
	}
	if own.In != nil {
		c.members.Sum(c.team, own.In, fine.In)
	}
	if own.Members != nil {
		c.members.Sum(c.team, own.Members, fine.Members)
	}
	c.coarse.LoneCount = sched.Sum(c.team, count, level.VertexGrain, func(_, lo, hi int) (lone int) {
		if fine.Own.Out == nil {
			copy(own.Out[lo:hi], arcs[lo:hi])
		}
		for cluster := lo; cluster < hi; cluster++ {
			members := c.members.Of(cluster)
			c.coarse.Lone[cluster] = len(members) == 1 && (fine.Lone == nil || fine.Lone[members[0]])
			lone += level.OneIf(c.coarse.Lone[cluster]) & level.OneIf(arcs[cluster] > 0)
		}
		return lone
	})
	c.arcsBefore[count] = sched.Scan(c.team, arcs)
}
