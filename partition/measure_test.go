package partition_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

func TestMeasureKnownAnswers(t *testing.T) {
	type row struct {
		size        int
		conductance float64
		pieces      int
	}
	halves := partition.Partition{0, 0, 0, 1, 1, 1}
	for _, test := range []struct {
		name, edges string
		options     csr.Options
		p           partition.Partition
		coverage    float64
		communities []row
	}{
		{"barbell", testgraph.Barbell, csr.Options{}, halves, 6. / 7, []row{{3, 1. / 7, 1}, {3, 1. / 7, 1}}},
		{"self-loop", testgraph.Barbell + " 0-0", csr.Options{}, halves, 7. / 8, []row{{3, 1. / 7, 1}, {3, 1. / 7, 1}}},
		{"arcs", "0-1 1-2 2-0 3-4 3-5 2-3", csr.Options{Directed: true}, halves, 5. / 6, []row{{3, 1. / 5, 1}, {3, 1. / 5, 1}}},
		{"disconnected", testgraph.Triangles, csr.Options{}, make(partition.Partition, 6), 1, []row{{6, math.NaN(), 2}}},
		{"joined only from outside", "0-1 1-2", csr.Options{}, partition.Partition{0, 1, 0}, 0, []row{{2, 1, 2}, {1, 1, 1}}},
		{
			"huge weights", "0-1:1e308 1-2:5e307 2-3:1e308", csr.Options{Vertices: 5}, partition.Partition{0, 0, 1, 1, 2},
			0.8, []row{{2, 0.2, 1}, {2, 0.2, 1}, {1, math.NaN(), 1}},
		},
		{"no edges", "", csr.Options{Vertices: 1}, partition.Partition{0}, math.NaN(), []row{{1, math.NaN(), 1}}},
	} {
		got, err := partition.Measure(t.Context(), testgraph.Parse(t, test.edges, test.options), test.p, 2)
		want := fmt.Sprintf("{%.12v %.12v}", test.coverage, test.communities)
		if err != nil || fmt.Sprintf("%.12v", got) != want {
			t.Errorf("%s: got %v, %v; want %v", test.name, got, err, want)
		}
	}
}

func TestMeasureIsTheSameAtAnyThreadCount(t *testing.T) {
	const n, groups = 20_000, 50
	g := testgraph.Build(t, testgraph.WithWeights(testgraph.Planted(n, 3*n, groups, 0.3, 1), 2), csr.Options{Vertices: n})
	var first string
	for _, threads := range []int{1, 2, 16} {
		m, err := partition.Measure(t.Context(), g, labelled(n, func(v int) int { return v % groups }), threads)
		if err != nil || math.Abs(m.Coverage-0.7) > 0.02 {
			t.Fatalf("coverage %v, error %v", m.Coverage, err)
		}
		if threads == 1 {
			first = fmt.Sprint(m)
		} else if fmt.Sprint(m) != first {
			t.Errorf("other figures on %d threads", threads)
		}
	}
}

func TestMeasureRefusesMisfits(t *testing.T) {
	g := testgraph.Parse(t, "0-1", csr.Options{})
	for _, p := range []partition.Partition{{0}, {0, math.MaxUint32}} {
		if _, err := partition.Measure(t.Context(), g, p, 1); err == nil {
			t.Errorf("%v: no error", p)
		}
	}
}

// The hub's row spans several tasks, one community holds half of the graph, and the
// others outnumber the cache of sums.
func TestScoresOfAHubAndAGiantCommunity(t *testing.T) {
	const n = 40_000
	batch := testgraph.Planted(n, n, 5000, 0.3, 1)
	for v := range uint32(n) {
		batch.Edges = append(batch.Edges, csr.Edge{From: 7, To: v})
	}
	p := labelled(n, func(v int) int { return (1 - v%2) * (v % 10_000) })
	for _, directed := range []bool{false, true} {
		g := testgraph.Build(t, testgraph.WithWeights(batch, 2), csr.Options{Vertices: n, Directed: directed})
		figures := func(threads int) (partition.Measures, float64) {
			m, err := partition.Measure(t.Context(), g, p, threads)
			q, scoreErr := partition.Quality{}.Score(t.Context(), g, p, threads)
			if err != nil || scoreErr != nil {
				t.Fatal(err, scoreErr)
			}
			return m, q
		}
		m, q := figures(1)
		if other, otherQ := figures(64); q != otherQ || fmt.Sprint(m) != fmt.Sprint(other) {
			t.Errorf("directed %v: other figures on 64 threads", directed)
		}
		wantQuality(t, g, p, partition.Quality{Function: partition.CPM, Resolution: 1e-12}, m.Coverage-cpmTerm(g, p, 1e-12))
		disconnected := 0
		for _, c := range m.Communities {
			disconnected += min(1, max(0, c.Pieces-1))
		}
		verdict, _ := partition.Check(g, p, partition.Quality{})
		if giant := m.Communities[0]; math.Abs(verdict.Quality-q) > 1e-12 || verdict.Disconnected != disconnected || giant.Size != n/2+4 {
			t.Errorf("directed %v: Q %v, %d disconnected, giant %+v; the checker has %+v", directed, q, disconnected, giant, verdict)
		}
	}
}

func cpmTerm(g *csr.Graph, p partition.Partition, resolution float64) float64 {
	var pairs, total float64
	for _, size := range p.Sizes() {
		pairs += float64(size) * float64(size-1)
	}
	for v := range p {
		total += g.Degree(v)
	}
	return resolution * pairs / total
}
