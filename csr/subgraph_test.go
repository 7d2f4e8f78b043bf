package csr_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
)

func ExampleGraph_Subgraph() {
	path, _ := csr.FromEdges([]csr.Edge{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 3}}, []float64{5, 6, 7})
	sub, _ := path.Subgraph(context.Background(), []uint32{0, 2, 3})
	fmt.Println(sub.Row(1))
	// Output: [2] [7]
}

// amongMultiples returns the edges between multiples of step, with their ends divided by it.
func amongMultiples(batch csr.Batch, step uint32) (inner csr.Batch) {
	for i, edge := range batch.Edges {
		if edge.From%step == 0 && edge.To%step == 0 {
			inner.Edges = append(inner.Edges, csr.Edge{From: edge.From / step, To: edge.To / step})
			if batch.Weights != nil {
				inner.Weights = append(inner.Weights, batch.Weights[i])
			}
		}
	}
	return inner
}

func TestSubgraphIsTheGraphOfItsEdges(t *testing.T) {
	const vertices = 600
	plain := testgraph.Planted(vertices, 6000, 3, 0.3, 1)
	sides := slices.Repeat([]uint8{0, 1, 1, 0, 1}, vertices/5)
	for _, batch := range []csr.Batch{plain, testgraph.WithWeights(plain, 2)} {
		for _, directed := range []bool{false, true} {
			g := testgraph.Build(t, batch, csr.Options{Directed: directed, Sides: sides})
			for _, step := range []uint32{1, 3, 7, vertices} {
				var members []uint32
				options := csr.Options{Directed: directed}
				for v := uint32(0); v < vertices; v += step {
					members, options.Sides = append(members, v), append(options.Sides, sides[v])
				}
				got, err := g.Subgraph(t.Context(), members)
				if err != nil {
					t.Fatal(err)
				}
				want := testgraph.Build(t, amongMultiples(batch, step), options)
				if spellOut(got) != spellOut(want) || got.Edges() != want.Edges() || got.Weighted() != want.Weighted() || !slices.Equal(got.Sides(), want.Sides()) {
					t.Errorf("directed %v, step %d: got\n%swant\n%s", directed, step, spellOut(got), spellOut(want))
				}
			}
		}
	}
}

func TestSubgraphStoresWeightsOnlyIfOneIsNot1(t *testing.T) {
	g := testgraph.Parse(t, "0-1:1 1-2:3 3-3:2", csr.Options{})
	for _, c := range []struct {
		members  []uint32
		weighted bool
	}{{nil, false}, {[]uint32{0, 1}, false}, {[]uint32{1, 2}, true}, {[]uint32{0, 1, 3}, true}} {
		sub, err := g.Subgraph(t.Context(), c.members)
		if err != nil || sub.Vertices() != len(c.members) || sub.Weighted() != c.weighted {
			t.Errorf("%v gives %v, %v", c.members, sub, err)
		}
	}
}

func TestSubgraphRefusesBadMembers(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Barbell, csr.Options{})
	for want, members := range map[string][]uint32{"vertex 6 is not in": {0, 6}, "1 follows 2": {2, 1}, "2 follows 2": {2, 2}} {
		if _, err := g.Subgraph(t.Context(), members); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v, want %q", members, err, want)
		}
	}
}
