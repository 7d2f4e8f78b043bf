package level

import (
	"math"
	"sync/atomic"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/sched"
)

// FixedPoint turns real weights into integers by a power of two, so whole
// weights stay exact. The factor comes in halves: it may be beyond float64.
type FixedPoint struct{ first, second float64 }

// Unscaled leaves whole weights as they are.
var Unscaled = FixedPoint{1, 1}

func timesTwoTo(exponent int) FixedPoint {
	return FixedPoint{math.Ldexp(1, exponent/2), math.Ldexp(1, exponent-exponent/2)}
}

func (f FixedPoint) apply(weight float64) float64 { return weight * f.first * f.second }

// Fix never returns 0: an edge too light to count still connects its ends.
func (f FixedPoint) Fix(weight float64) int64 { return max(int64(f.apply(weight)), 1) }

// sumRows writes each vertex's fixed-point degree, in which a self-loop counts
// loopEnds times, and returns their sum.
func sumRows(team *sched.Team, g *csr.Graph, scale FixedPoint, loopEnds int64, degrees []int64) int64 {
	var total atomic.Int64
	offsets, _, _ := g.Rows()
	team.Chunks(sched.Split(team, offsets, policy.LargestTask), func(_, lo, hi int) {
		var sum int64
		for v := lo; v < hi; v++ {
			var degree int64
			neighbours, weights := g.Row(v)
			if weights == nil {
				degree = int64(len(neighbours)) * scale.Fix(1)
			}
			for _, weight := range weights {
				degree += scale.Fix(weight)
			}
			if loop := g.Loop(v); loop > 0 {
				degree += loopEnds * scale.Fix(loop)
			}
			degrees[v] = degree
			sum += degree
		}
		total.Add(sum)
	})
	return total.Load()
}

// magnitude is a sum of weights kept as a multiple of the heaviest, so that it
// neither overflows nor vanishes.
type magnitude struct {
	heaviest, multiple float64
	fractional         bool
}

func (m magnitude) plus(other magnitude) magnitude {
	if other.heaviest > m.heaviest {
		m, other = other, m
	}
	if other.heaviest > 0 {
		m.multiple += float64(other.multiple * (other.heaviest / m.heaviest))
	}
	m.fractional = m.fractional || other.fractional
	return m
}

func magnitudeOf(weight, times float64) magnitude {
	return magnitude{weight, times, weight != math.Trunc(weight)}
}

// scaleFor leaves whole weights alone, and otherwise spends all of policy.WeightBits.
func scaleFor(team *sched.Team, g *csr.Graph) FixedPoint {
	if !g.Weighted() {
		return Unscaled
	}
	total := sched.Reduce(team, g.Vertices(), VertexGrain/16, magnitude{}, func(_, lo, hi int) (sum magnitude) {
		for v := lo; v < hi; v++ {
			_, weights := g.Row(v)
			for _, weight := range weights {
				sum = sum.plus(magnitudeOf(weight, 1))
			}
			sum = sum.plus(magnitudeOf(g.Loop(v), 2))
		}
		return sum
	}, magnitude.plus)
	fraction, exponent := math.Frexp(total.heaviest)
	_, more := math.Frexp(fraction * total.multiple)
	if !total.fractional && exponent+more <= policy.WeightBits {
		return Unscaled
	}
	return timesTwoTo(policy.WeightBits - exponent - more)
}
