package gonumgraph

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/iterator"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/plouvain/plouvain/csr"
)

// To returns a view of g for gonum's algorithms, in which vertex v is
// simple.Node(v). It is a [graph.WeightedDirected] or a
// [graph.WeightedUndirected], as g is, and safe for concurrent use. It copies
// nothing, except that a directed view lists all arcs at the first call of its method To.
func To(g *csr.Graph) graph.Weighted {
	if !g.Directed() {
		return undirectedView{view{g}}
	}
	return directedView{view{g}, sync.OnceValue(func() [][]uint32 { return predecessors(g) })}
}

type view struct{ graph *csr.Graph }

func (g view) has(id int64) bool { return id >= 0 && id < int64(g.graph.Vertices()) }

func (g view) Node(id int64) graph.Node {
	if !g.has(id) {
		return nil
	}
	return simple.Node(id)
}

func (g view) Nodes() graph.Nodes {
	if g.graph.Vertices() == 0 {
		return graph.Empty
	}
	return iterator.NewImplicitNodes(0, g.graph.Vertices(), func(v int) graph.Node { return simple.Node(v) })
}

func (g view) From(id int64) graph.Nodes {
	if !g.has(id) {
		return graph.Empty
	}
	neighbours, _ := g.graph.Row(int(id))
	return g.withLoop(id, neighbours)
}

// withLoop iterates over a row, and then over its own vertex if that has a self-loop.
func (g view) withLoop(id int64, row []uint32) graph.Nodes {
	if g.graph.Loop(int(id)) > 0 {
		row = append(slices.Clip(row), uint32(id))
	}
	if len(row) == 0 {
		return graph.Empty
	}
	return iterator.NewImplicitNodes(0, len(row), func(i int) graph.Node { return simple.Node(row[i]) })
}

// weight returns 0 where there is no edge.
func (g view) weight(from, to int64) float64 {
	if !g.has(from) || !g.has(to) {
		return 0
	}
	neighbours, weights := g.graph.Row(int(from))
	switch at, found := slices.BinarySearch(neighbours, uint32(to)); {
	case from == to:
		return g.graph.Loop(int(from))
	case !found:
		return 0
	case weights == nil:
		return 1
	default:
		return weights[at]
	}
}

func (g view) Weight(from, to int64) (weight float64, ok bool) {
	weight = g.weight(from, to)
	return weight, weight > 0 || from == to
}

func (g view) HasEdgeBetween(x, y int64) bool { return g.weight(x, y) > 0 || g.weight(y, x) > 0 }

func (g view) Edge(from, to int64) graph.Edge { return g.WeightedEdge(from, to) }

func (g view) WeightedEdge(from, to int64) graph.WeightedEdge {
	if weight := g.weight(from, to); weight > 0 {
		return simple.WeightedEdge{F: simple.Node(from), T: simple.Node(to), W: weight}
	}
	return nil
}

type undirectedView struct{ view }

func (g undirectedView) EdgeBetween(x, y int64) graph.Edge { return g.Edge(x, y) }

func (g undirectedView) WeightedEdgeBetween(x, y int64) graph.WeightedEdge {
	return g.WeightedEdge(x, y)
}

type directedView struct {
	view
	predecessors func() [][]uint32
}

func (g directedView) HasEdgeFromTo(from, to int64) bool { return g.weight(from, to) > 0 }

func (g directedView) To(id int64) graph.Nodes {
	if !g.has(id) {
		return graph.Empty
	}
	return g.withLoop(id, g.predecessors()[id])
}

func predecessors(g *csr.Graph) [][]uint32 {
	rows := make([][]uint32, g.Vertices())
	for v := range rows {
		neighbours, _ := g.Row(v)
		for _, u := range neighbours {
			rows[u] = append(rows[u], uint32(v))
		}
	}
	return rows
}
