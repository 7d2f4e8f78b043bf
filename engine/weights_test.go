package engine

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

// weightKinds are the weights that people have, each from a number in [0, 1).
var weightKinds = []func(x float64) float64{
	func(x float64) float64 { return math.Ceil(x*4) / 2 },          // halves
	func(x float64) float64 { return math.Ceil(x*10) / 10 },        // tenths
	func(x float64) float64 { return math.Ceil(1 / (x*x + 1e-6)) }, // counts
	func(x float64) float64 { return x },                           // probabilities
	func(x float64) float64 { return math.Pow(10, 12*x-6) },        // twelve orders of magnitude
}

func scaled(batch csr.Batch, factor float64) csr.Batch {
	batch.Weights = slices.Clone(batch.Weights)
	for i := range batch.Weights {
		batch.Weights[i] *= factor
	}
	return batch
}

// withComplements adds to each arc the opposite one, so that the two sum to a whole number.
func withComplements(batch csr.Batch) csr.Batch {
	for i, edge := range batch.Edges {
		batch.Edges = append(batch.Edges, csr.Edge{From: edge.To, To: edge.From})
		batch.Weights = append(batch.Weights, math.Ceil(batch.Weights[i])-batch.Weights[i])
	}
	return batch
}

func TestTheScaleOfWeightsChangesNothing(t *testing.T) {
	testgraph.Property(t, func(r *rapid.T) {
		batch, shape, quality := drawInput(r)
		kind, source := rapid.IntRange(0, len(weightKinds)-1).Draw(r, "kind"), random.New(rapid.Uint64().Draw(r, "weights"))
		batch.Weights = make([]float64, len(batch.Edges))
		for i := range batch.Weights {
			batch.Weights[i] = weightKinds[kind](source.Float64())
		}
		if shape.Directed && rapid.Bool().Draw(r, "complements") {
			batch = withComplements(batch)
		}
		modes := allModes()
		if !testgraph.Large() { // One mode is enough for an input, and the best effort takes longer than all the others.
			modes = slices.DeleteFunc(modes, func(o Options) bool { return o.Effort == Best })
			modes = []Options{rapid.SampledFrom(modes).Draw(r, "mode")}
		}
		for _, options := range modes {
			g := testgraph.Build(t, batch, shape)
			options.Quality, options.Threads, options.Rounds = quality, 1, min(options.Rounds, 1)
			want := must(Detect(t.Context(), g, options)).Communities
			score := verify(r, g, options, want)
			withSolver(t, g, options, func(s *solver) {
				wantClose(r, "the engine's own score", s.problem.Score(s.Quality(s.problem.Graph, want)), score, 1e-9*max(1, math.Abs(score)))
			})

			factor := rapid.SampledFrom([]float64{1e-100, 0.1, 1. / 3, 3, 10, 1e9}).Draw(r, "factor")
			if quality.Function == partition.CPM {
				options.Quality.Resolution *= factor
			}
			got := must(Detect(t.Context(), testgraph.Build(t, scaled(batch, factor), shape), options)).Communities
			if !slices.Equal(got, want) {
				r.Fatalf("%s: times %g gives %v, not %v", modeName(options), factor, got, want)
			}
		}
	})
}

func TestOppositeArcsThatSumToOne(t *testing.T) {
	barbell := []csr.Edge{{From: 0, To: 1}, {From: 0, To: 2}, {From: 1, To: 2}, {From: 3, To: 4}, {From: 3, To: 5}, {From: 4, To: 5}, {From: 2, To: 3}}
	for _, c := range []struct {
		edges        []csr.Edge
		weight, want float64
	}{{barbell, 0.5, 5. / 14}, {testgraph.Ring(6, 10).Edges, 0.7, 0.8375}, {testgraph.Ring(6, 10).Edges, 1 / math.Pi, 0.8375}} {
		batch := withComplements(csr.Batch{Edges: c.edges, Weights: slices.Repeat([]float64{c.weight}, len(c.edges))})
		for _, options := range allModes() {
			_, score := checked(t, testgraph.Build(t, batch, csr.Options{Directed: true}), options)
			wantClose(t, modeName(options), score, c.want, 1e-12)
		}
	}
}

// The last two vertices have an edge of their own, or the last a self-loop. The graph is
// large enough for the rules that save time.
func TestOneHugeWeightLeavesTheRestAlone(t *testing.T) {
	n := 60_000
	if testing.Short() || !testgraph.Large() {
		n = 3_000
	}
	detect := func(from int, weight float64, options Options) partition.Partition {
		batch := testgraph.WithWeights(testgraph.Planted(n, 9*n, n/100, 0.4, 1), 1)
		batch.Edges, batch.Weights = append(batch.Edges, csr.Edge{From: uint32(from), To: uint32(n + 1)}), append(batch.Weights, weight)
		options.Quality = constantPotts(0.05)
		return must(Detect(t.Context(), testgraph.Build(t, batch, csr.Options{}), options)).Communities[:n]
	}
	for _, options := range []Options{{Schedule: Colour}, {Schedule: Colour, Effort: Fast}} {
		want := detect(n, 1, options)
		for _, c := range []struct {
			from   int
			weight float64
		}{{n, 1e9}, {n, 1e300}, {n + 1, 1e12}} {
			if same := must(partition.Compare(t.Context(), want, detect(c.from, c.weight, options), 0)); same.ARI < 0.995 {
				t.Errorf("%s with a weight of %g: ARI %.4f with the partition without it", modeName(options), c.weight, same.ARI)
			}
		}
	}
}

// Separate cliques of heavy edges, a few or most of all edges, beside a graph of light ones.
func TestManyHugeWeightsLeaveTheRestAlone(t *testing.T) {
	skipIfShort(t)
	const n = 5_000
	light, quality := testgraph.Planted(n, 5*n, 100, 0.45, 3), constantPotts(0.05)
	rest := testgraph.Build(t, light, csr.Options{Vertices: n})
	score := func(cliques int, weight float64) float64 {
		heavy := testgraph.Ring(10, cliques)
		for i, edge := range heavy.Edges {
			heavy.Edges[i] = csr.Edge{From: n + edge.From, To: n + edge.From - edge.From%10 + edge.To%10}
		}
		heavy.Weights = slices.Repeat([]float64{weight}, len(heavy.Edges))
		g, _, err := csr.Build(t.Context(), []csr.Batch{light, heavy}, csr.Options{})
		if err != nil {
			t.Fatal(err)
		}
		p := must(Detect(t.Context(), g, Options{Quality: quality, Threads: 1})).Communities
		return must(quality.Score(t.Context(), rest, p[:n], 1))
	}
	want := score(300, 1)
	wantClose(t, "beside some heavy edges", score(300, 1e4), want, 0.006)
	wantClose(t, "beside mostly huge edges", score(6_000, 1e12), want, 0.03)
}
