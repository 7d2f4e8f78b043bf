package engine

// Paths that only large levels take: looking ahead where neighbours are far apart,
// leaving islands behind, hashed tables, frozen volumes and the vector unit.

import (
	"runtime"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/simd"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

// archipelago has a scattered mainland whose vertex 0 is a hub, then pairs that
// become islands on the second level, then islands, half of them with a self-loop.
func archipelago(t *testing.T, directed bool) *csr.Graph {
	const mainland, paired, n = 20_000, 54_000, 60_000
	batch := testgraph.Planted(mainland, 2*mainland, 40, 0.1, 3)
	add := func(from, to uint32) { batch.Edges = append(batch.Edges, csr.Edge{From: from, To: to}) }
	for v := uint32(1); v < mainland; v += 16 {
		add(0, v)
	}
	for v := uint32(mainland); v < (mainland+paired)/2; v++ {
		add(v, v+(paired-mainland)/2)
	}
	for v := uint32(paired); v < n; v += 2 {
		add(v, v)
	}
	g := testgraph.Build(t, testgraph.WithWeights(batch, 3), csr.Options{Vertices: n, Directed: directed})
	return g
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("needs a large graph")
	}
}

func labelled(n int, label func(v int) int) partition.Partition {
	p := make(partition.Partition, n)
	for v := range p {
		p[v] = uint32(label(v))
	}
	return p
}

func constantPotts(resolution float64) partition.Quality {
	return partition.Quality{Function: partition.CPM, Resolution: resolution}
}

// One worker has a dense table here; sixteen hash, and borrow a table for the hub.
func TestScatteredLevelsWithIslands(t *testing.T) {
	g := archipelago(t, false)
	junk := labelled(g.Vertices(), func(v int) int { return v % 1001 })
	for _, c := range []struct {
		name    string
		graph   *csr.Graph
		options Options
		short   bool
	}{
		{"louvain", g, Options{}, false},
		{"leiden with a limit", g, Options{Method: Leiden, Effort: Fast, Iterations: 1, MaxSize: 20}, true},
		{"leiden from junk", g, Options{Method: Leiden, Initial: junk}, false},
		{"cpm", g, Options{Quality: constantPotts(0.1)}, false},
		{"directed", archipelago(t, true), Options{}, false},
	} {
		if !c.short && (testing.Short() || !testgraph.Large() && c.name != "louvain") {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			options := c.options
			options.Threads = 16
			result, score := checked(t, c.graph, options)
			if testing.Short() {
				return
			}
			wantNested(t, c.graph, options, result, must(result.Hierarchy(t.Context())))
			options.Schedule = Colour
			many, want := checked(t, c.graph, options)
			wantClose(t, "quality under chunks", score, want, 0.02)
			options.Threads = 1
			if one := must(Detect(t.Context(), c.graph, options)); !slices.Equal(one.Communities, many.Communities) {
				t.Error("16 threads differ from one")
			}
		})
	}
}

func TestBestWithIslandsRepeats(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	g := testgraph.Build(t, testgraph.Planted(18_000, 6_000, 40, 0.1, 5), csr.Options{Vertices: 18_000})
	options := Options{Effort: Best, Rounds: 1, Schedule: Colour, MaxSize: 9, Threads: 1}
	one, _ := checked(t, g, options)
	options.Threads = 3
	if many, _ := checked(t, g, options); !slices.Equal(many.Communities, one.Communities) {
		t.Error("3 threads differ from one")
	}
}

// The first level contracts to one without vertices.
func TestOnlyIslands(t *testing.T) {
	skipIfShort(t)
	const n = 1 << 14
	g := testgraph.Build(t, csr.Batch{}, csr.Options{Vertices: n})
	for _, options := range parallelModes {
		options.Initial = make(partition.Partition, n)
		if result, _ := checked(t, g, options); result.Communities.Count() != n {
			t.Errorf("%s: %d communities, want %d", modeName(options), result.Communities.Count(), n)
		}
	}
}

func TestIslandsDoNotChangeTheSequentialResult(t *testing.T) {
	const n = 500
	batch, options := testgraph.Planted(n, 3*n, 10, 0.3, 1), Options{Schedule: Sequential}
	want, _ := checked(t, testgraph.Build(t, batch, csr.Options{Vertices: n}), options)
	got, _ := checked(t, testgraph.Build(t, batch, csr.Options{Vertices: 40 * n}), options)
	if !slices.Equal(got.Communities[:n], want.Communities) {
		t.Error("isolated vertices changed the communities of the others")
	}
}

// Above policy.LargeGraph sweeps stop early, and a first level of this size hashes its short rows.
func TestHastySweepsFindPlantedGroups(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	const n, groups = 140_000, 2_000
	g := testgraph.Build(t, testgraph.Planted(n, 4*n, groups, 0.1, 9), csr.Options{Vertices: n})
	planted := must(partition.Quality{}.Score(t.Context(), g, labelled(n, func(v int) int { return v % groups }), 1))
	for _, options := range []Options{{Threads: 2}, {Threads: 2, Schedule: Colour}} {
		result, score := checked(t, g, options)
		wantNested(t, g, options, result, must(result.Hierarchy(t.Context())))
		if score < planted-0.005 {
			t.Errorf("%s: quality %.4f, and the planted groups have %.4f", modeName(options), score, planted)
		}
	}
}

// A slab has its neighbours far apart, and each vertex beside the next. If moves were
// held back there, communities would grow as strings.
func TestAMeshLosesNothingOnTwoThreads(t *testing.T) {
	skipIfShort(t)
	const side, layers = 130, 6
	var slab csr.Batch
	for v := range uint32(side * side * layers) {
		for _, step := range []uint32{1, side, side * side} {
			if v/step%side > 0 {
				slab.Edges = append(slab.Edges, csr.Edge{From: v, To: v - step})
			}
		}
	}
	g := testgraph.Build(t, slab, csr.Options{})
	_, alone := checked(t, g, Options{Threads: 1})
	if _, score := checked(t, g, Options{Threads: 2}); score < alone-0.004 {
		t.Errorf("quality %.4f on two threads, %.4f on one", score, alone)
	}
}

// Beside the heavy edge every penalty is tiny, but the light one does not repay its own.
func TestALightEdgeMustRepayItsPenalty(t *testing.T) {
	g := must(csr.FromEdges([]csr.Edge{{From: 0, To: 1}, {From: 2, To: 3}}, []float64{1, 1e6}))
	for _, options := range allModes() {
		options.Quality = constantPotts(2)
		if result, _ := checked(t, g, options); !slices.Equal(result.Communities, partition.Partition{1, 2, 0, 0}) {
			t.Errorf("%s: got %v, want only the heavy edge merged", modeName(options), result.Communities)
		}
	}
}

// igraph 0.10.2 finds 0.9629 here with Louvain, and 0.9667 with Leiden.
func TestALargeMeshFallsIntoMoreThanPairs(t *testing.T) {
	skipIfShort(t)
	g := testgraph.Build(t, testgraph.Torus(500), csr.Options{})
	if result, score := checked(t, g, Options{Threads: 1}); score < 0.9667-0.002 || result.Levels[1].Vertices > g.Vertices()/3 {
		t.Errorf("quality %.4f, and %d vertices on the second level", score, result.Levels[1].Vertices)
	}
}

// At 0.1 the hub is best off with nine or ten leaves, and singletons score 0. Leaves
// that all see the same stale volume must not all join it.
func TestLeavesDoNotFloodAHub(t *testing.T) {
	skipIfShort(t)
	var star csr.Batch
	for v := uint32(1); v < 20_000; v++ {
		star.Edges = append(star.Edges, csr.Edge{To: v})
	}
	g := testgraph.Build(t, star, csr.Options{})
	for _, options := range []Options{{Threads: 2}, {Threads: 1, Schedule: Colour}} {
		options.Quality = constantPotts(0.1)
		if result, score := checked(t, g, options); score < 0 {
			t.Errorf("%s: quality %.4f with %d vertices at the hub", modeName(options), score, result.Communities.Sizes()[0])
		}
	}
}

// All edges lie in one chunk, which the sample of a sweep will mostly miss.
func TestWarmStartBeyondTheSample(t *testing.T) {
	skipIfShort(t)
	const n = 80_000
	g := testgraph.Build(t, testgraph.Ring(5, 10), csr.Options{Vertices: n})
	for seed := range testgraph.Sized[uint64](1, 2) {
		options := Options{Threads: 1, Seed: seed, Initial: labelled(n, func(v int) int { return v })}
		if _, score := checked(t, g, options); score < 0.8 {
			t.Errorf("seed %d: quality %.4f from singletons, want the cliques", seed, score)
		}
	}
}

// Consensus keeps a partition for each run, and promises 8 bytes a vertex.
func TestAPartitionHoldsLittleMemory(t *testing.T) {
	skipIfShort(t)
	const n, runs = 1 << 15, 4
	g := testgraph.Build(t, csr.Batch{}, csr.Options{Vertices: n})
	before := liveBytes()
	partitions := must(detectEach(t.Context(), g, runs, Options{Threads: 1}))
	if each := (liveBytes() - before) / (runs * n); each > 8 {
		t.Errorf("a partition holds %d bytes a vertex", each)
	}
	runtime.KeepAlive(partitions)
	runtime.KeepAlive(g)
}

func TestVectorUnitChangesNoResult(t *testing.T) {
	if !simd.Available {
		t.Skip("no vector unit here")
	}
	modes := testgraph.Sized([]Options{{}, {Schedule: Colour, Effort: Fast}}, append(allModes(), Options{MaxSize: 50}))
	modes = append(modes, Options{Quality: constantPotts(0.01)})
	for _, weighted := range []bool{false, true} {
		g := largeGraph(t, weighted, csr.Options{})
		for _, options := range modes {
			options.Threads, options.Rounds = 1, min(options.Rounds, 1)
			simd.Available = false
			portable := must(Detect(t.Context(), g, options)).Communities
			simd.Available = true
			if !slices.Equal(must(Detect(t.Context(), g, options)).Communities, portable) {
				t.Errorf("%s, weighted %v: the results differ", modeName(options), weighted)
			}
		}
	}
}
