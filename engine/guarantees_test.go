package engine

// What Leiden guarantees once it is stable, what fixed vertices do, and what a warm start does.

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

// wantNoGain tries every move of a vertex and every merge, and scores each with the serial checker.
func wantNoGain(t fataler, g *csr.Graph, quality partition.Quality, p partition.Partition) {
	base, count := must(partition.Check(g, p, quality)).Quality, uint32(p.Count())
	try := func(to uint32, moves func(v int) bool) {
		other := slices.Clone(p)
		for v := range other {
			if moves(v) {
				other[v] = to
			}
		}
		if q := must(partition.Check(g, other, quality)).Quality; q > base+1e-10*max(1, math.Abs(base)) {
			t.Fatalf("%v scores %g, and %v only %g", other, q, p, base)
		}
	}
	for to := range count + 1 {
		for mover := range p {
			try(to, func(v int) bool { return v == mover })
		}
		for from := range to {
			try(to, func(v int) bool { return p[v] == from })
		}
	}
}

func TestNothingGainsOnceStable(t *testing.T) {
	testgraph.Property(t, func(r *rapid.T) {
		g, quality := drawProblem(t, r)
		options := Options{Method: Leiden, Iterations: UntilStable, Quality: quality, Effort: Fast, Initial: drawLabels(r, g.Vertices())}
		wantNoGain(r, g, quality, must(Detect(t.Context(), g, options)).Communities)
	})
}

// gainersUnderCPM counts the vertices of an unweighted graph that gain by a move, and the
// pairs of communities that gain by a merge.
func gainersUnderCPM(g *csr.Graph, p partition.Partition, resolution float64) (vertices, pairs int) {
	const noise = 1e-9
	sizes, between := p.Sizes(), make(map[[2]uint32]float64)
	for v, own := range p {
		edgesTo := make(map[uint32]float64)
		neighbours, _ := g.Row(v)
		for _, u := range neighbours {
			edgesTo[p[u]]++
			between[[2]uint32{own, p[u]}]++
		}
		best := 0.0 // alone
		for community, edges := range edgesTo {
			if community != own {
				best = max(best, edges-resolution*float64(sizes[community]))
			}
		}
		vertices += level.OneIf(best > edgesTo[own]-resolution*float64(sizes[own]-1)+noise)
	}
	for pair, edges := range between {
		pairs += level.OneIf(pair[0] < pair[1] && edges > resolution*float64(sizes[pair[0]]*sizes[pair[1]])+noise)
	}
	return vertices, pairs
}

func TestNothingGainsOnceStableOnALargeGraph(t *testing.T) {
	check := func(t *testing.T, g *csr.Graph, schedule Schedule) {
		result, _ := checked(t, g, Options{Method: Leiden, Iterations: UntilStable, Schedule: schedule, Quality: constantPotts(0.1), Threads: 3})
		if vertices, pairs := gainersUnderCPM(g, result.Communities, 0.1); vertices+pairs > 0 {
			t.Errorf("%v: %d vertices gain by a move, and %d pairs by a merge", schedule, vertices, pairs)
		}
	}
	g := testgraph.Build(t, testgraph.Planted(4_000, 16_000, 100, 0.2, 1), csr.Options{})
	check(t, g, Chunks)
	testgraph.SkipUnlessLarge(t)
	check(t, largeGraph(t, false, csr.Options{}), Colour)
	t.Run("real", func(t *testing.T) { check(t, realGraph(t, "as-22july06.graph.gz"), Chunks) })
}

func TestFixedVerticesStay(t *testing.T) {
	testgraph.Property(t, func(r *rapid.T) {
		g, quality := drawProblem(t, r)
		options := rapid.SampledFrom(allModes()).Draw(r, "mode")
		options.Rounds = min(options.Rounds, testgraph.Sized(1, options.Rounds))
		options.Quality, options.Initial = quality, drawLabels(r, g.Vertices())
		options.Fixed = rapid.SliceOfN(rapid.Bool(), g.Vertices(), g.Vertices()).Draw(r, "fixed")
		result := must(Detect(t.Context(), g, options))
		agreed, _, err := Consensus(t.Context(), g, 2, options)
		if err != nil {
			r.Fatal(err)
		}
		for _, p := range []partition.Partition{result.Communities, agreed} {
			for v := range p {
				for u := range v {
					if options.Fixed[u] && options.Fixed[v] && (p[u] == p[v]) != (options.Initial[u] == options.Initial[v]) {
						r.Fatalf("%s: the fixed vertices %d and %d are wrongly together or apart in %v", modeName(options), u, v, p)
					}
				}
			}
		}
		if floor := must(partition.Check(g, options.Initial, quality)).Quality; must(partition.Check(g, result.Communities, quality)).Quality < floor-1e-9 {
			r.Fatalf("%s: the quality fell below the start's", modeName(options))
		}
		options.Schedule = Sequential // a community may be connected only through its fixed vertices
		wantNested(r, g, options, result, must(result.Hierarchy(t.Context())))
	})
}

func TestFreeVerticesGatherAroundFixedOnes(t *testing.T) {
	g := testgraph.Build(t, testgraph.Ring(5, 8), csr.Options{})
	options := Options{Initial: labelled(40, func(v int) int { return v }), Fixed: make([]bool, 40)}
	options.Initial[12], options.Fixed[2], options.Fixed[12] = 2, true, true
	want := labelled(40, func(v int) int { return []int{0, 1, 0, 2, 3, 4, 5, 6}[v/5] })
	if got := must(Detect(t.Context(), g, options)).Communities; !slices.Equal(got, want) {
		t.Errorf("got %v, want the first and third cliques together", got)
	}
}

// The last vertices have all gone to other groups, and one chunk holds them.
func TestWarmStartFindsChangesInOnePlace(t *testing.T) {
	n, seeds := 100_000, uint64(6)
	if testing.Short() || !testgraph.Large() {
		n, seeds = 10_000, 2
	}
	groups, changed := n/500, n/50
	g := testgraph.Build(t, testgraph.Planted(n, 8*n, groups, 0.1, 1), csr.Options{Vertices: n})
	stale := labelled(n, func(v int) int { return (v + level.OneIf(v >= n-changed)) % groups })
	_, fresh := checked(t, g, Options{})
	for seed := range seeds {
		p := must(Detect(t.Context(), g, Options{Initial: stale, Seed: seed})).Communities
		followed := 0
		for v := n - changed; v < n; v++ {
			followed += level.OneIf(p[v] == p[v%groups])
		}
		if score := must(partition.Quality{}.Score(t.Context(), g, p, 0)); score < fresh-0.002 || followed < changed*99/100 {
			t.Errorf("seed %d: %d of %d followed; quality %.4f, and %.4f afresh", seed, followed, changed, score, fresh)
		}
	}
}

// A hundredth of the edges make a group of vertices from all communities. Each still has more edges into its
// own community than into any other, so none moves.
func TestWarmStartFindsANewGroup(t *testing.T) {
	const n, groups, members = 30_000, 50, 200
	c := plantedCase("", n, 20, groups, 0.5)
	c.batch.Edges = append(c.batch.Edges, testgraph.Planted(members, n/10, 1, 0, 2).Edges...)
	want := labelled(n, func(v int) int { return max(v%groups, groups*level.OneIf(v < members)) })
	for _, shape := range testgraph.First(1, []csr.Options{{}, {Directed: true}}...) {
		g := testgraph.Build(t, c.batch, shape)
		for _, options := range testgraph.First(2, []Options{{}, {Schedule: Colour}, {Method: Leiden}, {MaxSize: 2 * n / groups}}...) {
			options.Initial, options.Threads = c.planted, 3
			score := func(p partition.Partition) float64 { return must(options.Quality.Score(t.Context(), g, p, 0)) }
			if _, got := checked(t, g, options); got < score(want)-0.0005 || score(want) < score(c.planted)+0.002 {
				t.Errorf("%s: quality %.4f from %.4f, and %.4f with the new group", modeName(options), got, score(c.planted), score(want))
			}
		}
	}
}

// The loosest vertices of a start that has no edge inside are all alike, and nearly every label may be in use.
func TestWarmStartFromPoorPartitions(t *testing.T) {
	n := testgraph.Sized(4_000, 20_000)
	g := testgraph.Build(t, testgraph.Planted(n, 4*n, 40, 0.2, 1), csr.Options{Vertices: n})
	for _, communities := range []int{1, 7, n / 2, n} {
		for _, options := range []Options{{}, {MaxSize: 2}, {Quality: constantPotts(0.9)}} {
			options.Initial = labelled(n, func(v int) int { return v % communities })
			if _, got := checked(t, g, options); options.MaxSize == 0 && got < must(options.Quality.Score(t.Context(), g, options.Initial, 0)) {
				t.Errorf("%d communities, %s: quality %.4f is below the start's", communities, modeName(options), got)
			}
		}
	}
}

func TestNilAndZeroGraphs(t *testing.T) {
	for _, g := range []*csr.Graph{nil, {}} {
		_, detectErr := Detect(t.Context(), g, Options{})
		_, _, consensusErr := Consensus(t.Context(), g, 2, Options{})
		_, scoreErr := partition.Quality{Function: partition.CPM}.Score(t.Context(), g, nil, 1)
		_, measureErr := partition.Measure(t.Context(), g, nil, 1)
		_, checkErr := partition.Check(g, nil, partition.Quality{})
		for i, err := range []error{detectErr, consensusErr, scoreErr, measureErr, checkErr} {
			if (g == nil) != (err != nil) || err != nil && err.Error() != "the graph is nil" {
				t.Errorf("call %d, graph %v: error %v", i, g, err)
			}
		}
		if _, err := NewTrace(t.Context(), g); err == nil {
			t.Errorf("a trace of the graph %v was accepted", g)
		}
	}
}

func TestAResultHoldsLittleMemory(t *testing.T) {
	skipIfShort(t)
	const n = 35_000
	runs := testgraph.Sized(2, 8)
	g := testgraph.Build(t, testgraph.Planted(n, 3*n, 100, 0.1, 1), csr.Options{Vertices: n, Directed: true})
	before := liveBytes()
	var results []*Result
	for range runs {
		results = append(results, must(Detect(t.Context(), g, Options{})))
	}
	if each := (liveBytes() - before) / (runs * n); each > 12 {
		t.Errorf("a result holds %d bytes a vertex", each)
	}
	runtime.KeepAlive(results)
}

func liveBytes() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func wantUsefulLevels(t *testing.T, g *csr.Graph, options Options, leastLevels int) {
	t.Helper()
	result := must(Detect(t.Context(), g, options))
	hierarchy := must(result.Hierarchy(t.Context()))
	wantNested(t, g, options, result, hierarchy)
	var counts []int
	for i, p := range hierarchy {
		sizes, lone, isolated := p.Sizes(), 0, 0
		for v, community := range p {
			isolated += level.OneIf(g.Degree(v) == 0)
			lone += level.OneIf(sizes[community] == 1 && g.Degree(v) > 0)
		}
		counts = append(counts, len(sizes)-isolated)
		if 50*lone >= counts[i] || i > 0 && 10*counts[i-1] < 11*counts[i] {
			t.Errorf("%s: levels of %v communities, the last with %d lone vertices", modeName(options), counts, lone)
		}
	}
	if t.Log(modeName(options), counts); len(counts) < leastLevels {
		t.Errorf("%s: only %d levels", modeName(options), len(counts))
	}
}

func TestLevelsAreNoCrumbs(t *testing.T) {
	for _, options := range testgraph.First(2, []Options{{}, {Method: Leiden}, {Schedule: Colour}}...) {
		wantUsefulLevels(t, largeGraph(t, true, csr.Options{}), options, 2)
		if testing.Short() {
			return
		}
		wantUsefulLevels(t, testgraph.Build(t, testgraph.Torus(150), csr.Options{}), options, 3)
		t.Run("real", func(t *testing.T) { wantUsefulLevels(t, realGraph(t, "com-dblp.ungraph.txt.gz"), options, 4) })
	}
}

func TestAnInterruptedBestEffortKeepsItsBestAroundFixedVertices(t *testing.T) {
	n := testgraph.Sized(120, 400)
	g := testgraph.Build(t, testgraph.Planted(n, 3*n, 8, 0.6, 1), csr.Options{Vertices: n})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var reported float64
	options := Options{Effort: Best, Rounds: 99, Initial: labelled(n, func(v int) int { return v }), Fixed: make([]bool, n)}
	options.Fixed[0], options.Progress = true, func(p Progress) {
		if reported = p.Quality; p.Round == 3 {
			cancel()
		}
	}
	result, err := Detect(ctx, g, options)
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v, want a cancellation", err)
	}
	wantClose(t, "quality", verify(t, g, options, result.Communities), reported, 1e-12)
}

// All edges are drawn anew, and their weights have a heavy tail. Moves from the old communities then leave many
// small ones, each around a heavy edge.
func TestWarmStartAfterMuchChange(t *testing.T) {
	const n = 20_000
	draw := func(seed uint64) *csr.Graph {
		batch, source := testgraph.Planted(n, 4*n, 40, 0.2, seed), rand.New(rand.NewPCG(seed, 0))
		for range batch.Edges {
			batch.Weights = append(batch.Weights, math.Exp(1.2*source.NormFloat64()))
		}
		return testgraph.Build(t, batch, csr.Options{Vertices: n})
	}
	before, after := draw(1), draw(2)
	for _, options := range testgraph.First(1, []Options{{Threads: 1}, {Schedule: Colour}, {Schedule: Colour, Method: Leiden}}...) {
		old, _ := checked(t, before, options)
		fresh, want := checked(t, after, options)
		options.Initial = old.Communities
		warm, got := checked(t, after, options)
		if got < want-0.002 || 4*warm.Communities.Count() > 5*fresh.Communities.Count() {
			t.Errorf("%s: %d communities of quality %.4f, and afresh %d of %.4f",
				modeName(options), warm.Communities.Count(), got, fresh.Communities.Count(), want)
		}
	}
}
