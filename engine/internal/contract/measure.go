package contract

import (
	"sort"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// totals is the sums over some members of a cluster.
type totals struct {
	cluster                int
	arcs, out, in, members int64
}

// measure sums each cluster's arcs and volumes, and marks the lone ones. Tasks are ranges of the
// members, so a giant cluster is shared. What a task has of a cluster that began before it is added last.
func (c *contraction) measure() {
	count, starts, own := c.coarse.Vertices(), c.members.Starts, c.coarse.Own
	c.arcsBefore, c.coarse.Lone = arena.Take[int64](c.scratch, count+1), arena.Take[bool](c.memory, count)
	members := c.members.Items[:starts[count]]
	grain := max(len(members)/policy.LeastTasks+1, level.VertexGrain/2)
	tails := make([]totals, (len(members)+grain-1)/grain)
	c.coarse.LoneCount = sched.Sum(c.team, len(members), grain, func(_, lo, hi int) (lone int) {
		cluster := sort.Search(count, func(i int) bool { return int(starts[i]) >= lo })
		tails[lo/grain] = c.sum(max(cluster-1, 0), members[lo:min(int(starts[cluster]), hi)])
		for ; int(starts[cluster]) < hi; cluster++ {
			first, last := int(starts[cluster]), int(starts[cluster+1])
			sum := c.sum(cluster, members[first:min(last, hi)])
			c.arcsBefore[cluster], own.Out[cluster] = sum.arcs, sum.out
			if own.In != nil {
				own.In[cluster] = sum.in
			}
			if own.Members != nil {
				own.Members[cluster] = sum.members
			}
			c.coarse.Lone[cluster] = last == first+1 && (c.fine.Lone == nil || c.fine.Lone[members[first]])
			lone += level.OneIf(c.coarse.Lone[cluster] && sum.arcs > 0)
		}
		return lone
	})
	for _, tail := range tails {
		c.arcsBefore[tail.cluster] += tail.arcs
		own.Out[tail.cluster] += tail.out
		if own.In != nil {
			own.In[tail.cluster] += tail.in
		}
		if own.Members != nil {
			own.Members[tail.cluster] += tail.members
		}
	}
	c.arcsBefore[count] = sched.Scan(c.team, c.arcsBefore[:count])
}

func (c *contraction) sum(cluster int, members []uint32) totals {
	fine, sum := c.fine, totals{cluster: cluster}
	for _, v := range members {
		sum.arcs += int64(fine.Degree(v))
		sum.out += fine.Out(int(v))
		if c.coarse.Own.In != nil {
			sum.in += fine.In(int(v))
		}
		if c.coarse.Own.Members != nil {
			sum.members += fine.Members(int(v))
		}
	}
	return sum
}
