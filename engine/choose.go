package engine

// One vertex's decision: the community that raises the quality most. Choosing
// only reads shared state. Products are converted to float64 before they are
// added, so that no machine fuses the two and rounds differently.

import (
	"math"
	"sync/atomic"
)

// choice is a decision to move a vertex, or to leave it where it is.
type choice struct {
	from, to uint32
	gain     float64 // over staying
	standing standing
}

// choose returns the best community for v; of equal ones its own, or else the
// label that is lowest under m.tieBreak.
func (m *mover) choose(t *tally, v uint32) choice {
	l := m.level
	own := atomic.LoadUint32(&m.community[v])
	lo, hi := l.offsets[v], l.offsets[v+1]
	t.begin(int(hi - lo))
	inside, outside := t.gather(l, lo, hi, m.community, own)

	out := l.out(int(v))
	p := prices{out: m.price * float64(out)}
	var penalty float64
	if m.volumes.in == nil {
		penalty = p.out * float64(atomic.LoadInt64(&m.volumes.out[own])-out)
	} else {
		in := l.in(int(v))
		p.in = m.price * float64(in)
		penalty = m.twoSidedPenalty(p, own, out, in)
	}
	stay := float64(m.total*float64(inside)) - float64(penalty)
	result := choice{from: own, to: own, standing: standingOf(outside != 0, false)}
	if m.temperature != 0 {
		return m.sample(t, v, p, stay, result)
	}
	if m.total*float64(outside) <= stay && t.table == nil {
		return result // not even all foreign edges together could win
	}

	best := m.bestOf(t, v, p, stay)
	if best.score > 0 {
		result.to, result.gain = best.tag^m.tieBreak, math.Float64frombits(uint64(best.score))
	}
	// The label v serves to be alone. If others have it, it is priced like any community.
	if stay+result.gain < 0 && own != v && m.Schedule != Sequential {
		if gain := -m.penalty(p, v) - stay; gain > result.gain && m.admits(v, v) {
			result.to, result.gain = v, gain
		}
	}
	result.standing = standingOf(true, 2*(stay+result.gain) < m.total*float64(inside+outside))
	return result
}

// prices is a vertex's own volumes times the price.
type prices struct{ out, in float64 }

func (m *mover) penalty(p prices, community uint32) float64 {
	if m.volumes.in != nil {
		return m.twoSidedPenalty(p, community, 0, 0)
	}
	return float64(p.out * float64(atomic.LoadInt64(&m.volumes.out[community])))
}

// twoSidedPenalty is the penalty of a community less the given volumes.
func (m *mover) twoSidedPenalty(p prices, community uint32, out, in int64) float64 {
	return float64(p.out*float64(atomic.LoadInt64(&m.volumes.in[community])-in)) +
		float64(p.in*float64(atomic.LoadInt64(&m.volumes.out[community])-out))
}

// admits reports whether the size limit and a refinement let v join a community.
func (m *mover) admits(v, community uint32) bool {
	return !m.restricted || m.withinLimits(v, community)
}

func (m *mover) withinLimits(v, community uint32) bool {
	if m.refining != nil {
		return m.refining.outer[community] == m.refining.outer[v]
	}
	return atomic.LoadInt64(&m.volumes.size[community])+m.level.size(int(v)) <= int64(m.MaxSize)
}

// sample is choose for simulated annealing: it draws each community with a
// probability proportional to exp(gain / temperature), by the Gumbel trick.
func (m *mover) sample(t *tally, v uint32, p prices, stay float64, result choice) choice {
	if result.standing == enclosed {
		return result
	}
	noise := m.noiseFor(v)
	gumbel := func() float64 { return float64(-m.temperature * math.Log(-math.Log(noise.Float64()))) }
	const hopeless = 12 // temperatures behind: a chance of one in 160,000
	best, table := math.Inf(-1), t.settle()
	for _, at := range table.filled() {
		label, weight := table.take(at)
		gain := float64(m.total*float64(weight)) - m.penalty(p, label) - stay
		if gain < -hopeless*m.temperature || !m.admits(v, label) {
			continue
		}
		if math.IsInf(best, -1) {
			best = gumbel() // staying
		}
		if drawn := gain + gumbel(); drawn > best {
			best, result.to, result.gain = drawn, label, gain
		}
	}
	t.finish()
	return result
}
