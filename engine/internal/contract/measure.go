package contract

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/bucket"
	"github.com/plouvain/plouvain/internal/unchecked"
	"github.com/plouvain/plouvain/sched"
)

// measure sums each cluster's arcs and volumes, and marks the lone ones.
func (c *contraction) measure() {
	count, fine, own := c.coarse.Vertices(), c.fine, c.coarse.Own
	c.arcsBefore, c.coarse.Lone = arena.Take[int64](c.scratch, count+1), arena.Take[bool](c.memory, count)
	arcs := c.arcsBefore[:count]
	summands := []bucket.Summand{{Totals: arcs, Running: c.runningArcs}}
	if fine.Own.Out != nil {
		summands = append(summands, volumesOf(own.Out, fine.Own.Out))
	}
	if own.In != nil {
		summands = append(summands, volumesOf(own.In, fine.Own.In))
	}
	if own.Members != nil {
		summands = append(summands, volumesOf(own.Members, fine.Own.Members))
	}
	c.members.Sum(c.team, count, summands...)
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

func (c *contraction) runningArcs(members []uint32, sums []int64) {
	offsets, sum := c.fine.Offsets, int64(0)
	for i, v := range members {
		sum += *unchecked.At(offsets, int64(v)+1) - *unchecked.At(offsets, v)
		sums[i] = sum
	}
}

// volumesOf returns one kind of volume as a summand. With nil volumes, each vertex counts as 1.
func volumesOf(totals, volumes []int64) bucket.Summand {
	return bucket.Summand{Totals: totals, Running: func(members []uint32, sums []int64) {
		volumes, sum := volumes, int64(0)
		for i, v := range members {
			if volumes == nil {
				sum++
			} else {
				sum += volumes[v]
			}
			sums[i] = sum
		}
	}}
}
