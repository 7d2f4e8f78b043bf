package csr_test

import (
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
)

func TestShape(t *testing.T) {
	// A triangle with a self-loop, an edge, and the isolated vertex 5.
	want := csr.Shape{
		MaxDegree: 4, MedianDegree: 1, MeanDegree: 10. / 6, MaxDegreeVertex: 2, Isolated: 1,
		MinWeight: 0.5, MaxWeight: 4, TotalWeight: 9.5, Components: 3, LargestComponent: 3,
	}
	for _, directed := range []bool{false, true} {
		g := testgraph.Parse(t, "1-0:2 0-2:0.5 2-1 2-2:4 4-3:2", csr.Options{Vertices: 6, Directed: directed})
		if got, err := g.Shape(t.Context()); err != nil || got != want {
			t.Errorf("directed %v: %+v, %v; want %+v", directed, got, err, want)
		}
	}
	if got, err := testgraph.Parse(t, "", csr.Options{}).Shape(t.Context()); err != nil || got.Components != 0 || got.MaxDegreeVertex != -1 {
		t.Errorf("no vertices: %+v, %v", got, err)
	}
}
