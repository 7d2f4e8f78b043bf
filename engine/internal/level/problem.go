package level

import (
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// Objective is a quality function in the one form that the kernels know. For a
// vertex v with edges of weight w into a community c,
//
//	gain = Total·w − Price·out(v)·out(c)                    one-sided
//	gain = Total·w − Price·(out(v)·in(c) + in(v)·out(c))    two-sided
//
// and joining c instead of staying alone raises the quality by 2·gain/Total².
// Modularity and CPM are one-sided; directed and bipartite modularity two-sided.
type Objective struct {
	Total    float64 // twice the weight of all edges: 2m
	Price    float64
	Constant float64 // the part of the quality that no move changes
	TwoSided bool
	MaxSize  int64 // the most [Volumes.Members] of a community; 0 for no limit
	// HighResolution says that the resolution keeps communities small. A few moves can then
	// overfill one, and a vertex may want to leave although all its neighbours are there.
	HighResolution bool
	MeanWeight     float64 // of an edge
}

// Rise converts a gain to the scale of the quality.
func (o Objective) Rise(gain float64) float64 { return 2 * gain / (o.Total * o.Total) }

// Problem is the first level and what to maximise on it. It is never changed, so
// searches share it.
type Problem struct {
	Graph *Graph
	Objective
}

// NewProblem returns the problem of maximising quality on g, whose undirected form is given too.
func NewProblem(team *sched.Team, memory *arena.Arena, g, undirected *csr.Graph, quality partition.Quality, maxSize int) *Problem {
	l := &Graph{Scale: scaleFor(team, undirected)}
	l.Offsets, l.Targets, l.Reals = undirected.Rows()
	l.MeasureLayout()
	p := &Problem{l, Objective{Total: float64(len(l.Targets)), Price: quality.Gamma(), Constant: 1, MaxSize: int64(maxSize)}}
	if undirected.Weighted() || undirected.SelfLoops() > 0 {
		l.Own.Out = arena.Take[int64](memory, l.Vertices())
		p.Total = float64(sumRows(team, undirected, l.Scale, 2, l.Own.Out))
	}

	switch {
	case quality.Function == partition.CPM:
		p.countVertices(team, memory, g.Directed())
	case quality.Function == partition.Bipartite:
		p.splitBySide(team, memory, g.Sides())
	case g.Directed():
		p.splitByDirection(team, memory, g)
	}
	p.Price, p.TwoSided = min(p.Price, policy.HighestPrice), l.Own.In != nil
	p.MeanWeight = p.Total / float64(max(len(l.Targets), 1))
	resolution := quality.Gamma()
	if n := float64(l.Vertices()); quality.Function == partition.CPM {
		p.Constant += p.Price * n / (p.Total * p.Total) // size² counts each vertex with itself
		resolution = p.Price * n * n / (p.Total * p.Total)
	}
	p.HighResolution = policy.IsHighResolution(resolution)
	return p
}

func (p *Problem) countVertices(team *sched.Team, memory *arena.Arena, directed bool) {
	l := p.Graph
	l.Own.Out = arena.Take[int64](memory, l.Vertices())
	Fill(team, l.Own.Out, 1)
	p.Price = min(l.Scale.apply(p.Price), policy.HighestPrice) * p.Total
	if directed {
		p.Price *= 2
	}
}

func (p *Problem) splitBySide(team *sched.Team, memory *arena.Arena, sides []uint8) {
	l := p.Graph
	left, right := arena.Take[int64](memory, len(sides)), arena.Take[int64](memory, len(sides))
	team.Ranges(len(sides), VertexGrain, func(_, lo, hi int) {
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
	team.Ranges(len(in), VertexGrain, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			in[v] = max(l.Out(v)-out[v], 0) // rounding may leave a little less than nothing
		}
	})
	l.Own.Out, l.Own.In = out, in
	p.Price *= 2
}
