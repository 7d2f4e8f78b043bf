package engine

// Ranking the communities that a tally has met.

import (
	"math"
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/simd"
)

// Between so many arcs, comparing all pairs in the vector unit beats a table.
const leastPairwise, mostPairwise = 4, 40

// bestOf empties v's tally, and returns the best community that v may join.
func (m *mover) bestOf(t *tally, v uint32, p prices, stay float64) (best leader) {
	if t.table == nil && t.pending <= mostPairwise && m.volumes.in == nil {
		if m.restricted {
			m.dropPending(t, v)
		}
		if limit := m.growthLimit(v); t.pending < leastPairwise || limit > 0 {
			return m.bestOfFew(t, p.out, stay, limit)
		}
		if simd.Available {
			gain, tag := simd.Best(t.labels[:t.pending], &t.weights[0], &m.volumes.out[0], m.total, p.out, stay, m.tieBreak)
			return leader{scoreOf(gain), tag}
		}
	}

	table := t.settle()
	if m.restricted {
		m.dropRefused(table, v)
	}
	if m.volumes.in == nil {
		best = table.rank(m.volumes.out, m.total, p.out, stay, m.tieBreak)
	} else {
		best = m.rankTwoSided(table, p, stay)
	}
	t.finish()
	return best
}

// bestOfFew is bestOf for so few pending arcs that comparing all pairs beats a
// table. Up to the growth limit, a negligible penalty counts as a bonus.
func (m *mover) bestOfFew(t *tally, price, stay float64, limit int64) (best leader) {
	labels, weights := t.labels[:t.pending], t.weights[:t.pending]
	leastReward := price * float64(limit) / negligible
	for i, label := range labels {
		weight := weights[i] // the last of equal labels gets their whole sum
		for j, earlier := range labels[:i] {
			weight += weights[j] * int64(oneIf(earlier == label))
		}
		reward, volume := float64(m.total*float64(weight)), atomic.LoadInt64(&m.volumes.out[label])
		volume *= int64(1 - 2*oneIf(volume <= limit)*oneIf(reward > leastReward))
		best = best.or(reward-float64(price*float64(volume))-stay, label^m.tieBreak)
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
	better := -int64(oneIf(score+int64(oneIf(tag < l.tag)) > l.score))
	return leader{max(l.score, score), l.tag ^ (l.tag^tag)&uint32(better)}
}

// rank empties a table, and returns the community with the best one-sided gain.
func (t *table) rank(volumes []int64, total, price, stay float64, tieBreak uint32) (best leader) {
	for _, at := range t.filled() {
		label, weight := t.take(at)
		reward := float64(total * float64(weight))
		if scoreOf(reward-stay) >= best.score { // else spare the load of a volume
			penalty := float64(price * float64(atomic.LoadInt64(&volumes[label])))
			best = best.or(reward-penalty-stay, label^tieBreak)
		}
	}
	return best
}

func (m *mover) rankTwoSided(t *table, p prices, stay float64) (best leader) {
	for _, at := range t.filled() {
		label, weight := t.take(at)
		best = best.or(float64(m.total*float64(weight))-m.twoSidedPenalty(p, label, 0, 0)-stay, label^m.tieBreak)
	}
	return best
}

// dropRefused takes out of a table the communities that v may not join.
func (m *mover) dropRefused(t *table, v uint32) {
	for _, at := range t.filled() {
		label, weight := t.take(at)
		admitted := oneIf(m.withinLimits(v, label))
		t.sums[at], t.slots[t.count] = weight*int64(admitted), at
		t.count += admitted
	}
}

// dropPending is dropRefused for arcs that are not settled.
func (m *mover) dropPending(t *tally, v uint32) {
	count := 0
	for i, label := range t.labels[:t.pending] {
		t.labels[count], t.weights[count] = label, t.weights[i]
		count += oneIf(m.withinLimits(v, label))
	}
	t.pending = count
}
