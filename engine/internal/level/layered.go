package level

import (
	"math"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// newLayeredProblem returns the problem on a graph whose null model is a sum over layers. A vertex's [Volumes.Out]
// is then its degree without signs, which says how large it is but costs nothing.
func newLayeredProblem(team *sched.Team, memory *arena.Arena, g *csr.Graph, spec Spec) *Problem {
	m, scale := spec.Layers, Unscaled
	if !m.Whole || m.Total > math.MaxUint32 {
		scale = counting(m.Total, 1<<(policy.WeightBits-2), math.Inf(1))
	}
	l := &Graph{Scale: scale, Own: Volumes{Out: arena.Take[int64](memory, g.Vertices())}}
	l.Offsets, l.Targets, l.Reals = g.Rows()
	total := float64(sumRows(team, g, scale, 2, l.Own.Out))
	EachVertex(team, g.Vertices(), func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			l.Own.Out[v] = max(l.Own.Out[v], 1) // a label without volume counts as empty
		}
	})
	inside := l.fixWeights(team, memory, m.Signed)
	l.MeasureLayout(team)

	volumeScale, prices := scale, make([]float64, len(m.Prices))
	if m.Counted {
		volumeScale = Unscaled
	}
	l.Parts = &Parts{Starts: m.Starts, List: arena.Take[Part](memory, len(m.Parts)), Layers: len(prices)}
	EachVertex(team, len(m.Parts), func(_, lo, hi int) {
		for i, part := range m.Parts[lo:hi] {
			l.Parts.List[lo+i] = Part{part.Term, volumeScale.Fix(part.Volume)}
		}
	})
	for layer, price := range m.Prices {
		if m.Counted {
			price = scale.apply(price)
		} else {
			price = price / scale.first / scale.second
		}
		prices[layer] = max(min(price*total, policy.HighestPrice), -policy.HighestPrice)
	}
	return &Problem{Graph: l, counted: 1, Objective: Objective{
		Total: total, Volume: total, Ordinary: total, MeanWeight: total / float64(max(len(l.Targets), 1)), HeavyWeight: math.Inf(1),
		Price: 1, Prices: prices, Constant: (float64(inside) + scale.apply(m.Constant)) / total,
		MaxSize: int64(spec.MaxSize), HighResolution: policy.IsHighResolution(m.Resolution),
	}}
}

// fixWeights gives the level the signed weights, unless those are nil, and returns the sum of all its weights.
// Whole weights without signs become counts, which are read faster.
func (g *Graph) fixWeights(team *sched.Team, memory *arena.Arena, signed []float64) int64 {
	given := *g
	switch {
	case signed != nil:
		g.Reals, g.Scale = arena.Take[float64](memory, len(signed)), Signed
	case g.Reals != nil && g.Scale == Unscaled:
		g.Reals, g.Counts = nil, arena.Take[uint32](memory, len(g.Targets))
	}
	return sched.Sum(team, len(g.Targets), 4*VertexGrain, func(_, lo, hi int) (sum int64) {
		for arc := lo; arc < hi; arc++ {
			if signed != nil {
				g.Reals[arc] = math.Round(given.Scale.apply(signed[arc]))
			} else if g.Counts != nil {
				g.Counts[arc] = uint32(given.Reals[arc])
			}
			sum += g.Weight(int64(arc))
		}
		return sum
	})
}
