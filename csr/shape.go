package csr

import (
	"context"
	"math"
	"slices"

	"github.com/plouvain/plouvain/internal/unionfind"
	"github.com/plouvain/plouvain/sched"
)

// Shape describes a graph's degrees, weights and connected components. Direction
// is ignored. A degree here is the number of edge ends at a vertex, two of them
// for a self-loop, whatever their weights.
type Shape struct {
	MinDegree, MaxDegree int64
	MedianDegree         int64   // the lower, of an even number
	MeanDegree           float64 // NaN without vertices
	MaxDegreeVertex      int     // the first of that degree; -1 without vertices
	Isolated             int     // vertices of degree 0

	MinWeight, MaxWeight float64 // +Inf and -Inf without edges
	TotalWeight          float64

	Components       int
	LargestComponent int // its number of vertices
}

// Shape measures g. It reads the rows once and in order, and keeps 12 bytes a
// vertex, so a mapped graph may be larger than memory.
func (g *Graph) Shape(ctx context.Context) (Shape, error) {
	shape := Shape{
		MeanDegree: 2 * float64(g.Edges()) / float64(g.Vertices()), MaxDegreeVertex: -1,
		MinWeight: math.Inf(1), MaxWeight: math.Inf(-1),
	}
	err := sched.Run(ctx, 1, func(team *sched.Team) error {
		if g.Vertices() > 0 {
			degrees, components := shape.readEdges(team, g)
			shape.describeDegrees(degrees)
			shape.describeComponents(components)
		}
		return nil
	})
	return shape, err
}

// readEdges records the weights, and returns the degrees and the components.
func (s *Shape) readEdges(team *sched.Team, g *Graph) (degrees []uint32, components unionfind.Forest) {
	const verticesPerCheck = 1 << 10
	degrees, components = make([]uint32, g.Vertices()), unionfind.New(g.Vertices())
	for v := range g.Vertices() {
		if v%verticesPerCheck == 0 {
			team.Check()
		}
		if loop := g.Loop(v); loop > 0 {
			degrees[v] += 2
			s.addWeight(loop)
		}
		neighbours, weights := g.Row(v)
		degrees[v] += uint32(len(neighbours))
		for i, u := range neighbours {
			if g.directed {
				degrees[u]++
			} else if int(u) < v {
				continue
			}
			components.Link(uint32(v), u)
			if weights == nil {
				s.addWeight(1)
			} else {
				s.addWeight(weights[i])
			}
		}
	}
	return degrees, components
}

func (s *Shape) addWeight(weight float64) {
	s.MinWeight, s.MaxWeight, s.TotalWeight = min(s.MinWeight, weight), max(s.MaxWeight, weight), s.TotalWeight+weight
}

func (s *Shape) describeDegrees(degrees []uint32) {
	s.MaxDegreeVertex = slices.Index(degrees, slices.Max(degrees))
	s.MinDegree, s.MaxDegree = int64(slices.Min(degrees)), int64(degrees[s.MaxDegreeVertex])
	histogram := make([]uint32, s.MaxDegree+1)
	for _, degree := range degrees {
		histogram[degree]++
	}
	s.Isolated = int(histogram[0])
	for seen := s.Isolated; 2*seen < len(degrees); seen += int(histogram[s.MedianDegree]) {
		s.MedianDegree++
	}
}

func (s *Shape) describeComponents(components unionfind.Forest) {
	sizes := make([]uint32, len(components))
	for v := range uint32(len(sizes)) {
		root := components.Root(v)
		if sizes[root]++; root == v {
			s.Components++
		}
	}
	s.LargestComponent = int(slices.Max(sizes))
}
