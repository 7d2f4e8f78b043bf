package contract

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/unchecked"
	"github.com/plouvain/plouvain/sched"
)

// measure sums each cluster's arcs and volumes, and marks the lone ones.
func (c *contraction) measure() {
	count, fine, own := c.coarse.Vertices(), c.fine, c.coarse.Own
	c.arcsBefore, c.coarse.Lone = arena.Take[int64](c.scratch, count+1), arena.Take[bool](c.memory, count)
	arcs := c.arcsBefore[:count]
	c.members.Sum(c.team, arcs, func(members []uint32, sums []int64) {
		offsets, sum := fine.Offsets, int64(0)
		for i, v := range members {
			sum += *unchecked.At(offsets, int64(v)+1) - *unchecked.At(offsets, v)
			sums[i] = sum
		}
	})
	if fine.Own.Out != nil {
		c.sumVolumes(own.Out, fine.Own.Out)
	}
	if own.In != nil {
		c.sumVolumes(own.In, fine.Own.In)
	}
	if own.Members != nil {
		c.sumVolumes(own.Members, fine.Own.Members)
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

// sumVolumes sums one kind of volume by cluster. With nil volumes, each vertex counts as 1.
func (c *contraction) sumVolumes(totals, volumes []int64) {
	c.members.Sum(c.team, totals, func(members []uint32, sums []int64) {
		volumes, sum := volumes, int64(0)
		for i, v := range members {
			if volumes == nil {
				sum++
			} else {
				sum += volumes[v]
			}
			sums[i] = sum
		}
	})
}
