package tally

// Ranking the communities that a tally has met.

import (
	"math"
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/simd"
)

// Between so many arcs, comparing all pairs in the vector unit beats a table.
const leastPairwise, mostPairwise = 4, 40

// Gains says what a vertex gains by joining a community, over staying where it is.
// Products are converted to float64 before they are added, so that no machine fuses
// the two and rounds differently.
type Gains struct {
	Total    float64
	Out, In  float64 // the vertex's own volumes times the price
	Stay     float64 // its score where it is
	TieBreak uint32  // of equal gains, the label that is lowest with these bits flipped wins
	// Among the communities of a volume up to GrowthLimit whose reward is above LeastReward,
	// the penalty is for what they lack of that volume, so that the larger wins a tie.
	GrowthLimit int64
	LeastReward float64
}

// penalised returns the volume that a community's penalty is for.
func (g *Gains) penalised(volume int64, reward float64) int64 {
	if g.GrowthLimit == 0 {
		return volume
	}
	return volume + (g.GrowthLimit-2*volume)*int64(level.OneIf(volume <= g.GrowthLimit)&level.OneIf(reward > g.LeastReward))
}

// Penalty returns what a community costs the vertex.
func (g *Gains) Penalty(volumes *level.Volumes, community uint32) float64 {
	if volumes.In != nil {
		return g.TwoSidedPenalty(volumes, community, 0, 0)
	}
	return float64(g.Out * float64(atomic.LoadInt64(&volumes.Out[community])))
}

// TwoSidedPenalty is the penalty of a community less the given volumes.
func (g *Gains) TwoSidedPenalty(volumes *level.Volumes, community uint32, out, in int64) float64 {
	return float64(g.Out*float64(atomic.LoadInt64(&volumes.In[community])-in)) +
		float64(g.In*float64(atomic.LoadInt64(&volumes.Out[community])-out))
}

// Best empties the tally. It returns the community of the highest gain, which means
// nothing unless that gain is positive.
func (t *Tally) Best(volumes *level.Volumes, g *Gains) (community uint32, gain float64) {
	var best leader
	switch few := t.table == nil && t.pending <= mostPairwise && volumes.In == nil; {
	case few && t.pending < leastPairwise:
		best = t.rankPairwise(volumes.Out, g)
	case few && simd.Available:
		gain, best.tag = simd.Best(t.labels[:t.pending], &t.weights[0], &volumes.Out[0], g.Total, g.Out, g.Stay, g.LeastReward, g.GrowthLimit, g.TieBreak)
		return best.tag ^ g.TieBreak, gain
	case volumes.In == nil:
		best = t.Settle().rank(volumes.Out, g)
		t.Finish()
	default:
		best = t.Settle().rankTwoSided(volumes, g)
		t.Finish()
	}
	return best.tag ^ g.TieBreak, math.Float64frombits(uint64(best.score))
}

// rankPairwise serves so few pending arcs that comparing all pairs beats a table.
func (t *Tally) rankPairwise(volumes []int64, g *Gains) (best leader) {
	labels, weights := t.labels[:t.pending], t.weights[:t.pending]
	total, price, stay := g.Total, g.Out, g.Stay
	for i, label := range labels {
		weight := weights[i] // the last of equal labels gets their whole sum
		for j, earlier := range labels[:i] {
			weight += weights[j] * int64(level.OneIf(earlier == label))
		}
		reward := float64(total * float64(weight))
		volume := g.penalised(atomic.LoadInt64(&volumes[label]), reward)
		best = best.or(reward-float64(price*float64(volume))-stay, label^g.TieBreak)
	}
	return best
}

// leader is the best candidate so far. Its gain is kept as its bits, which order
// positive numbers rightly and can be compared without a branch. Of equal gains
// the lowest tag wins. The zero value is staying.
type leader struct {
	score int64
	tag   uint32
}

func scoreOf(gain float64) int64 { return int64(math.Float64bits(gain)) }

func (l leader) or(gain float64, tag uint32) leader {
	score := scoreOf(gain)
	better := -int64(level.OneIf(score+int64(level.OneIf(tag < l.tag)) > l.score))
	return leader{max(l.score, score), l.tag ^ (l.tag^tag)&uint32(better)}
}

// rank empties a table, and returns the community with the best one-sided gain.
func (t *Table) rank(volumes []int64, g *Gains) (best leader) {
	total, price, stay, tieBreak := g.Total, g.Out, g.Stay, g.TieBreak
	for _, at := range t.Filled() {
		label, weight := t.Take(at)
		reward := float64(total * float64(weight))
		if scoreOf(reward-stay) >= best.score { // else spare the load of a volume
			penalty := float64(price * float64(g.penalised(atomic.LoadInt64(&volumes[label]), reward)))
			best = best.or(reward-penalty-stay, label^tieBreak)
		}
	}
	return best
}

func (t *Table) rankTwoSided(volumes *level.Volumes, g *Gains) (best leader) {
	for _, at := range t.Filled() {
		label, weight := t.Take(at)
		best = best.or(float64(g.Total*float64(weight))-g.TwoSidedPenalty(volumes, label, 0, 0)-g.Stay, label^g.TieBreak)
	}
	return best
}

// Limit says which communities a vertex may join: if Outer is not nil, those whose
// label lies in the given outer community; else those with at most Room members.
type Limit struct {
	Outer   []uint32
	Within  uint32
	Members []int64
	Room    int64
}

// Admits reports whether the vertex may join a community.
func (l *Limit) Admits(community uint32) bool {
	if l.Outer != nil {
		return l.Outer[community] == l.Within
	}
	return atomic.LoadInt64(&l.Members[community]) <= l.Room
}

// Restrict takes out of the tally the communities that the limit does not admit.
func (t *Tally) Restrict(limit *Limit) {
	if t.table == nil {
		count := 0
		for i, label := range t.labels[:t.pending] {
			t.labels[count], t.weights[count] = label, t.weights[i]
			count += level.OneIf(limit.Admits(label))
		}
		t.pending = count
		return
	}
	table := t.Settle()
	for _, at := range table.Filled() {
		label, weight := table.Take(at)
		admitted := level.OneIf(limit.Admits(label))
		table.sums[at], table.slots[table.count] = weight*int64(admitted), at
		table.count += admitted
	}
}
