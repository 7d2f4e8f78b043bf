package local

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

func newFinder(tb testing.TB, g *csr.Graph, options Options) *Finder {
	tb.Helper()
	f, err := NewFinder(tb.Context(), g, options)
	if err != nil {
		tb.Fatal(err)
	}
	return f
}

func withWalk(t *testing.T, g *csr.Graph, seeds []uint32, job func(*walk)) {
	t.Helper()
	f := newFinder(t, g, Options{})
	if err := sched.Run(t.Context(), 1, func(team *sched.Team) error { job(newWalk(team, f, seeds)); return nil }); err != nil {
		t.Fatal(err)
	}
}

func TestSmallGraphs(t *testing.T) {
	for _, c := range []struct {
		edges       string
		directed    bool
		seeds, want []uint32
	}{
		{testgraph.Barbell, false, []uint32{2}, []uint32{0, 1, 2}},
		{testgraph.Barbell, true, []uint32{5, 4, 5}, []uint32{3, 4, 5}},
		{testgraph.Triangles + " 6-7 7-8 8-9 9-6 6-8 7-9", false, []uint32{0, 5}, []uint32{0, 1, 2, 3, 4, 5}},
		{"0-1:1e308 1-2:1e308 0-2:1e308 2-3:1e307 3-4:1e308 3-5:1e308 4-5:1e308", false, []uint32{0}, []uint32{0, 1, 2}},
		{"0-1:9 1-2:1 2-3:9 3-0:1", false, []uint32{0}, []uint32{0, 1}},
		{"0-1:1 1-2:9 2-3:1 3-0:9", false, []uint32{0}, []uint32{0, 3}},
		{"1-2", false, []uint32{0}, []uint32{0}},
		{"0-0 1-2", false, []uint32{0}, []uint32{0}},
	} {
		g := testgraph.Parse(t, c.edges, csr.Options{Directed: c.directed})
		if got, err := newFinder(t, g, Options{}).Communities(t.Context(), c.seeds); err != nil || !slices.Equal(got[0], c.want) {
			t.Errorf("%q from %v: got %v, %v; want %v", c.edges, c.seeds, got, err, c.want)
		}
	}
}

func TestAgreesWithNetworkx(t *testing.T) {
	type answer struct {
		Ranks, Conductances []float64
		Order               []uint32
	}
	g := testgraph.Build(t, testgraph.WithWeights(testgraph.Planted(200, 1500, 10, 0.15, 1), 1), csr.Options{DropLoops: true})
	want := testgraph.Oracle[answer](t, "networkx, scipy", "testdata/oracle.py", testgraph.List(g))
	minimum := 1 // the first prefix with both seeds
	for at := minimum; want.Conductances[at] <= rise*want.Conductances[minimum]; at++ {
		if want.Conductances[at] < want.Conductances[minimum] {
			minimum = at
		}
	}
	withWalk(t, g, []uint32{0, 1}, func(w *walk) {
		w.spread(1e-12)
		for _, v := range w.met {
			if rank := v.rank / (w.met[0].edges + w.met[1].edges); math.Abs(rank-want.Ranks[v.vertex]) > 1e-9 {
				t.Errorf("vertex %d has rank %v, want %v", v.vertex, rank, want.Ranks[v.vertex])
			}
		}
		if got := w.community(); !slices.Equal(got, slices.Sorted(slices.Values(want.Order[:minimum+1]))) {
			t.Errorf("got %v, want %v", got, want.Order[:minimum+1])
		}
	})
}

func TestAQueryMeetsNoMoreOfALargerGraph(t *testing.T) {
	var met [2]int
	for i, n := range []int{10_000, 100_000} {
		g := testgraph.Build(t, testgraph.Planted(n, 5*n, n/20, 0.1, 1), csr.Options{})
		for seed := range uint32(20) {
			withWalk(t, g, []uint32{seed}, func(w *walk) {
				w.community()
				met[i] += len(w.met)
			})
		}
	}
	if met[1] > 3*met[0]/2 || met[1] > 20*3000 {
		t.Errorf("20 queries met %d vertices, and %d in a graph ten times the size", met[0], met[1])
	}
}

func TestManyQueriesKeepTheirOrderAndTheirLimit(t *testing.T) {
	g := testgraph.Build(t, testgraph.Planted(2000, 8000, 1, 0, 1), csr.Options{}) // no community stands out
	var queries [][]uint32
	for v := range uint32(40) {
		queries = append(queries, []uint32{v, 1999 - v})
	}
	var covers [2]partition.Cover
	for i := range covers {
		covers[i], _ = newFinder(t, g, Options{MaxSize: 30, Threads: 1 + 4*i}).Communities(t.Context(), queries...)
	}
	for i, seeds := range queries {
		members := covers[0][i]
		if !slices.Equal(members, covers[1][i]) || len(members) > 30 || !slices.Contains(members, seeds[0]) || !slices.Contains(members, seeds[1]) {
			t.Errorf("from %v: %v on one thread and %v on five", seeds, members, covers[1][i])
		}
	}
}

func TestErrors(t *testing.T) {
	f := newFinder(t, testgraph.Parse(t, testgraph.Barbell, csr.Options{}), Options{})
	for _, seeds := range [][]uint32{nil, {0, 6}} {
		if _, err := f.Communities(t.Context(), seeds); err == nil {
			t.Errorf("the seeds %v were accepted", seeds)
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := f.Communities(cancelled, []uint32{0}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkQuery(b *testing.B) {
	for _, n := range []int{100_000, 1_000_000} {
		f := newFinder(b, testgraph.Build(b, testgraph.Planted(n, 10*n, n/50, 0.2, 1), csr.Options{}), Options{})
		b.Run(fmt.Sprint(n, " vertices"), func(b *testing.B) {
			for seed := 0; b.Loop(); seed++ {
				_, _ = f.Communities(b.Context(), []uint32{uint32(seed % n)})
			}
		})
	}
}
