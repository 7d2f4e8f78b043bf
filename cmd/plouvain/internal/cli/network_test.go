package cli

import (
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/layers"
)

func TestTimelessSumsTheWindows(t *testing.T) {
	// The edge 7-8 is in both windows, 8-9 in one, and vertices 0 to 6 in none.
	edges := &csr.Layered{Vertices: 10, Batch: csr.Batch{Edges: []csr.Edge{{From: 7, To: 8}, {From: 8, To: 7}, {From: 8, To: 9}}}, Times: []float64{1, 2, 2}}
	network, err := layers.Build(t.Context(), edges, layers.Options{Coupling: 5})
	if err != nil {
		t.Fatal(err)
	}
	n := &Network{Network: network}
	n.namesFrom(edges)
	g, err := n.Timeless(t.Context(), 1)
	if err != nil {
		t.Fatal(err)
	}
	neighbours, weights := g.Row(8)
	if g.Vertices() != 10 || g.Edges() != 2 || !slices.Equal(neighbours, []uint32{7, 9}) || !slices.Equal(weights, []float64{2, 1}) {
		t.Errorf("got %d vertices and %d edges, with the row %v %v", g.Vertices(), g.Edges(), neighbours, weights)
	}
}
