package distributed

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/internal/unionfind"
	"github.com/plouvain/plouvain/partition"
)

// detect returns the result of some ranks in one process, with the communities of all of them.
func detect(t *testing.T, g *csr.Graph, ranks int, options Options) *Result {
	t.Helper()
	return onRanks(t, ranks, func(w *collective.World) (*Result, error) {
		return Detect(t.Context(), w, collective.Cut(w, g), options)
	})
}

func onRanks(t *testing.T, ranks int, job func(*collective.World) (*Result, error)) *Result {
	t.Helper()
	results := make([]*Result, ranks)
	err := collective.InProcess(ranks, func(w *collective.World) (err error) {
		results[w.Rank()], err = job(w)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	whole := results[0]
	for rank, r := range results[1:] {
		if summary(r) != summary(whole) {
			t.Fatalf("rank %d has %s, and rank 0 %s", rank+1, summary(r), summary(whole))
		}
		whole.Communities = append(whole.Communities, r.Communities...)
	}
	return whole
}

// summary is all of a result but its communities and its times.
func summary(r *Result) string {
	text := fmt.Sprint(r.Count, r.Quality)
	for _, level := range r.Levels {
		text += fmt.Sprintf(" %d:%d", level.Vertices, level.Sweeps)
	}
	return text
}

func checkSame(t *testing.T, got, want *Result) {
	t.Helper()
	if summary(got) != summary(want) || !slices.Equal(got.Communities, want.Communities) {
		t.Errorf("several ranks give %s, and one gives %s", summary(got), summary(want))
	}
}

func scoreOf(t *testing.T, g *csr.Graph, communities partition.Partition, resolution float64) float64 {
	t.Helper()
	score, err := partition.Quality{Resolution: resolution}.Score(t.Context(), g, communities, 1)
	if err != nil {
		t.Fatal(err)
	}
	return score
}

// checkPromises holds a result to a count of its own, and to the serial score.
func checkPromises(t *testing.T, g *csr.Graph, r *Result, resolution float64) {
	t.Helper()
	communities := partition.Partition(r.Communities)
	if !slices.Equal(communities, partition.FromLabels(r.Communities)) || communities.Count() != r.Count {
		t.Errorf("the %d communities are not canonical", r.Count)
	}
	forest, pieces := unionfind.New(g.Vertices()), g.Vertices()
	for v := range g.Vertices() {
		row, _ := g.Row(v)
		for _, u := range row {
			if communities[u] == communities[v] && forest.Link(u, uint32(v)) {
				pieces--
			}
		}
	}
	if pieces != r.Count {
		t.Errorf("%d communities are in %d pieces", r.Count, pieces)
	}
	if want := scoreOf(t, g, communities, resolution); math.Abs(r.Quality-want) > 1e-9 || math.IsNaN(r.Quality) != math.IsNaN(want) {
		t.Errorf("the result claims a quality of %v, and has %v", r.Quality, want)
	}
}

func withHubs(batch csr.Batch, vertices int) csr.Batch {
	for v := range uint32(vertices) {
		batch.Edges = append(batch.Edges, csr.Edge{From: 7, To: v}, csr.Edge{From: uint32(vertices / 2), To: v / 2})
	}
	return batch
}

func reweighted(batch csr.Batch, weight func(i int) float64) csr.Batch {
	batch.Weights = make([]float64, len(batch.Edges))
	for i := range batch.Weights {
		batch.Weights[i] = weight(i)
	}
	return batch
}

func path(vertices int) (batch csr.Batch) {
	const stride = 389 // scatters the path over the ranks
	for i := 1; i < vertices; i++ {
		batch.Edges = append(batch.Edges, csr.Edge{From: uint32((i - 1) * stride % vertices), To: uint32(i * stride % vertices)})
	}
	return batch
}

func TestASeedGivesOneResultOnAnyRanksAndThreads(t *testing.T) {
	n := testgraph.Sized(400, 1500)
	planted := func() csr.Batch { return testgraph.Planted(n, 4*n, 12, 0.3, 1) } // with some self-loops
	for i, c := range []struct {
		name       string
		batch      csr.Batch
		vertices   int
		resolution float64
	}{
		{name: "planted", batch: planted()},
		{name: "real weights", batch: testgraph.WithWeights(planted(), 2)},
		{name: "weights in sixths", batch: reweighted(planted(), func(i int) float64 { return float64(2+i%7) / 6 })},
		{name: "weights far apart", batch: reweighted(planted(), func(i int) float64 { return math.Pow(1e20, float64(i%31-15)) })},
		{name: "hubs", batch: withHubs(testgraph.Planted(2500, 5000, 500, 0.1, 3), 2500)},
		{name: "isolated vertices and small components", batch: testgraph.Planted(2000, 900, 40, 0.1, 4), vertices: 3000},
		{name: "ties everywhere", batch: testgraph.Torus(30)},
		{name: "scattered path", batch: path(1000)},
		{name: "low resolution", batch: planted(), resolution: 0.2},
		{name: "high resolution", batch: planted(), resolution: 30},
	} {
		t.Run(c.name, func(t *testing.T) {
			if testing.Short() && i > 1 {
				t.Skip("two graphs show any race")
			}
			if i > 1 && c.name != "hubs" {
				testgraph.SkipUnlessLarge(t)
			}
			g := testgraph.Build(t, c.batch, csr.Options{Vertices: c.vertices})
			for _, run := range []struct{ ranks, threads, oneRankCost int }{
				{2, 3, 1},                             // all levels lie across the ranks
				{testgraph.Sized(3, 5), 1, g.Edges()}, // the first few do
			} {
				options := Options{Resolution: c.resolution, Seed: 5, Threads: 1, oneRankCost: run.oneRankCost}
				want := detect(t, g, 1, options)
				checkPromises(t, g, want, c.resolution)
				options.Threads = run.threads
				checkSame(t, detect(t, g, run.ranks, options), want)
			}
		})
	}
}

// Beyond 64 ranks, several share a bit of an audience.
func TestMoreRanksThanAnAudienceHasBits(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	g := testgraph.Build(t, testgraph.Planted(300, 900, 10, 0.1, 1), csr.Options{})
	options := Options{Threads: 1, oneRankCost: 1500}
	checkSame(t, detect(t, g, 67, options), detect(t, g, 1, options))
}

func TestAGraphThatFitsOneRankGetsTheResultOfOneProcess(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	for _, batch := range []csr.Batch{testgraph.Planted(3000, 20000, 30, 0.6, 1), testgraph.WithWeights(testgraph.Torus(30), 1)} {
		g := testgraph.Build(t, batch, csr.Options{})
		single, err := engine.Detect(t.Context(), g, engine.Options{Schedule: engine.Colour, Seed: 3})
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(detect(t, g, 3, Options{Seed: 3, Threads: 1}).Communities, single.Communities) {
			t.Error("the communities differ")
		}
	}
}

func TestMoreRanksThanVertices(t *testing.T) {
	for _, c := range []struct {
		edges    string
		vertices int
		want     []uint32
	}{
		{testgraph.Barbell, 0, []uint32{0, 0, 0, 1, 1, 1}},
		{"1-2:0.5 3-3:2", 5, []uint32{1, 0, 0, 2, 3}},
		{"0-0", 0, []uint32{0}},
		{"", 3, []uint32{0, 1, 2}},
		{"", 0, nil},
	} {
		g := testgraph.Parse(t, c.edges, csr.Options{Vertices: c.vertices})
		for _, oneRankCost := range []int{1, 0} {
			r := detect(t, g, 9, Options{Threads: 1, oneRankCost: oneRankCost})
			if checkPromises(t, g, r, 1); !slices.Equal(r.Communities, c.want) {
				t.Errorf("%q: got %v, want %v", c.edges, r.Communities, c.want)
			}
		}
	}
}

func TestTheScaleOfTheWeightsChangesNothing(t *testing.T) {
	var want []uint32
	for _, unit := range []float64{1, 0.1, 3e200} {
		g := testgraph.Build(t, reweighted(testgraph.Torus(testgraph.Sized(10, 20)), func(i int) float64 { return float64(2+i%3) * unit }), csr.Options{})
		got := detect(t, g, 3, Options{Threads: 1, oneRankCost: 1}).Communities
		if want == nil {
			want = got
		} else if !slices.Equal(got, want) {
			t.Errorf("weights in units of %v give other communities", unit)
		}
	}
}

func TestQualityIsThatOfOneProcess(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	for name, batch := range map[string]csr.Batch{
		"planted":  testgraph.Planted(8000, 50000, 40, 0.3, 1),
		"weighted": testgraph.WithWeights(testgraph.Planted(8000, 50000, 40, 0.3, 2), 2),
		"mesh":     testgraph.Torus(120),
	} {
		if name != "weighted" && !testgraph.Large() {
			continue
		}
		g := testgraph.Build(t, batch, csr.Options{})
		single, err := engine.Detect(t.Context(), g, engine.Options{Schedule: engine.Colour, Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		got, want := detect(t, g, 2, Options{Threads: 2, oneRankCost: g.Edges() / 2}), scoreOf(t, g, single.Communities, 1)
		if checkPromises(t, g, got, 1); got.Quality < want-0.003 {
			t.Errorf("%s: Q is %.4f, and %.4f in one process", name, got.Quality, want)
		}
	}
}

func TestErrors(t *testing.T) {
	g := testgraph.Build(t, testgraph.Torus(20), csr.Options{})
	run := func(ctx context.Context, options Options) error {
		return collective.InProcess(2, func(w *collective.World) error {
			_, err := Detect(ctx, w, collective.Cut(w, g), options)
			return err
		})
	}
	if err := run(t.Context(), Options{Resolution: -1}); err == nil {
		t.Error("a negative resolution was accepted")
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if err := run(ctx, Options{Progress: func(engine.Progress) { cancel() }, oneRankCost: 1}); !errors.Is(err, context.Canceled) {
		t.Errorf("a search that was cancelled in its first sweep returned %v", err)
	}
}
