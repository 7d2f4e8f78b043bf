package engine

import (
	"math"
	"sync/atomic"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// totalBits scales real weights to a total below 2^52, so every sum of them is
// exact as a float64 too.
const totalBits = 52

// highestPrice keeps a price times two volumes finite. Nothing merges at it.
const highestPrice = 1e250

// problem is a graph and a quality function in the one form that the kernels
// know. For a vertex v with edges of weight w into a community c,
//
//	gain = total·w − price·out(v)·out(c)                    one-sided
//	gain = total·w − price·(out(v)·in(c) + in(v)·out(c))    two-sided
//
// and joining c instead of staying alone raises the quality by 2·gain/total².
// Modularity and CPM are one-sided; directed and bipartite modularity two-sided.
// It is never changed, so searches share it.
type problem struct {
	graph    *level
	total    float64 // twice the weight of all edges: 2m
	price    float64
	constant float64 // the part of the quality that no move changes
	// cramped says that the resolution keeps communities small. A few moves can then
	// overfill one, and a vertex may want to leave although all its neighbours are there.
	cramped bool
}

// crampedFrom is the resolution, on modularity's scale, at which a community holds
// only a few times the share of a level that may move against stale volumes.
const crampedFrom = 8

func newProblem(team *sched.Team, memory *arena.Arena, g, undirected *csr.Graph, options Options) *problem {
	l := &level{scale: scaleFor(team, undirected)}
	l.offsets, l.targets, l.reals = undirected.Rows()
	l.survey()
	p := &problem{graph: l, total: float64(len(l.targets)), price: options.Quality.Gamma(), constant: 1}
	if undirected.Weighted() || undirected.SelfLoops() > 0 {
		l.own.out = arena.Take[int64](memory, l.vertices())
		p.total = float64(sumRows(team, undirected, l.scale, 2, l.own.out))
	}

	switch {
	case options.Quality.Function == partition.CPM:
		p.countVertices(team, memory, g.Directed())
	case options.Quality.Function == partition.Bipartite:
		p.splitBySide(team, memory, g.Sides())
	case g.Directed():
		p.splitByDirection(team, memory, g)
	}
	p.price = min(p.price, highestPrice)
	p.cramped = options.Quality.Gamma() >= crampedFrom
	if n := float64(l.vertices()); options.Quality.Function == partition.CPM {
		p.constant += p.price * n / (p.total * p.total) // size² counts each vertex with itself
		p.cramped = p.price*n*n >= crampedFrom*p.total*p.total
	}
	return p
}

func (p *problem) countVertices(team *sched.Team, memory *arena.Arena, directed bool) {
	l := p.graph
	l.own.out = arena.Take[int64](memory, l.vertices())
	fill(team, l.own.out, 1)
	p.price = min(l.scale.apply(p.price), highestPrice) * p.total
	if directed {
		p.price *= 2
	}
}

func (p *problem) splitBySide(team *sched.Team, memory *arena.Arena, sides []uint8) {
	l := p.graph
	left, right := arena.Take[int64](memory, len(sides)), arena.Take[int64](memory, len(sides))
	team.Ranges(len(sides), vertexGrain, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			right[v] = l.out(v) * int64(sides[v])
			left[v] = l.out(v) - right[v]
		}
	})
	l.own.out, l.own.in = left, right
	p.price *= 2
}

func (p *problem) splitByDirection(team *sched.Team, memory *arena.Arena, g *csr.Graph) {
	l := p.graph
	out, in := arena.Take[int64](memory, g.Vertices()), arena.Take[int64](memory, g.Vertices())
	sumRows(team, g, l.scale, 1, out)
	team.Ranges(len(in), vertexGrain, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			in[v] = max(l.out(v)-out[v], 0) // rounding may leave a little less than nothing
		}
	})
	l.own.out, l.own.in = out, in
	p.price *= 2
}

// sumRows writes each vertex's fixed-point degree, in which a self-loop counts
// loopEnds times, and returns their sum.
func sumRows(team *sched.Team, g *csr.Graph, scale fixedPoint, loopEnds int64, degrees []int64) int64 {
	var total atomic.Int64
	offsets, _, _ := g.Rows()
	team.Chunks(sched.Split(team, offsets, largestChunk), func(_, lo, hi int) {
		var sum int64
		for v := lo; v < hi; v++ {
			var degree int64
			neighbours, weights := g.Row(v)
			if weights == nil {
				degree = int64(len(neighbours)) * scale.fix(1)
			}
			for _, weight := range weights {
				degree += scale.fix(weight)
			}
			if loop := g.Loop(v); loop > 0 {
				degree += loopEnds * scale.fix(loop)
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

// scaleFor leaves whole weights alone, and otherwise spends all of totalBits.
func scaleFor(team *sched.Team, g *csr.Graph) fixedPoint {
	if !g.Weighted() {
		return unscaled
	}
	total := sched.Reduce(team, g.Vertices(), vertexGrain/16, magnitude{}, func(_, lo, hi int) (sum magnitude) {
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
	if !total.fractional && exponent+more <= totalBits {
		return unscaled
	}
	return timesTwoTo(totalBits - exponent - more)
}

func (p *problem) meanWeight() float64 { return p.total / float64(max(len(p.graph.targets), 1)) }
