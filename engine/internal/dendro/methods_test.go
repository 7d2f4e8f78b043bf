package dendro_test

// One set of rules for every method that returns a dendrogram.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/cnm"
	"github.com/plouvain/plouvain/engine/girvannewman"
	"github.com/plouvain/plouvain/engine/linkage"
	"github.com/plouvain/plouvain/engine/spectral"
	"github.com/plouvain/plouvain/engine/walktrap"
	"github.com/plouvain/plouvain/engine/wuhuberman"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

type method struct {
	name     string
	cluster  func(ctx context.Context, g *csr.Graph, threads int) (*partition.Dendrogram, error)
	estimate func(*csr.Graph) time.Duration
	side     int // of the largest torus that it handles in a moment
}

var methods = []method{
	{"walktrap", func(ctx context.Context, g *csr.Graph, threads int) (*partition.Dendrogram, error) {
		return walktrap.Cluster(ctx, g, walktrap.Options{Threads: threads})
	}, func(g *csr.Graph) time.Duration { return walktrap.Estimate(g, walktrap.Options{Threads: 2}) }, 100},
	{"cnm", func(ctx context.Context, g *csr.Graph, threads int) (*partition.Dendrogram, error) {
		return cnm.Cluster(ctx, g, cnm.Options{Threads: threads})
	}, func(g *csr.Graph) time.Duration { return cnm.Estimate(g, cnm.Options{}) }, 100},
	{"balanced", func(ctx context.Context, g *csr.Graph, threads int) (*partition.Dendrogram, error) {
		return cnm.Cluster(ctx, g, cnm.Options{Balanced: true, Threads: threads})
	}, func(g *csr.Graph) time.Duration { return cnm.Estimate(g, cnm.Options{Balanced: true}) }, 100},
	{"girvan-newman", func(ctx context.Context, g *csr.Graph, threads int) (*partition.Dendrogram, error) {
		return girvannewman.Cluster(ctx, g, girvannewman.Options{Threads: threads})
	}, func(g *csr.Graph) time.Duration { return girvannewman.Estimate(g, girvannewman.Options{Threads: 2}) }, 14},
	{"spectral", func(ctx context.Context, g *csr.Graph, threads int) (*partition.Dendrogram, error) {
		return spectral.Cluster(ctx, g, spectral.Options{Threads: threads})
	}, func(g *csr.Graph) time.Duration { return spectral.Estimate(g, spectral.Options{Threads: 2}) }, 100},
	{"wu-huberman", func(ctx context.Context, g *csr.Graph, threads int) (*partition.Dendrogram, error) {
		return wuhuberman.Cluster(ctx, g, wuhuberman.Options{Threads: threads})
	}, func(g *csr.Graph) time.Duration { return wuhuberman.Estimate(g, wuhuberman.Options{Threads: 2}) }, 48},
	{"linkage", func(ctx context.Context, g *csr.Graph, threads int) (*partition.Dendrogram, error) {
		return linkage.Cluster(ctx, g, linkage.Options{Threads: threads})
	}, func(g *csr.Graph) time.Duration { return linkage.Estimate(g, linkage.Options{Threads: 2}) }, 20},
}

func forEachMethod(t *testing.T, test func(*testing.T, method)) {
	for _, m := range methods {
		t.Run(m.name, func(t *testing.T) { test(t, m) })
	}
}

func (m method) run(tb testing.TB, g *csr.Graph, threads int) *partition.Dendrogram {
	tb.Helper()
	d, err := m.cluster(tb.Context(), g, threads)
	if err != nil {
		tb.Fatal(err)
	}
	return d
}

// best returns the best cut and its modularity.
func best(tb testing.TB, d *partition.Dendrogram, g *csr.Graph) (partition.Partition, float64) {
	tb.Helper()
	p, err := d.BestCut(tb.Context(), g, 0)
	if err != nil {
		tb.Fatal(err)
	}
	q, err := partition.Quality{}.Score(tb.Context(), g, p, 1)
	if err != nil {
		tb.Fatal(err)
	}
	return p, q
}

func barbellTimes(weight string) string {
	return strings.ReplaceAll(testgraph.Barbell+" ", " ", ":"+weight+" ")
}

func TestKnownAnswers(t *testing.T) {
	triangles, none := partition.Partition{0, 0, 0, 1, 1, 1}, math.NaN()
	cases := []struct {
		name, edges      string
		vertices, merges int
		want             partition.Partition
		modularity       float64
	}{
		{"barbell", testgraph.Barbell, 0, 5, triangles, 5. / 14},
		{"two triangles", testgraph.Triangles, 0, 4, triangles, 1. / 2},
		{"self-loop", testgraph.Barbell + " 0-0", 0, 5, triangles, 47. / 128},
		{"tiny weights", barbellTimes("1e-200"), 0, 5, triangles, 5. / 14},
		{"denormal weights", barbellTimes("5e-324"), 0, 5, triangles, 5. / 14},
		{"huge weights", barbellTimes("1e200"), 0, 5, triangles, 5. / 14},
		{"largest weights", barbellTimes("1.7e308"), 0, 5, triangles, 5. / 14},
		{"both extremes", strings.Replace(barbellTimes("1e200"), "2-3:1e200", "2-3:1e-200", 1), 0, 5, triangles, 1. / 2},
		{"weighted", strings.Replace(barbellTimes("3"), "2-3:3", "2-3:1", 1), 0, 5, triangles, 17. / 38},
		{"bridge of no weight", testgraph.Triangles + " 2-3:0", 0, 4, triangles, 1. / 2},
		{"weight is strength", "0-1:9 1-2:1 2-3:9 3-0:1", 0, 3, partition.Partition{0, 0, 1, 1}, 2. / 5},
		{"strength the other way", "0-1:1 1-2:9 2-3:1 3-0:9", 0, 3, partition.Partition{0, 1, 1, 0}, 2. / 5},
		{"isolated vertices", testgraph.Barbell, 8, 5, partition.Partition{0, 0, 0, 1, 1, 1, 2, 3}, 5. / 14},
		{"forest", "0-1 0-2 1-2 3-4", 6, 3, partition.Partition{0, 0, 0, 1, 1, 2}, 3. / 8},
		{"one edge", "0-1", 0, 1, partition.Partition{0, 0}, 0},
		{"only self-loops", "0-0 1-1", 0, 0, partition.Partition{0, 1}, 1. / 2},
		{"no weight at all", "0-1:0", 0, 0, partition.Partition{0, 1}, none},
		{"no vertices", "", 0, 0, partition.Partition{}, none},
	}
	forEachMethod(t, func(t *testing.T, m method) {
		for _, c := range cases {
			g := testgraph.Parse(t, c.edges, csr.Options{Vertices: c.vertices})
			d := m.run(t, g, 2)
			p, q := best(t, d, g)
			if len(d.Merges) != c.merges || !slices.Equal(p, c.want) || math.Abs(q-c.modularity) > 1e-12 {
				t.Errorf("%s: %d merges, %v, Q = %v; want %d, %v, %v", c.name, len(d.Merges), p, q, c.merges, c.want, c.modularity)
			}
			if estimate := m.estimate(g); estimate < 0 || estimate > time.Second {
				t.Errorf("%s: estimated at %v", c.name, estimate)
			}
		}
	})
}

func TestTiesOnCycles(t *testing.T) {
	forEachMethod(t, func(t *testing.T, m method) {
		for n, optimum := range map[int]float64{5: 2. / 25, 6: 1. / 6} {
			var edges strings.Builder
			for v := range n {
				fmt.Fprintf(&edges, "%d-%d:0.1 ", v, (v+1)%n)
			}
			g := testgraph.Parse(t, edges.String(), csr.Options{})
			if _, q := best(t, m.run(t, g, 2), g); math.Abs(q-optimum) > 1e-12 {
				t.Errorf("cycle of %d: Q = %v, want %v", n, q, optimum)
			}
		}
	})
}

func TestForestHasNoCutBelowItsTrees(t *testing.T) {
	g := testgraph.Parse(t, "0-1 0-2 1-2 3-4", csr.Options{Vertices: 6})
	forEachMethod(t, func(t *testing.T, m method) {
		if _, err := m.run(t, g, 1).Cut(2); err == nil || !strings.Contains(err.Error(), "fewest possible is 3") {
			t.Errorf("a cut into 2 gave %v", err)
		}
	})
}

func TestDirectedGraphsAreRefused(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Barbell, csr.Options{Directed: true})
	forEachMethod(t, func(t *testing.T, m method) {
		m.estimate(g)
		if _, err := m.cluster(t.Context(), g, 1); err == nil || !strings.Contains(err.Error(), "undirected") {
			t.Errorf("got %v", err)
		}
	})
}

func TestSameResultAtAnyThreadCount(t *testing.T) {
	counts := []int{2, 7, 16}
	if testing.Short() || !testgraph.Large() {
		counts = []int{7}
	}
	forEachMethod(t, func(t *testing.T, m method) {
		n := 10 * m.side
		for _, batch := range []csr.Batch{testgraph.Torus(m.side), testgraph.WithWeights(testgraph.Planted(n, 2*n, 5, 0.2, 1), 2)} {
			g := testgraph.Build(t, batch, csr.Options{})
			want := m.run(t, g, 1)
			for _, threads := range counts {
				if !reflect.DeepEqual(m.run(t, g, threads), want) {
					t.Errorf("%d threads give another dendrogram than 1", threads)
				}
			}
		}
	})
}

// Weights that span hundreds of orders of magnitude must still give a whole forest.
func TestWildWeights(t *testing.T) {
	forEachMethod(t, func(t *testing.T, m method) {
		for seed := range uint64(40) {
			batch := testgraph.WithWeights(testgraph.Planted(30, 60, 3, 0.3, seed), seed)
			for i, weight := range batch.Weights {
				batch.Weights[i] = math.Pow(10, (weight-1.6)*float64(5*seed))
			}
			g := testgraph.Build(t, batch, csr.Options{})
			d := m.run(t, g, 1)
			roots, err := d.Cut(d.Vertices - len(d.Merges))
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			for _, edge := range batch.Edges {
				if roots[edge.From] != roots[edge.To] {
					t.Fatalf("seed %d: %v joins two trees", seed, edge)
				}
			}
			if _, q := best(t, d, g); !(q > -1e-12) {
				t.Errorf("seed %d: Q = %v", seed, q)
			}
		}
	})
}

// countdown is a context that is cancelled once it has been asked so many times.
type countdown struct {
	context.Context
	left atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellationAtEveryStage(t *testing.T) {
	g := testgraph.Build(t, testgraph.Torus(10), csr.Options{})
	forEachMethod(t, func(t *testing.T, m method) {
		ctx := &countdown{Context: t.Context()}
		ctx.left.Store(math.MaxInt64)
		if _, err := m.cluster(ctx, g, 2); err != nil {
			t.Fatal(err)
		}
		checks := math.MaxInt64 - ctx.left.Load()
		for tenth := range int64(10) {
			ctx.left.Store(checks * tenth / 10)
			if d, err := m.cluster(ctx, g, 2); d != nil || !errors.Is(err, context.Canceled) {
				t.Errorf("cancelled after %d tenths: %v", tenth, err)
			}
		}
	})
}
