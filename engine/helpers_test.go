package engine

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/ablation"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// parallelModes is every way to run that promises connected communities.
var parallelModes = []Options{
	{}, {Effort: Fast}, {Schedule: Colour}, {Method: Leiden}, {Method: Leiden, Schedule: Colour},
	{Method: Leiden, Effort: Fast, Iterations: UntilStable}, {Effort: Best, Rounds: 2, Schedule: Colour},
}

func allModes() []Options { return append([]Options{{Schedule: Sequential}}, parallelModes...) }

func modeName(o Options) string { return fmt.Sprint(o.Method, "/", o.Effort, "/", o.Schedule) }

// fataler is what testing.T and rapid.T have in common.
type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func wantClose(t fataler, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s = %.12g, want %.12g", what, got, want)
	}
}

// checked detects, and holds the result to every promise that Detect makes.
func checked(t *testing.T, g *csr.Graph, options Options) (*Result, float64) {
	t.Helper()
	result := must(Detect(t.Context(), g, options))
	return result, verify(t, g, options, result.Communities)
}

func verify(t fataler, g *csr.Graph, options Options, p partition.Partition) float64 {
	t.Helper()
	verdict := must(partition.Check(g, p, options.Quality))
	if verdict.Disconnected > 0 && options.Schedule != Sequential {
		t.Fatalf("%s: %d communities are disconnected", modeName(options), verdict.Disconnected)
	}
	for v, community := range partition.FromLabels(p) {
		if p[v] != community {
			t.Fatalf("%s: vertex %d is in %d, but in canonical form %d", modeName(options), v, p[v], community)
		}
	}
	if options.MaxSize > 0 && len(p) > 0 && p.Sizes()[0] > options.MaxSize {
		t.Fatalf("%s: a community has %d vertices, over the limit of %d", modeName(options), p.Sizes()[0], options.MaxSize)
	}
	return verdict.Quality
}

// drawProblem draws a small graph of any kind, and a quality function for it.
func drawProblem(t *testing.T, r *rapid.T) (*csr.Graph, partition.Quality) {
	batch, options, quality := drawInput(r)
	return testgraph.Build(t, batch, options), quality
}

func drawInput(r *rapid.T) (csr.Batch, csr.Options, partition.Quality) {
	n := rapid.IntRange(2, 40).Draw(r, "vertices")
	seed := rapid.Uint64().Draw(r, "seed")
	batch := testgraph.Planted(n, rapid.IntRange(1, 4*n).Draw(r, "edges"), min(3, n), 0.3, seed)
	if rapid.Bool().Draw(r, "weighted") {
		batch = testgraph.WithWeights(batch, seed)
	}
	options := csr.Options{Vertices: n, Directed: rapid.Bool().Draw(r, "directed"), Threads: 1}
	quality := partition.Quality{
		Function:   partition.Function(rapid.IntRange(0, 2).Draw(r, "function")),
		Resolution: rapid.SampledFrom([]float64{0.1, 0.5, 1, 3}).Draw(r, "resolution"),
	}
	if quality.Function == partition.Bipartite {
		options.Sides = make([]uint8, n)
		for v := range options.Sides {
			options.Sides[v] = uint8(v % 2)
		}
	}
	return batch, options, quality
}

func drawLabels(r *rapid.T, n int) []uint32 {
	return rapid.SliceOfN(rapid.Uint32Range(0, uint32(n-1)/2), n, n).Draw(r, "labels")
}

// withSolver runs job on a prepared solver.
func withSolver(tb testing.TB, g *csr.Graph, options Options, job func(*solver)) {
	tb.Helper()
	work := &level.Workspace{Seeds: random.New(options.Seed)}
	defer work.Free()
	undirected := must(g.Undirected(tb.Context(), 1))
	err := sched.Run(tb.Context(), options.Threads, func(team *sched.Team) error {
		work.Team = team
		job(newSolver(work, level.NewProblem(team, &work.Memory, g, undirected, options.spec(nil)), options, ablation.Choice{}))
		return nil
	})
	if err != nil {
		tb.Fatal(err)
	}
}

// largeGraph is big enough for several levels to take the parallel path. Vertex 0
// is a hub.
func largeGraph(tb testing.TB, weighted bool, options csr.Options) *csr.Graph {
	const n = 12_000
	batch := testgraph.Planted(n, 4*n, 40, 0.2, 7)
	for v := uint32(1); v < n; v += 4 {
		batch.Edges = append(batch.Edges, csr.Edge{To: v})
	}
	if weighted {
		batch = testgraph.WithWeights(batch, 7)
	}
	options.Vertices = n
	return testgraph.Build(tb, batch, options)
}
