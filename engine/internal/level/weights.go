package level

// Real weights become integers. The unit is taken from the weights themselves, so
// multiplying them all by a constant gives the same integers.

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/sched"
)

// FixedPoint turns real weights into integers. Its factor comes in two parts, because
// it may be beyond float64.
type FixedPoint struct {
	first, second, ceiling float64
	signed                 bool
}

// Unscaled leaves whole weights as they are.
var Unscaled = FixedPoint{1, 1, math.Inf(1), false}

// Signed does that for weights that may also be 0 or negative.
var Signed = FixedPoint{1, 1, math.Inf(1), true}

// IsSigned reports whether the scale is [Signed].
func (f FixedPoint) IsSigned() bool { return f.signed }

// counting returns the scale at which a weight is so many units.
func counting(weight, units, ceiling float64) FixedPoint {
	const largestExponent = 1000
	_, exponent := math.Frexp(weight)
	first := math.Ldexp(1, min(max(1-exponent, -largestExponent), largestExponent))
	return FixedPoint{first, units / (weight * first), ceiling, false}
}

// Terms returns the two factors and the ceiling, for vector code.
func (f FixedPoint) Terms() [3]float64 { return [3]float64{f.first, f.second, f.ceiling} }

func (f FixedPoint) apply(weight float64) float64 { return float64(weight * f.first * f.second) }

// Fix returns 0 only on the scale [Signed]: an edge too light to count still connects its ends.
func (f FixedPoint) Fix(weight float64) int64 {
	if f.signed {
		return int64(weight)
	}
	if weight > f.ceiling {
		weight = f.ceiling
	}
	return max(int64(f.apply(weight)+0.5), 1)
}

// weights is the weights of a graph as it was given, directed or not.
type weights struct {
	team    *sched.Team
	graph   weighted
	ceiling float64
}

// weighted is a [csr.Graph], or one rank's part of one.
type weighted interface {
	Rows() (offsets []int64, targets []uint32, weights []float64)
	Loop(v int) float64
	SelfLoops() int
	Edges() int
	Directed() bool
	Weighted() bool
}

// foldWeights folds all weights, self-loops included, some at a time and in a fixed order.
// A self-loop of an undirected graph is given twice, as an edge is.
func foldWeights[T any](w weights, start T, add func(T, []float64) T, fold func(T, T) T) T {
	offsets, _, all := w.graph.Rows()
	chunks := sched.Split(w.team, offsets, policy.LargestTask)
	return sched.Reduce(w.team, len(chunks), 1, start, func(_, task, _ int) T {
		lo, hi := chunks[task].Lo, chunks[task].Hi
		var loops []float64
		for v := lo; w.graph.SelfLoops() > 0 && v < hi; v++ {
			if loop := w.graph.Loop(v); loop > 0 {
				loops = append(loops, []float64{loop, loop}[OneIf(w.graph.Directed()):]...)
			}
		}
		return add(add(start, all[offsets[lo]:offsets[hi]]), loops)
	}, fold)
}

// extent is the range and the sum of some weights.
type extent struct{ lightest, heaviest, sum float64 }

// extent takes weights above the ceiling as the ceiling. Its sum may be infinite.
func (w weights) extent() extent {
	return foldWeights(w, extent{lightest: math.Inf(1)}, func(e extent, some []float64) extent {
		for _, weight := range some {
			if weight > e.heaviest {
				weight = min(weight, w.ceiling)
				e.heaviest = weight
			}
			if weight < e.lightest {
				e.lightest = weight
			}
			e.sum += weight
		}
		return e
	}, func(a, b extent) extent {
		return extent{min(a.lightest, b.lightest), max(a.heaviest, b.heaviest), a.sum + b.sum}
	})
}

// scale counts the weights in their common unit if they have one, else leaves whole weights
// alone, and else spends all bits on them. With keepWhole, whole weights are always left alone.
func (w weights) scale(keepWhole bool) FixedPoint {
	if !w.graph.Weighted() || w.graph.Edges() == 0 {
		return Unscaled
	}
	e := w.extent()
	total := min(e.sum/e.heaviest, 2*float64(w.graph.Edges())) // in heaviest edges
	if w.graph.Directed() {
		total *= 2
	}
	return scaleFor(w, e, total, w.ceiling, keepWhole)
}

// survey answers the questions that take a pass over all weights.
type survey interface {
	unitsOf(lightest float64, most int64) int64
	areWhole() bool
}

// scaleFor is given the total of the weights, counted in heaviest edges.
func scaleFor(w survey, e extent, total, ceiling float64, keepWhole bool) FixedPoint {
	if mostUnits := policy.MostUnitsInAll / (total * (e.heaviest / e.lightest)); !keepWhole && mostUnits >= 1 {
		if units := w.unitsOf(e.lightest, int64(min(mostUnits, policy.MostUnits))); units > 0 {
			return counting(e.lightest, float64(units), ceiling)
		}
	}
	if total*e.heaviest < 1<<policy.WeightBits && w.areWhole() {
		return FixedPoint{1, 1, ceiling, false}
	}
	_, bits := math.Frexp(total * (1 + 1e-6)) // off the powers of two, where rounding could decide
	return counting(e.heaviest, math.Ldexp(1, policy.WeightBits-bits), ceiling)
}

func (w weights) areWhole() bool {
	isFraction := func(weight float64) bool { return weight != math.Trunc(weight) }
	return foldWeights(w, true,
		func(whole bool, some []float64) bool { return whole && !slices.ContainsFunc(some, isFraction) },
		func(a, b bool) bool { return a && b })
}

// unitsOf returns the fewest units that the lightest weight can have so that all weights
// are whole, or 0 if that is more than most.
func (w weights) unitsOf(lightest float64, most int64) int64 {
	return foldWeights(w, 1, func(units int64, some []float64) int64 {
		scale := counting(lightest, float64(units), w.ceiling)
		for i := 0; i < len(some) && units > 0; i++ {
			if x := scale.apply(some[i]); !isNearlyWhole(x) && some[i] < w.ceiling {
				units *= denominator(x, most/units)
				scale = counting(lightest, float64(units), w.ceiling)
			}
		}
		return units
	}, func(a, b int64) int64 {
		if a == 0 || b == 0 {
			return 0
		}
		return a * denominator(float64(a)/float64(b), most/a) // their least common multiple
	})
}

func isNearlyWhole(x float64) bool {
	return math.Abs(x-float64(int64(x+0.5))) <= x*policy.UnitTolerance
}

// denominator returns the least factor that makes x nearly whole, or 0 if that is more
// than most. The candidates are the denominators of x's continued fraction.
func denominator(x float64, most int64) int64 {
	for before, factor, rest := 0.0, 1.0, x; factor <= float64(most); {
		if isNearlyWhole(float64(x * factor)) {
			return int64(factor)
		}
		rest = 1 / (rest - math.Floor(rest))
		before, factor = factor, before+float64(math.Floor(rest)*factor)
	}
	return 0
}

// sample returns the weights of some edges that are spread evenly over the rows, in order of weight.
func (w weights) sample() []float64 {
	_, _, all := w.graph.Rows()
	sample := make([]float64, policy.WeightSamples)
	for i := range sample {
		if len(all) > 0 {
			sample[i] = all[Share(len(all), i, len(sample))]
		}
	}
	slices.Sort(sample)
	return sample
}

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
