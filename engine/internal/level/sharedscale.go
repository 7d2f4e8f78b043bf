package level

// The scale of a graph whose rows lie on several ranks. It takes only least values and
// sums of integers from them, so it is the same however the rows are shared.

import (
	"math"

	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/sched"
)

// SharedScale returns the scale of the whole graph. Every rank calls it with its own part.
func SharedScale(team *sched.Team, world *collective.World, part *collective.Part) FixedPoint {
	if part.Weights == nil {
		return Unscaled
	}
	w := sharedWeights{weights{team, partRows{part}, math.Inf(1)}, world}
	e := collective.Reduce(world, w.extent(), func(a, b extent) extent {
		return extent{lightest: min(a.lightest, b.lightest), heaviest: max(a.heaviest, b.heaviest)}
	})
	if e.heaviest == 0 {
		return Unscaled
	}
	return scaleFor(w, e, w.totalIn(e.heaviest), w.ceiling, false)
}

type sharedWeights struct {
	weights
	world *collective.World
}

// totalIn returns a little more than the total of the weights, counted in heaviest edges.
func (w sharedWeights) totalIn(heaviest float64) float64 {
	const parts = 1 << 20 // of the heaviest edge: 2^43 arcs still fit the sum
	own := foldWeights(w.weights, 0, func(sum int64, some []float64) int64 {
		for _, weight := range some {
			sum += int64(weight/heaviest*parts) + 1
		}
		return sum
	}, func(a, b int64) int64 { return a + b })
	return float64(collective.Sum(w.world, own)) / parts
}

func (w sharedWeights) areWhole() bool {
	return collective.Sum(w.world, OneIf(!w.weights.areWhole())) == 0
}

// unitsOf refines the unit for the lightest weight that is not yet whole, until all are.
func (w sharedWeights) unitsOf(lightest float64, most int64) int64 {
	least := func(a, b float64) float64 { return min(a, b) }
	for units := int64(1); ; {
		scale := counting(lightest, float64(units), w.ceiling)
		fraction := collective.Reduce(w.world, foldWeights(w.weights, math.Inf(1), func(fraction float64, some []float64) float64 {
			for _, weight := range some {
				if x := scale.apply(weight); x < fraction && !isNearlyWhole(x) {
					fraction = x
				}
			}
			return fraction
		}, least), least)
		if math.IsInf(fraction, 1) {
			return units
		}
		units *= denominator(fraction, most/units)
		if units == 0 {
			return 0
		}
	}
}

// partRows makes a part [weighted]. Its counts only tell whether there is anything to count.
type partRows struct{ *collective.Part }

func (p partRows) Rows() ([]int64, []uint32, []float64) { return p.Offsets, p.Targets, p.Weights }
func (p partRows) Loop(v int) float64                   { return p.Loops[v] }
func (p partRows) SelfLoops() int                       { return len(p.Loops) }
func (p partRows) Edges() int                           { return len(p.Targets) + len(p.Loops) }
func (p partRows) Directed() bool                       { return false }
func (p partRows) Weighted() bool                       { return p.Weights != nil }
