// Package dendro holds what the methods that return a dendrogram share: a graph
// with weights on a safe scale, a priority queue, the record of merges, and
// recursive bisection.
package dendro

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/subgraph"
	"github.com/plouvain/plouvain/sched"
)

// Graph is an undirected graph in compressed rows that always stores weights.
type Graph struct {
	Offsets []int64
	Targets []uint32
	Weights []float64
	Loops   []float64 // what each self-loop adds to the degree: twice its weight
	Unit    float64   // the weight in the original graph that is 1 here
}

// Lightest is a least weight for [Scale] that keeps the product of two volumes from underflowing.
const Lightest = 1e-150

// Scale returns g with its weights in units of the heaviest, so that no sum
// overflows and equal weights behave exactly as none. A weight that would fall
// below lightest is raised to it. The error, for a directed graph, names method.
func Scale(team *sched.Team, g *csr.Graph, method string, lightest float64) (*Graph, error) {
	if g.Directed() {
		return nil, fmt.Errorf("%s needs an undirected graph: read the arcs as edges, or use louvain or leiden", method)
	}
	const arcsPerTask = 1 << 16
	offsets, targets, weights := g.Rows()
	scaled := &Graph{offsets, targets, make([]float64, len(targets)), make([]float64, g.Vertices()), 1}
	unit := 0.0
	for v := range scaled.Loops {
		unit = max(unit, g.Loop(v))
	}
	for _, weight := range weights {
		unit = max(unit, weight)
	}
	if weights != nil && unit > 0 {
		scaled.Unit = unit
	}
	for v := range scaled.Loops {
		if loop := g.Loop(v); loop > 0 {
			scaled.Loops[v] = 2 * max(loop/unit, lightest)
		}
	}
	team.Ranges(len(targets), arcsPerTask, func(_, lo, hi int) {
		for arc := lo; arc < hi; arc++ {
			scaled.Weights[arc] = 1
			if weights != nil {
				scaled.Weights[arc] = max(weights[arc]/unit, lightest)
			}
		}
	})
	return scaled, nil
}

// Vertices returns the number of vertices.
func (g *Graph) Vertices() int { return len(g.Loops) }

// Row returns v's neighbours and the weights of the edges to them.
func (g *Graph) Row(v int) ([]uint32, []float64) {
	lo, hi := g.Offsets[v], g.Offsets[v+1]
	return g.Targets[lo:hi], g.Weights[lo:hi]
}

// Degrees returns the total weight at each vertex, and their sum.
func (g *Graph) Degrees() (degrees []float64, total float64) {
	degrees = make([]float64, g.Vertices())
	for v, degree := range g.Loops {
		_, weights := g.Row(v)
		for _, weight := range weights {
			degree += weight
		}
		degrees[v] = degree
		total += degree
	}
	return degrees, total
}

// Components returns the vertices of each connected component of the graph with
// these rows, in increasing order.
func Components(team *sched.Team, offsets []int64, targets []uint32) (components [][]uint32) {
	const verticesPerCheck = 1 << 12
	label := make([]uint32, len(offsets)-1) // one more than the component's index; 0 until seen
	queue := make([]uint32, 0, len(label))
	for root := range label {
		if label[root] != 0 {
			continue
		}
		first := len(queue)
		label[root], queue = uint32(len(components)+1), append(queue, uint32(root))
		for head := first; head < len(queue); head++ {
			if head%verticesPerCheck == 0 {
				team.Check()
			}
			for _, u := range targets[offsets[queue[head]]:offsets[queue[head]+1]] {
				if label[u] == 0 {
					label[u], queue = label[root], append(queue, u)
				}
			}
		}
		components = append(components, queue[first:first:len(queue)]) // refilled below, in order
	}
	for v, l := range label {
		components[l-1] = append(components[l-1], uint32(v))
	}
	return components
}

// Induced returns the subgraph whose i-th vertex is members[i].
func (g *Graph) Induced(team *sched.Team, members []uint32) *Graph {
	rows := subgraph.Of(team, subgraph.Rows{Offsets: g.Offsets, Targets: g.Targets, Weights: g.Weights}, members)
	sub := &Graph{rows.Offsets, rows.Targets, rows.Weights, make([]float64, len(members)), g.Unit}
	for i, v := range members {
		sub.Loops[i] = g.Loops[v]
	}
	return sub
}

// Count returns 1 if the condition holds and otherwise 0. It compiles to no branch,
// for loops over arcs whose outcomes a processor cannot predict.
func Count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// Order returns the numbers below n by rising key, and of equal keys the lowest
// first. It can be cancelled, since sorting millions takes seconds.
func Order[Key cmp.Ordered](team *sched.Team, n int, key func(v int) Key) []uint32 {
	type keyed struct {
		key Key
		v   uint32
	}
	items, order := make([]keyed, n), make([]uint32, n)
	for v := range items {
		items[v] = keyed{key(v), uint32(v)}
	}
	var comparisons uint16
	slices.SortFunc(items, func(a, b keyed) int {
		comparisons++
		if comparisons == 0 {
			team.Check()
		}
		return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.v, b.v))
	})
	for i, item := range items {
		order[i] = item.v
	}
	return order
}
