package csr_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// buildNaively merges edges in a map, which holds both directions of an undirected edge.
func buildNaively(batches []csr.Batch, options csr.Options) (weights map[csr.Edge]float64, vertices int, changes csr.Changes) {
	weights, vertices = map[csr.Edge]float64{}, options.Vertices
	sum := options.Duplicates == csr.DuplicatesSum || options.Duplicates == csr.DuplicatesAuto &&
		slices.ContainsFunc(batches, func(batch csr.Batch) bool { return batch.Weights != nil })
	for _, batch := range batches {
		for i, edge := range batch.Edges {
			vertices = max(vertices, int(edge.From)+1, int(edge.To)+1)
			weight := 1.0
			if batch.Weights != nil {
				weight = batch.Weights[i]
			}
			switch {
			case weight == 0:
				changes.ZeroWeights++
				continue
			case edge.From == edge.To && options.DropLoops:
				changes.DroppedLoops++
				continue
			case weights[edge] > 0:
				changes.Merged++
			}
			if sum {
				weights[edge] += weight
			} else {
				weights[edge] = max(weights[edge], weight)
			}
			if !options.Directed {
				weights[csr.Edge{From: edge.To, To: edge.From}] = weights[edge]
			}
		}
	}
	return weights, vertices, changes
}

// entriesOf lists a graph's rows and loops, and checks that the rows are in order.
func entriesOf(t rapid.TB, g *csr.Graph) map[csr.Edge]float64 {
	entries := map[csr.Edge]float64{}
	for v := range g.Vertices() {
		if g.Loop(v) > 0 {
			entries[csr.Edge{From: uint32(v), To: uint32(v)}] = g.Loop(v)
		}
		neighbours, weights := g.Row(v)
		for i, u := range neighbours {
			if int(u) == v || i > 0 && neighbours[i-1] >= u {
				t.Fatalf("row %d is %v", v, neighbours)
			}
			edge := csr.Edge{From: uint32(v), To: u}
			if entries[edge] = 1; weights != nil {
				entries[edge] = weights[i]
			}
		}
	}
	return entries
}

func checkBuild(t rapid.TB, batches []csr.Batch, options csr.Options, threads ...int) {
	want, vertices, wantChanges := buildNaively(batches, options)
	weighted := slices.ContainsFunc(slices.Collect(maps.Values(want)), func(weight float64) bool { return weight != 1 })
	for _, options.Threads = range threads {
		g, changes, err := csr.Build(context.Background(), batches, options)
		if err != nil {
			t.Fatal(err)
		}
		if g.Vertices() != vertices || changes != wantChanges || g.Weighted() != weighted {
			t.Fatalf("%+v: %d vertices, %+v, weighted %v; want %d, %+v, %v", options, g.Vertices(), changes, g.Weighted(), vertices, wantChanges, weighted)
		}
		if !maps.Equal(entriesOf(t, g), want) {
			t.Fatalf("%+v: the edges differ", options)
		}
	}
}

func drawBatches(t *rapid.T) []csr.Batch {
	end := rapid.Uint32Range(0, rapid.SampledFrom([]uint32{3, 20, 700, 70_000}).Draw(t, "last"))
	batches := make([]csr.Batch, rapid.IntRange(0, 4).Draw(t, "batches"))
	for i := range batches {
		n := rapid.IntRange(0, 60).Draw(t, "edges")
		for range n {
			batches[i].Edges = append(batches[i].Edges, csr.Edge{From: end.Draw(t, "from"), To: end.Draw(t, "to")})
		}
		if rapid.IntRange(0, 3).Draw(t, "weighted") == 0 {
			batches[i].Weights = rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1, 0.1, 0.7, 1e-200, 3e15}), n, n).Draw(t, "weights")
		}
	}
	return batches
}

func TestBuildAgreesWithAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		checkBuild(t, drawBatches(t), csr.Options{
			Vertices:   rapid.IntRange(0, 100).Draw(t, "vertices"),
			Directed:   rapid.Bool().Draw(t, "directed"),
			DropLoops:  rapid.Bool().Draw(t, "dropLoops"),
			Duplicates: csr.Duplicates(rapid.IntRange(0, 2).Draw(t, "duplicates")),
		}, 1, rapid.IntRange(2, 64).Draw(t, "threads"))
	})
}

func TestLargeBuildsAtAnyThreadCount(t *testing.T) {
	batch := testgraph.Planted(3000, 140_000, 20, 0.1, 1)
	for i := range batch.Edges {
		if i%9 == 0 {
			batch.Edges[i].From = 7 // a hub
		}
	}
	threads := testgraph.Sized([]int{1, 7}, []int{1, 2, 7, 64})
	checkBuild(t, []csr.Batch{batch}, csr.Options{}, threads...)
	checkBuild(t, []csr.Batch{testgraph.WithWeights(batch, 2), testgraph.Torus(200)}, csr.Options{}, threads...)
	checkBuild(t, []csr.Batch{testgraph.Planted(200_000, 140_000, 9, 1, 3)}, csr.Options{Directed: true, DropLoops: true}, 3)
}

func TestUndirectedAddsOppositeArcs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		directed, _, err := csr.Build(context.Background(), drawBatches(t), csr.Options{Directed: true, Names: csr.NumberedFrom(5)})
		if err != nil {
			t.Fatal(err)
		}
		want := map[csr.Edge]float64{}
		for arc, weight := range entriesOf(t, directed) {
			if want[arc] += weight; arc.From != arc.To {
				want[csr.Edge{From: arc.To, To: arc.From}] += weight
			}
		}
		g, err := directed.Undirected(context.Background(), rapid.IntRange(1, 8).Draw(t, "threads"))
		if err != nil {
			t.Fatal(err)
		}
		if g.Directed() || g.Vertices() != directed.Vertices() || g.Vertices() > 0 && g.Name(0) != "5" || !maps.Equal(entriesOf(t, g), want) {
			t.Fatalf("edges %v, want %v", entriesOf(t, g), want)
		}
	})
}

func TestBuildRefusesBadInput(t *testing.T) {
	edges := []csr.Edge{{From: 0, To: 1}, {From: 1, To: 0}}
	for _, test := range []struct {
		batch   csr.Batch
		options csr.Options
		want    string
	}{
		{csr.Batch{Edges: edges, Weights: []float64{1}}, csr.Options{}, "2 edges have 1 weights"},
		{csr.Batch{Edges: edges, Weights: []float64{1, -1}}, csr.Options{}, "edge 1-0 weighs -1"},
		{csr.Batch{Edges: edges, Weights: []float64{math.NaN(), 1}}, csr.Options{}, "weighs NaN"},
		{csr.Batch{Edges: edges, Weights: []float64{math.Inf(1), 1}}, csr.Options{}, "weighs +Inf"},
		{csr.Batch{Edges: edges, Weights: []float64{1e308, 1e308}}, csr.Options{}, "add up to infinity"},
		{csr.Batch{Edges: []csr.Edge{{To: math.MaxUint32}}}, csr.Options{}, "more than the limit"},
		{csr.Batch{Edges: edges}, csr.Options{Names: csr.TextNames([]string{"a"})}, "only 1 names"},
		{csr.Batch{Edges: edges}, csr.Options{Sides: []uint8{0}}, "only 1 sides"},
		{csr.Batch{Edges: edges}, csr.Options{Sides: []uint8{0, 2}}, "on side 2"},
	} {
		if _, _, err := csr.Build(t.Context(), []csr.Batch{test.batch}, test.options); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("error %v, want %q", err, test.want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := csr.Build(ctx, []csr.Batch{{Edges: edges}}, csr.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

// BenchmarkBuild shows that allocations do not grow with the graph.
func BenchmarkBuild(b *testing.B) {
	for _, edges := range []int{400_000, 4_000_000} {
		plain := testgraph.Planted(edges/10, edges, 1000, 0.2, 1)
		for _, batch := range []csr.Batch{plain, testgraph.WithWeights(plain, 2)} {
			b.Run(fmt.Sprintf("edges=%d/weighted=%v", edges, batch.Weights != nil), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					testgraph.Build(b, batch, csr.Options{})
				}
			})
		}
	}
}

func TestUnknownDuplicatesAreRefused(t *testing.T) {
	for _, way := range []csr.Duplicates{-1, 3} {
		if _, _, err := csr.Build(t.Context(), nil, csr.Options{Duplicates: way}); err == nil || !strings.Contains(err.Error(), "duplicates") {
			t.Errorf("way %d: got %v", way, err)
		}
	}
}
