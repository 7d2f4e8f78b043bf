package convert

import (
	"context"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr"
)

// graphShape is a csr.Shape as info's summary has it.
type graphShape struct {
	Isolated         int         `json:"isolated"`
	Sides            []int       `json:"sides"` // their sizes, if the graph is bipartite
	Weight           weightRange `json:"weight"`
	Degree           degreeRange `json:"degree"`
	Components       int         `json:"components"`
	LargestComponent int         `json:"largest_component"`
}

type weightRange struct {
	Min   cli.Figure `json:"min"`
	Max   cli.Figure `json:"max"`
	Total cli.Figure `json:"total"`
}

type degreeRange struct {
	Min       int64      `json:"min"`
	Median    int64      `json:"median"`
	Mean      cli.Figure `json:"mean"`
	Max       int64      `json:"max"`
	MaxVertex string     `json:"max_vertex"`
}

func measureShape(ctx context.Context, g *csr.Graph) (graphShape, error) {
	s, err := g.Shape(ctx)
	if err != nil {
		return graphShape{}, err
	}
	shape := graphShape{
		Isolated: s.Isolated, Components: s.Components, LargestComponent: s.LargestComponent,
		Weight: weightRange{Min: cli.Figure(s.MinWeight), Max: cli.Figure(s.MaxWeight), Total: cli.Figure(s.TotalWeight)},
		Degree: degreeRange{Min: s.MinDegree, Median: s.MedianDegree, Mean: cli.Figure(s.MeanDegree), Max: s.MaxDegree},
	}
	if g.Vertices() > 0 {
		shape.Degree.MaxVertex = g.Name(s.MaxDegreeVertex)
	}
	if g.Sides() != nil {
		shape.Sides = make([]int, 2)
	}
	for _, side := range g.Sides() {
		shape.Sides[side]++
	}
	return shape, nil
}
