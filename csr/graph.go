// Package csr holds the immutable graph, in compressed sparse rows, and builds
// it in parallel. Package graphio reads and writes it.
package csr

import "math"

// MaxVertices is the largest number of vertices in a graph.
const MaxVertices = math.MaxInt32

// Graph is an immutable graph on the vertices 0 to Vertices()-1, safe for
// concurrent use. The slices that its methods return are its own storage and
// must not be changed.
//
// A row lists a vertex's neighbours in increasing order, each once and never
// the vertex itself: self-loops are kept apart. An undirected edge stands in the
// rows of both its ends, an arc in the row of its source. Weights are finite and
// positive. The zero Graph has no vertices.
type Graph struct {
	offsets   []int64
	targets   []uint32
	weights   []float64 // nil when every edge weighs 1
	loops     []float64 // nil when no vertex has a self-loop
	loopCount int
	directed  bool
	sides     []uint8 // nil unless declared bipartite
	names     Names
	unmap     func() error // nil unless the arrays lie in a mapped file
}

// Vertices returns the number of vertices.
func (g *Graph) Vertices() int { return max(len(g.offsets)-1, 0) }

// Edges returns the number of distinct edges or arcs, self-loops included.
func (g *Graph) Edges() int {
	if g.directed {
		return len(g.targets) + g.loopCount
	}
	return len(g.targets)/2 + g.loopCount
}

// SelfLoops returns the number of vertices that have a self-loop.
func (g *Graph) SelfLoops() int { return g.loopCount }

// Directed reports whether the rows hold arcs instead of edges.
func (g *Graph) Directed() bool { return g.directed }

// Weighted reports whether the graph stores weights.
func (g *Graph) Weighted() bool { return g.weights != nil }

// Row returns v's neighbours and the weights of the edges to them. The weights
// are nil in an unweighted graph.
func (g *Graph) Row(v int) (neighbours []uint32, weights []float64) {
	lo, hi := g.offsets[v], g.offsets[v+1]
	if g.weights != nil {
		weights = g.weights[lo:hi:hi]
	}
	return g.targets[lo:hi:hi], weights
}

// Rows returns all rows at once, for kernels: v's row is the part of targets and
// weights from offsets[v] to offsets[v+1].
func (g *Graph) Rows() (offsets []int64, targets []uint32, weights []float64) {
	if g.offsets == nil {
		return []int64{0}, nil, nil
	}
	return g.offsets, g.targets, g.weights
}

// Loop returns the weight of v's self-loop, or 0.
func (g *Graph) Loop(v int) float64 {
	if g.loops == nil {
		return 0
	}
	return g.loops[v]
}

// Degree returns the total weight at v. A self-loop counts twice in an
// undirected graph; in a directed one this is the out-degree.
func (g *Graph) Degree(v int) float64 {
	degree := g.Loop(v)
	if !g.directed {
		degree *= 2
	}
	neighbours, weights := g.Row(v)
	if weights == nil {
		return degree + float64(len(neighbours))
	}
	for _, weight := range weights {
		degree += weight
	}
	return degree
}

// Sides returns each vertex's side, 0 or 1, in a graph that was declared
// bipartite, and otherwise nil.
func (g *Graph) Sides() []uint8 { return g.sides }

// Name returns the name that v had in its file.
func (g *Graph) Name(v int) string { return string(g.AppendName(nil, v)) }

// AppendName appends v's name to dst without other allocation.
func (g *Graph) AppendName(dst []byte, v int) []byte { return g.names.append(dst, v) }

// Names returns the names, to give to another graph on the same vertices.
func (g *Graph) Names() Names { return g.names }

// WithoutLoops returns a view of g without its self-loops.
func (g *Graph) WithoutLoops() *Graph {
	view := *g
	view.loops, view.loopCount = nil, 0
	return &view
}

// WithoutWeights returns a view of g in which every edge weighs 1.
func (g *Graph) WithoutWeights() *Graph {
	view := *g
	view.weights = nil
	if g.weights != nil && g.loops != nil {
		view.loops = make([]float64, len(g.loops))
		for v, weight := range g.loops {
			if weight > 0 {
				view.loops[v] = 1
			}
		}
	}
	return &view
}
