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
	foreign  bool    // some neighbour is in another community
}

// choose returns the best community for v; of equal ones its own, or else the
// label that is lowest under m.tieBreak.
func (m *mover) choose(t *tally, v uint32) choice {
	l := m.level
	own := atomic.LoadUint32(&m.community[v])
	lo, hi := l.offsets[v], l.offsets[v+1]
	t.begin(int(hi-lo), len(m.community))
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
	result := choice{from: own, to: own, foreign: outside != 0}
	if m.temperature != 0 {
		return m.sample(t, v, p, stay, result)
	}
	if m.total*float64(outside) <= stay && t.table == nil {
		return result // not even all foreign edges together could win
	}

	best, table := stay, t.settle()
	for _, at := range table.used {
		s := &table.slots[at]
		label, reward := s.label, float64(m.total*float64(s.weight))
		s.weight = 0
		if reward < best {
			continue // spares the load of a volume
		}
		gain := reward - m.penalty(p, label)
		if (gain > best || gain == best && label^m.tieBreak < result.to^m.tieBreak && result.to != own) && m.admits(v, label) {
			best, result.to = gain, label
		}
	}
	t.finish()

	// The label v is nearly always empty when v is elsewhere, and serves to be alone.
	if best < 0 && own != v && m.Schedule != Sequential {
		if gain := -m.penalty(p, v); gain > best && m.admits(v, v) {
			best, result.to = gain, v
		}
	}
	result.gain = best - stay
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
	if !result.foreign {
		return result
	}
	noise := m.noiseFor(v)
	gumbel := func() float64 { return float64(-m.temperature * math.Log(-math.Log(noise.Float64()))) }
	const hopeless = 12 // temperatures behind: a chance of one in 160,000
	best, table := math.Inf(-1), t.settle()
	for _, at := range table.used {
		s := &table.slots[at]
		label, gain := s.label, float64(m.total*float64(s.weight))-m.penalty(p, s.label)-stay
		s.weight = 0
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
