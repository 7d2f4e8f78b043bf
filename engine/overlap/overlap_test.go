package overlap_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"os"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/engine/cohesive"
	"github.com/plouvain/plouvain/engine/overlap"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/internal/unionfind"
	"github.com/plouvain/plouvain/partition"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal(a, b partition.Cover) bool { return slices.EqualFunc(a, b, slices.Equal) }

func TestEgoSplittingOnSmallGraphs(t *testing.T) {
	// 0     3
	// | > 2 < |
	// 1     4 - 5
	const bowTie = "0-1 0-2 1-2 2-3 2-4 3-4 4-5 2-2"
	for _, c := range []struct {
		edges   string
		options csr.Options
		want    partition.Cover
	}{
		{bowTie, csr.Options{}, partition.Cover{{0, 1, 2}, {2, 3, 4}}},
		{bowTie + " 1-0 4-3", csr.Options{Directed: true}, partition.Cover{{0, 1, 2}, {2, 3, 4}}},
		{"0-1 1-2 2-3 3-0", csr.Options{}, nil},
		{"", csr.Options{}, nil},
	} {
		got, err := overlap.EgoSplitting(t.Context(), testgraph.Parse(t, c.edges, c.options), overlap.EgoOptions{})
		if err != nil || !equal(got, c.want) {
			t.Errorf("%q: got %v, %v; want %v", c.edges, got, err, c.want)
		}
	}
}

func TestAVertexThatDoesNotSplitMayStillBeInTwoCommunities(t *testing.T) {
	// Two cliques of 8 share vertex 7, and the edge 6-8 connects its ego-net.
	batch := csr.Batch{Edges: []csr.Edge{{From: 6, To: 8}}}
	want := partition.Cover{{0, 1, 2, 3, 4, 5, 6, 7}, {7, 8, 9, 10, 11, 12, 13, 14}}
	for _, clique := range want {
		for i, v := range clique {
			for _, u := range clique[:i] {
				batch.Edges = append(batch.Edges, csr.Edge{From: v, To: u})
			}
		}
	}
	if got, err := overlap.EgoSplitting(t.Context(), testgraph.Build(t, batch, csr.Options{}), overlap.EgoOptions{}); err != nil || !equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestEgoSplittingIgnoresThreadsAndTheScaleOfWeights(t *testing.T) {
	batch := testgraph.WithWeights(testgraph.Planted(3000, 25000, 100, 0.2, 1), 1)
	var want partition.Cover
	for i, scale := range []float64{1, 1e-200, 1e200} {
		scaled := csr.Batch{Edges: batch.Edges}
		for _, weight := range batch.Weights {
			scaled.Weights = append(scaled.Weights, weight*scale)
		}
		got, err := overlap.EgoSplitting(t.Context(), testgraph.Build(t, scaled, csr.Options{}), overlap.EgoOptions{Seed: 1, Threads: 1 + 3*i})
		if must(t, err); i == 0 {
			want = got
		}
		if len(got) < 100 || !equal(got, want) {
			t.Errorf("weights times %g give %d communities, which differ from the first %d", scale, len(got), len(want))
		}
	}
}

func TestEgoSplittingFindsTheVenuesOfDBLP(t *testing.T) {
	if testing.Short() {
		t.Skip("a million edges")
	}
	g, _, err := graphio.ReadFile(t.Context(), testgraph.DataFile(t, "graphs/com-dblp.ungraph.txt.gz"), graphio.Options{})
	must(t, err)
	file, err := os.Open(testgraph.DataFile(t, "graphs/com-dblp.top5000.cmty.txt.gz"))
	must(t, err)
	defer func() { must(t, file.Close()) }()
	truth, err := partition.Read(t.Context(), file, "truth", g, partition.ReadOptions{})
	must(t, err)
	known, _ := truth.Cover()
	found, err := overlap.EgoSplitting(t.Context(), g, overlap.EgoOptions{})
	must(t, err)
	alike, err := partition.CompareCovers(t.Context(), found, known, g.Vertices(), 0)
	if must(t, err); alike.F1 < 0.76 || len(found) > 100_000 {
		t.Errorf("F1 %.4f from %d communities", alike.F1, len(found))
	}
}

// percolateByDefinition lists every clique of k vertices, and compares all pairs.
func percolateByDefinition(g *csr.Graph, k int) partition.Cover {
	closed := make([]uint, g.Vertices()) // each vertex and its neighbours
	for v := range closed {
		neighbours, _ := g.Row(v)
		for _, u := range append(slices.Clone(neighbours), uint32(v)) {
			closed[v] |= 1 << u
		}
	}
	members := func(set uint) (vertices []uint32) {
		for ; set != 0; set &= set - 1 {
			vertices = append(vertices, uint32(bits.TrailingZeros(set)))
		}
		return vertices
	}
	var cliques []uint
	for set := range uint(1) << g.Vertices() {
		if bits.OnesCount(set) == k && !slices.ContainsFunc(members(set), func(v uint32) bool { return set&^closed[v] != 0 }) {
			cliques = append(cliques, set)
		}
	}
	forest := unionfind.New(len(cliques))
	for i, a := range cliques {
		for j, b := range cliques[:i] {
			if bits.OnesCount(a&b) == k-1 {
				forest.Link(uint32(i), uint32(j))
			}
		}
	}
	unions, cover := make([]uint, len(cliques)), partition.Cover{}
	for i, clique := range cliques {
		unions[forest.Root(uint32(i))] |= clique
	}
	for _, set := range unions {
		cover = append(cover, members(set))
	}
	return cover.Canonical()
}

func TestPercolationFollowsItsDefinition(t *testing.T) {
	for seed := range 120 {
		g := testgraph.Build(t, testgraph.Planted(14, 20+seed, 2, 0.7, uint64(seed)), csr.Options{})
		for k := 2; k <= 6; k++ {
			got, err := overlap.CliquePercolation(t.Context(), g, overlap.PercolationOptions{K: k, Threads: 2})
			if want := percolateByDefinition(g, k); err != nil || !equal(got, want) {
				t.Fatalf("seed %d, k = %d: got %v, %v; want %v", seed, k, got, err, want)
			}
		}
	}
}

func TestErrors(t *testing.T) {
	g := testgraph.Build(t, testgraph.Ring(5, 30), csr.Options{})
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	failure := func(_ partition.Cover, err error) error { return err }
	for i, c := range []struct{ got, want error }{
		{failure(overlap.EgoSplitting(cancelled, g, overlap.EgoOptions{})), context.Canceled},
		{failure(overlap.CliquePercolation(cancelled, g, overlap.PercolationOptions{})), context.Canceled},
		{failure(overlap.CliquePercolation(t.Context(), g, overlap.PercolationOptions{Limit: 20})), cohesive.ErrLimit},
		{failure(overlap.CliquePercolation(t.Context(), g, overlap.PercolationOptions{K: 1})), nil},
		{failure(overlap.EgoSplitting(t.Context(), g, overlap.EgoOptions{Resolution: math.NaN()})), nil},
		{failure(overlap.EgoSplitting(t.Context(), nil, overlap.EgoOptions{})), nil},
	} {
		if c.got == nil || c.want != nil && !errors.Is(c.got, c.want) {
			t.Errorf("case %d: got %v", i, c.got)
		}
	}
}

// twoTriangles share vertex 2.
func twoTriangles() *csr.Graph {
	edges := []csr.Edge{{From: 0, To: 1}, {From: 0, To: 2}, {From: 1, To: 2}, {From: 2, To: 3}, {From: 2, To: 4}, {From: 3, To: 4}}
	g, _, _ := csr.Build(context.Background(), []csr.Batch{{Edges: edges}}, csr.Options{})
	return g
}

func ExampleEgoSplitting() {
	cover, err := overlap.EgoSplitting(context.Background(), twoTriangles(), overlap.EgoOptions{})
	fmt.Println(cover, err)
	fmt.Println("vertex 2 is in", cover.Memberships(5)[2])
	// Output:
	// [[0 1 2] [2 3 4]] <nil>
	// vertex 2 is in [0 1]
}

func ExampleCliquePercolation() {
	fmt.Println(overlap.CliquePercolation(context.Background(), twoTriangles(), overlap.PercolationOptions{K: 3}))
	// Output: [[0 1 2] [2 3 4]] <nil>
}

func TestALightCliqueIsFoundBesideAHeavyOne(t *testing.T) {
	want := partition.Cover{{0, 1, 2, 3, 4, 5}, {6, 7, 8, 9, 10, 11}}
	for _, weights := range [][2]float64{{4, 1}, {1e-9, 1}} {
		var batch csr.Batch
		for c, clique := range want {
			for i, v := range clique {
				for _, u := range clique[:i] {
					batch.Edges, batch.Weights = append(batch.Edges, csr.Edge{From: v, To: u}), append(batch.Weights, weights[c])
				}
			}
		}
		got, err := overlap.EgoSplitting(t.Context(), testgraph.Build(t, batch, csr.Options{}), overlap.EgoOptions{})
		if err != nil || !equal(got, want) {
			t.Errorf("weights %v: got %v, %v", weights, got, err)
		}
	}
}

// The authors of one paper are a clique, whose edges are the lighter the more authors there are.
func TestTheLargeCliquesOfNetscienceAreInGroups(t *testing.T) {
	g, _, err := graphio.ReadFile(t.Context(), testgraph.DataFile(t, "graphs/netscience.gml.gz"), graphio.Options{})
	must(t, err)
	cover, err := overlap.EgoSplitting(t.Context(), g, overlap.EgoOptions{Seed: 1})
	must(t, err)
	cliques, err := overlap.CliquePercolation(t.Context(), g, overlap.PercolationOptions{K: 9})
	if err != nil || len(cliques) < 4 || !g.Weighted() {
		t.Fatalf("got %d cliques and %v", len(cliques), err)
	}
	for _, clique := range cliques {
		holds := func(group []uint32) bool {
			return !slices.ContainsFunc(clique, func(v uint32) bool { return !slices.Contains(group, v) })
		}
		if !slices.ContainsFunc(cover, holds) {
			t.Errorf("no group holds %v", clique)
		}
	}
}
