package main

import (
	"math"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/sched"
)

// graphShape is what one pass over the edges tells. Direction is ignored.
type graphShape struct {
	Isolated         int         `json:"isolated"`
	Sides            []int       `json:"sides"` // their sizes, if the graph is bipartite
	Weight           weightRange `json:"weight"`
	Degree           degreeRange `json:"degree"`
	Components       int         `json:"components"`
	LargestComponent int         `json:"largest_component"`
}

type weightRange struct {
	Min   figure `json:"min"`
	Max   figure `json:"max"`
	Total figure `json:"total"`
}

// degreeRange counts the ends of edges at a vertex, two of them for a self-loop.
type degreeRange struct {
	Min       int64  `json:"min"`
	Median    int64  `json:"median"` // the lower, of an even number
	Mean      figure `json:"mean"`
	Max       int64  `json:"max"`
	MaxVertex string `json:"max_vertex"`
}

// measureShape reads the rows once and in order, so a mapped graph may be larger than memory.
func measureShape(team *sched.Team, g *csr.Graph) (shape graphShape) {
	const verticesPerCheck = 1 << 10
	degrees, trees := make([]int64, g.Vertices()), newForest(g.Vertices())
	shape.Weight = weightRange{Min: figure(math.Inf(1)), Max: figure(math.Inf(-1))}
	for v := range g.Vertices() {
		if v%verticesPerCheck == 0 {
			team.Check()
		}
		if loop := g.Loop(v); loop > 0 {
			degrees[v] += 2
			shape.Weight.add(loop)
		}
		neighbours, weights := g.Row(v)
		degrees[v] += int64(len(neighbours))
		for i, u := range neighbours {
			if g.Directed() {
				degrees[u]++
			} else if int(u) < v {
				continue
			}
			trees.join(int32(v), int32(u))
			if weights == nil {
				shape.Weight.add(1)
			} else {
				shape.Weight.add(weights[i])
			}
		}
	}
	shape.Components, shape.LargestComponent = trees.count()
	shape.describeVertices(g, degrees)
	return shape
}

func (r *weightRange) add(weight float64) {
	r.Min, r.Max, r.Total = min(r.Min, figure(weight)), max(r.Max, figure(weight)), r.Total+figure(weight)
}

func (s *graphShape) describeVertices(g *csr.Graph, degrees []int64) {
	if g.Sides() != nil {
		s.Sides = make([]int, 2)
	}
	for _, side := range g.Sides() {
		s.Sides[side]++
	}
	s.Degree.Mean = 2 * figure(g.Edges()) / figure(g.Vertices())
	if len(degrees) == 0 {
		return
	}
	s.Degree.Min, s.Degree.Max = slices.Min(degrees), slices.Max(degrees)
	s.Degree.MaxVertex = g.Name(slices.Index(degrees, s.Degree.Max))
	histogram := make([]uint32, s.Degree.Max+1)
	for _, degree := range degrees {
		histogram[degree]++
	}
	s.Isolated = int(histogram[0])
	for seen := s.Isolated; 2*seen < len(degrees); seen += int(histogram[s.Degree.Median]) {
		s.Degree.Median++
	}
}

// forest is union-find: each vertex's parent, or at a root minus the size of its tree.
type forest []int32

func newForest(vertices int) forest { return slices.Repeat(forest{-1}, vertices) }

func (f forest) root(v int32) int32 {
	for ; f[v] >= 0; v = f[v] {
		if above := f[f[v]]; above >= 0 {
			f[v] = above
		}
	}
	return v
}

func (f forest) join(u, v int32) {
	if u, v = f.root(u), f.root(v); u == v {
		return
	}
	if f[u] > f[v] {
		u, v = v, u
	}
	f[u], f[v] = f[u]+f[v], u
}

func (f forest) count() (trees, largest int) {
	for _, entry := range f {
		if entry < 0 {
			trees, largest = trees+1, max(largest, int(-entry))
		}
	}
	return trees, largest
}
