package level

import (
	"math"
	"strconv"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/multilayer"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// Objective is a quality function in the one form that the kernels know. For a
// vertex v with edges of weight w into a community c,
//
//	gain = Total·w − Price·out(v)·out(c)                    one-sided
//	gain = Total·w − Price·(out(v)·in(c) + in(v)·out(c))    two-sided
//	gain = Total·w − Σ Prices[l]·volume(v, l)·volume(c, l)  over layers l
//
// and joining c instead of staying alone raises the quality by 2·gain/Total².
// Modularity and CPM are one-sided; directed and bipartite modularity two-sided.
type Objective struct {
	Total  float64 // twice the weight of all edges: 2m
	Volume float64 // about the sum of [Volumes.Out]
	Price  float64
	// Prices, if not nil, is by layer, and Price is 1. A layer of negative edges has a negative price.
	Prices   []float64
	Constant float64 // the part of the quality that no move changes
	TwoSided bool
	MaxSize  int64 // the most [Volumes.Members] of a community; 0 for no limit
	// HighResolution says that the resolution keeps communities small. A few moves can then
	// overfill one, and a vertex may want to leave although all its neighbours are there.
	HighResolution bool
	// Ordinary is Total with each heavy edge counted as a typical one: see [policy.HeavyWeights].
	// HeavyWeight and TypicalWeight are those of such edges. Without heavy edges HeavyWeight is infinite.
	Ordinary, HeavyWeight, TypicalWeight float64
	MeanWeight                           float64 // of an ordinary edge
}

// Rise converts a gain to the scale of the quality.
func (o Objective) Rise(gain float64) float64 { return 2 * gain / (o.Total * o.Total) }

// Spec is what a problem is made from, beside its graph.
type Spec struct {
	Quality  partition.Quality
	MaxSize  int
	HasFixed bool
	// KeepWhole leaves whole weights as they are, and does not divide them by a common factor.
	KeepWhole bool
	// Layers, if not nil, takes the place of the quality.
	Layers *multilayer.Model
}

// Problem is the first level and what to maximise on it. It is never changed, so
// searches share it.
type Problem struct {
	Graph *Graph
	Objective
	// counted is the share of the weight that Total holds: 1 unless edges are above the ceiling.
	counted float64
}

// Score converts a quality in the kernels' terms to that of the graph as it was given.
func (p *Problem) Score(quality float64) float64 {
	if p.counted == 1 {
		return quality
	}
	return 1 - float64((1-quality)*p.counted)
}

// NewProblem returns the problem on g, whose undirected form is given too.
func NewProblem(team *sched.Team, memory *arena.Arena, g, undirected *csr.Graph, spec Spec) *Problem {
	if spec.Layers != nil {
		return newLayeredProblem(team, memory, g, spec)
	}
	given, resolution := weights{team, g, math.Inf(1)}, spec.Quality.Gamma()
	heavy := policy.HeavyWeights{Heavy: math.Inf(1)}
	if spec.Quality.Function == partition.CPM && g.Weighted() {
		heavy = policy.HeavyWeightsFor(given.sample(), resolution, g.Vertices(), spec.MaxSize > 0 || spec.HasFixed)
		given.ceiling = heavy.Ceiling
	}
	l := &Graph{Scale: given.scale(spec.KeepWhole)}
	l.Offsets, l.Targets, l.Reals = undirected.Rows()
	if l.Reals == nil && l.Scale.Fix(1) != 1 { // all opposite arcs sum to 1, which is more than one unit
		l.Reals = arena.Take[float64](memory, len(l.Targets))
		Fill(team, l.Reals, 1)
	}
	l.MeasureLayout(team)
	p := &Problem{Graph: l, counted: 1, Objective: Objective{
		Total: float64(len(l.Targets)), Price: resolution, Constant: 1, MaxSize: int64(spec.MaxSize), HeavyWeight: math.Inf(1),
	}}
	if l.Reals != nil || undirected.SelfLoops() > 0 {
		l.Own.Out = arena.Take[int64](memory, l.Vertices())
		p.Total = float64(sumRows(team, undirected, l.Scale, 2, l.Own.Out))
	}
	p.Ordinary, p.Volume = p.Total, p.Total

	switch {
	case spec.Quality.Function == partition.CPM:
		p.setHeavyEdgesAside(team, undirected, heavy)
		resolution = p.countVertices(team, memory, g.Directed())
	case spec.Quality.Function == partition.Bipartite:
		p.splitBySide(team, memory, g.Sides())
	case g.Directed():
		p.splitByDirection(team, memory, g)
	}
	p.Price, p.TwoSided = min(p.Price, policy.HighestPrice), l.Own.In != nil
	p.MeanWeight, p.HighResolution = p.Ordinary/float64(max(len(l.Targets), 1)), policy.IsHighResolution(resolution)
	return p
}

// setHeavyEdgesAside measures the heavy edges, if there are any.
func (p *Problem) setHeavyEdgesAside(team *sched.Team, g *csr.Graph, heavy policy.HeavyWeights) {
	if math.IsInf(heavy.Heavy, 1) || !g.Weighted() {
		return
	}
	scale, given := p.Graph.Scale, weights{team, g, math.Inf(1)}
	all := given.extent()
	if all.heaviest > heavy.Ceiling {
		p.counted = p.Total / scale.apply(all.sum)
	}
	if min(all.heaviest, heavy.Ceiling) <= heavy.Heavy {
		return
	}
	ordinary := foldWeights(given, 0, func(sum float64, some []float64) float64 {
		for _, weight := range some {
			if weight > heavy.Heavy {
				weight = heavy.Typical
			}
			sum += weight
		}
		return sum
	}, func(a, b float64) float64 { return a + b })
	p.Ordinary = min(scale.apply(ordinary), p.Total)
	p.HeavyWeight, p.TypicalWeight = scale.apply(heavy.Heavy), scale.apply(heavy.Typical)
}

// countVertices sets up CPM, and returns the resolution on modularity's scale.
func (p *Problem) countVertices(team *sched.Team, memory *arena.Arena, directed bool) float64 {
	l, n := p.Graph, float64(p.Graph.Vertices())
	l.Own.Out = arena.Take[int64](memory, l.Vertices())
	Fill(team, l.Own.Out, 1)
	p.Volume = n
	if scaled := l.Scale.apply(p.Price); scaled != p.Price {
		// Twelve digits undo the rounding of the scale, so that a tie with the resolution stays one.
		p.Price, _ = strconv.ParseFloat(strconv.FormatFloat(min(scaled, policy.HighestPrice), 'e', 11, 64), 64)
	}
	p.Price = min(min(p.Price, policy.HighestPrice)*p.Total*float64(1+OneIf(directed)), policy.HighestPrice)
	p.Constant += p.Price * n / (p.Total * p.Total) // size² counts each vertex with itself
	return p.Price * n * n / (p.Total * p.Ordinary)
}

func (p *Problem) splitBySide(team *sched.Team, memory *arena.Arena, sides []uint8) {
	l := p.Graph
	left, right := arena.Take[int64](memory, len(sides)), arena.Take[int64](memory, len(sides))
	EachVertex(team, len(sides), func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			right[v] = l.Out(v) * int64(sides[v])
			left[v] = l.Out(v) - right[v]
		}
	})
	l.Own.Out, l.Own.In = left, right
	p.Price *= 2
}

func (p *Problem) splitByDirection(team *sched.Team, memory *arena.Arena, g *csr.Graph) {
	l := p.Graph
	out, in := arena.Take[int64](memory, g.Vertices()), arena.Take[int64](memory, g.Vertices())
	sumRows(team, g, l.Scale, 1, out)
	EachVertex(team, len(in), func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			in[v] = max(l.Out(v)-out[v], 0) // rounding may leave a little less than nothing
		}
	})
	l.Own.Out, l.Own.In = out, in
	p.Price *= 2
}
