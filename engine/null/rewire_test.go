package null

import (
	"fmt"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// invariants is what rewiring must keep.
func invariants(t *testing.T, g *csr.Graph) string {
	out, in, loops := make([]int, g.Vertices()), make([]int, g.Vertices()), make([]float64, g.Vertices())
	for v := range out {
		neighbours, _ := g.Row(v)
		out[v], loops[v] = len(neighbours), g.Loop(v)
		for _, u := range neighbours {
			if in[u]++; g.Sides() != nil && g.Sides()[u] == g.Sides()[v] {
				t.Fatalf("edge %d-%d stays on one side", v, u)
			}
		}
	}
	_, _, weights := g.Rows()
	return fmt.Sprint(out, in, loops, slices.Sorted(slices.Values(weights)), g.Directed(), g.Weighted(), string(g.Sides()))
}

func TestRewireKeepsDegreesAndMovesEdges(t *testing.T) {
	const n = 400
	planted := testgraph.Planted(n, 5*n, 8, 0.1, 1)
	twoSided, sides := csr.Batch{}, make([]uint8, n)
	for _, edge := range planted.Edges {
		twoSided.Edges = append(twoSided.Edges, csr.Edge{From: edge.From &^ 1, To: edge.To | 1})
		sides[edge.To|1] = 1
	}
	for name, g := range map[string]*csr.Graph{
		"plain":              testgraph.Build(t, planted, csr.Options{}),
		"weighted":           testgraph.Build(t, testgraph.WithWeights(planted, 2), csr.Options{}),
		"directed":           testgraph.Build(t, planted, csr.Options{Directed: true}),
		"bipartite":          testgraph.Build(t, twoSided, csr.Options{Sides: sides}),
		"directed bipartite": testgraph.Build(t, twoSided, csr.Options{Sides: sides, Directed: true}),
	} {
		rewired, err := rewire(t.Context(), g, 3, 2)
		if err != nil {
			t.Fatal(err)
		}
		if invariants(t, rewired) != invariants(t, g) {
			t.Errorf("%s: degrees, loops or weights changed", name)
		}
		_, targets, _ := g.Rows()
		stayed := 0
		for v := range g.Vertices() {
			before, _ := g.Row(v)
			after, _ := rewired.Row(v)
			stayed += len(slices.DeleteFunc(slices.Clone(after), func(u uint32) bool { return !slices.Contains(before, u) }))
		}
		if 10*stayed > len(targets) { // by chance, about 1 in 20 to 1 in 80
			t.Errorf("%s: %d of %d row entries stayed", name, stayed, len(targets))
		}
	}
}

// Six vertices of degree 2 make 60 hexagons and 10 pairs of triangles.
func TestRewireIsUniform(t *testing.T) {
	const graphs, expected = 70, 50
	g, seen := testgraph.Parse(t, testgraph.Triangles, csr.Options{}), make(map[string]float64)
	for seed := range uint64(graphs * expected) {
		rewired, err := rewire(t.Context(), g, seed, 1)
		if err != nil {
			t.Fatal(err)
		}
		seen[fmt.Sprint(rewired.Rows())]++
	}
	var chiSquare float64
	for _, count := range seen {
		chiSquare += (count - expected) * (count - expected) / expected
	}
	if len(seen) != graphs || chiSquare > 111 { // the 0.1% point at 69 degrees of freedom
		t.Errorf("%d graphs, χ² = %.0f", len(seen), chiSquare)
	}
}

func TestEdgeSetAgreesWithAMap(t *testing.T) {
	set, want, source := newEdgeSet(63), make(map[uint64]bool), random.New(1)
	for range 50_000 {
		key := uint64(1+source.Below(9))<<32 | uint64(source.Below(7))
		if set.has(key) != want[key] {
			t.Fatalf("key %x: got %v", key, set.has(key))
		}
		if want[key] = !want[key]; want[key] {
			set.add(key)
		} else {
			set.remove(key)
		}
	}
}

func BenchmarkRewire(b *testing.B) {
	g := testgraph.Build(b, testgraph.Planted(100_000, 1_000_000, 100, 0.2, 1), csr.Options{})
	for b.Loop() {
		if _, err := rewire(b.Context(), g, 1, 1); err != nil {
			b.Fatal(err)
		}
	}
}
