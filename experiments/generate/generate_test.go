package generate

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

func newModel(tb testing.TB, description string) *Model {
	tb.Helper()
	m, err := New(description)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

// build also requires what every kind promises: a simple graph, From above To.
func build(t *testing.T, description string) (*Model, *csr.Graph) {
	t.Helper()
	m := newModel(t, description)
	var all []csr.Edge
	var weights []float64
	if err := m.Batches(t.Context(), 2, func(batch csr.Batch) error {
		all, weights = append(all, batch.Edges...), append(weights, batch.Weights...)
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	g := testgraph.Build(t, csr.Batch{Edges: all, Weights: weights}, csr.Options{Vertices: m.Vertices()})
	ordered := !slices.ContainsFunc(all, func(e csr.Edge) bool { return e.From <= e.To })
	if !ordered || g.Edges() != len(all) || g.Vertices() != m.Vertices() {
		t.Fatalf("%s: %d edges on %d vertices gave %d on %d; From > To is %t",
			description, len(all), m.Vertices(), g.Edges(), g.Vertices(), ordered)
	}
	return m, g
}

func truth(m *Model) partition.Partition {
	p := make(partition.Partition, m.Vertices())
	for v := range p {
		p[v] = uint32(m.Community(v))
	}
	return p
}

func outerDegree(g *csr.Graph, p partition.Partition, v int) (outer float64) {
	neighbours, _ := g.Row(v)
	for _, u := range neighbours {
		if p[u] != p[v] {
			outer++
		}
	}
	return outer
}

func mixing(g *csr.Graph, p partition.Partition) (share float64) {
	for v := range p {
		share += outerDegree(g, p, v) / float64(2*g.Edges())
	}
	return share
}

func degrees(g *csr.Graph) []int {
	all := make([]int, g.Vertices())
	for v := range all {
		all[v] = int(g.Degree(v))
	}
	return all
}

// exponent estimates a power law from the counts in [low, 2 low) and [2 low, 4 low).
func exponent(values []int, low int) float64 {
	var counts [2]float64
	for _, value := range values {
		if value >= low && value < 4*low {
			counts[value/(2*low)]++
		}
	}
	return 1 + math.Log2(counts[0]/counts[1])
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.4g, want %.4g within %.2g", what, got, want, tolerance)
	}
}

func TestBytesDependOnTheSeedAndNotOnThreads(t *testing.T) {
	text := func(description string, threads int) []byte {
		var out bytes.Buffer
		if _, err := newModel(t, description).WriteEdgeList(t.Context(), &out, ' ', threads); err != nil {
			t.Fatal(err)
		}
		return out.Bytes()
	}
	for _, kind := range Kinds() {
		if !testgraph.Large() && !slices.Contains([]string{"lfr", "erdos-renyi", "ring"}, kind.Name) {
			continue
		}
		size := map[string]string{
			"ring": "communities=9000", "grid": "vertices=70000", "correlation": "vertices=400,dimensions=5", "nearest": "vertices=5000",
		}[kind.Name]
		description := kind.Name + ":" + cmp.Or(size, "vertices=20000")
		if strings.Contains(kind.Defaults, "shuffle") {
			description += ",shuffle=true"
		}
		if newModel(t, description).blocks < 2 {
			t.Errorf("%s has one block, which tests nothing", description)
		}
		one := text(description, 1)
		if !bytes.Equal(one, text(description, 7)) {
			t.Errorf("%s differs between 1 and 7 threads", kind.Name)
		}
		if bytes.Equal(one, text(description+",seed=2", 1)) {
			t.Errorf("%s ignores its seed", kind.Name)
		}
	}
}

func TestMeanDegreeAndMixing(t *testing.T) {
	for _, c := range []struct {
		description    string
		degree, mixing float64
	}{
		{"lfr:mixing=0", 20, 0},
		{"lfr:mixing=0.1,shuffle=true", 20, 0.1},
		{"lfr:mixing=0.5,vertices=1000", 20, 0.5},
		{"lfr:mixing=0.8", 20, 0.8},
		{"lfr:mixing=1,degree=10", 10, 1},
		{"web", 17, 0.03},
		{"web:vertices=50000,degree=20,mixing=0.35,shuffle=true", 20, 0.35},
		{"planted:vertices=10050,mixing=0.4", 20, 0.4},
		{"erdos-renyi", 10, 0},
		{"erdos-renyi:vertices=30,degree=29", 29, 0},
		{"geometric:vertices=30000", 12, 0},
		{"grid:vertices=90000,degree=2.6", 2.6, 0},
		{"grid:vertices=8000,dimensions=3,degree=6", 6 * 19.0 / 20, 0},
		{"power-law:vertices=20000,max-degree=50,min-size=1000,max-size=1000,mixing=0.4", 20, 0.38},
		{"two-scale:mixing=0.4", 12.45, 0.245},
		{"citation:vertices=20000", 15.7, 0},
	} {
		m, g := build(t, c.description)
		near(t, c.description+": mean degree", float64(2*g.Edges())/float64(g.Vertices()), c.degree, 0.03*c.degree)
		if m.HasTruth() {
			near(t, c.description+": mixing", mixing(g, truth(m)), c.mixing, 0.01)
		}
	}
}

func TestLFRFollowsItsPowerLaws(t *testing.T) {
	m, g := build(t, "lfr:vertices=50000,degree=15,max-degree=100,degree-exponent=2.5,min-size=20,max-size=200,size-exponent=1.5")
	p := truth(m)
	near(t, "degree exponent", exponent(degrees(g), 15), 2.5, 0.15)
	near(t, "highest degree", float64(slices.Max(degrees(g))), 100, 5)
	near(t, "size exponent", exponent(p.Sizes(), 25), 1.5, 0.3)
	if low, high := slices.Min(p.Sizes()), slices.Max(p.Sizes()); low < 20 || high > 200 {
		t.Errorf("sizes run from %d to %d", low, high)
	}
	strays := 0
	for v := range p {
		if math.Abs(outerDegree(g, p, v)-0.3*g.Degree(v)) > 1.5 {
			strays++
		}
	}
	near(t, "share of vertices off the mixing by over 1.5 edges", float64(strays)/float64(len(p)), 0, 0.01)
}

func TestWebIsHeavyTailedAndInCrawlOrder(t *testing.T) {
	m, g := build(t, "web:vertices=200000")
	near(t, "degree exponent", exponent(degrees(g), 30), 2.5, 0.3)
	near(t, "size exponent", exponent(truth(m).Sizes(), 20), 1.6, 0.35)
	if !slices.IsSorted(truth(m)) {
		t.Error("sites are not consecutive")
	}
}

func TestRMATHasHubs(t *testing.T) {
	_, g := build(t, "rmat:vertices=10000,degree=16")
	if mean := 2 * g.Edges() / g.Vertices(); mean < 11 || mean > 16 || slices.Max(degrees(g)) < 100*mean {
		t.Errorf("mean degree %d, highest %d", mean, slices.Max(degrees(g)))
	}
}

func TestGeometricJoinsExactlyTheNearPairs(t *testing.T) {
	shape := geometric{radius: 0.2, strips: groups{0, 50, 50, 120, 200, 260}, seed: 3}
	var points []point
	var got, want []csr.Edge
	for strip := range shape.strips.count() {
		points, got = append(points, shape.points(strip)...), shape.draw(got, strip, nil)
	}
	for v, p := range points {
		for u, q := range points[:v] {
			if math.Hypot(p.x-q.x, p.y-q.y) < shape.radius {
				want = append(want, edge(v, u))
			}
		}
	}
	if len(got) != len(want) || slices.ContainsFunc(want, func(e csr.Edge) bool { return !slices.Contains(got, e) }) {
		t.Errorf("%d edges differ from the %d near pairs", len(got), len(want))
	}
}

func TestRingOfCliques(t *testing.T) {
	m, g := build(t, "ring")
	want := testgraph.Build(t, testgraph.Ring(5, 30), csr.Options{})
	_, gotTargets, _ := g.Rows()
	_, wantTargets, _ := want.Rows()
	if !slices.Equal(gotTargets, wantTargets) {
		t.Error("not the ring of 30 cliques of 5")
	}
	q, _ := partition.Quality{}.Score(t.Context(), g, truth(m), 1)
	near(t, "modularity of the cliques", q, 0.87576, 1e-5)
}

func TestMatrixMarketText(t *testing.T) {
	var out strings.Builder
	edges, err := newModel(t, "grid:vertices=5").WriteMatrixMarket(t.Context(), &out, 1)
	const want = "%%MatrixMarket matrix coordinate pattern symmetric\n% synthetic: grid:vertices=5\n5 5 5\n2 1\n3 2\n4 1\n5 2\n5 4\n"
	if edges != 5 || err != nil || out.String() != want {
		t.Errorf("got %d edges, error %v and\n%s", edges, err, &out)
	}
}

func TestTinyGraphsAreSimpleOrRefused(t *testing.T) {
	for _, kind := range []string{"lfr:max-degree=2,min-size=2,max-size=3,", "web:min-size=1,max-size=9,",
		"lfr:max-degree=2,min-size=2,max-size=3,overlap=0.5,", "power-law:min-size=1,hubs=2,weighted=true,", "two-scale:communities=2,size=2,",
		"planted:communities=2,", "rmat:", "geometric:", "grid:", "erdos-renyi:"} {
		built := 0
		for n := 1; n < 20; n++ {
			for _, degree := range []float64{0, 0.5, 1.5, 2} {
				description := fmt.Sprintf("%svertices=%d,degree=%g,shuffle=true", kind, n, degree)
				if _, err := New(description); err == nil {
					build(t, description)
					built++
				}
			}
		}
		if built == 0 {
			t.Errorf("every tiny %s was refused", kind)
		}
	}
}

func TestPermutationIsOneToOne(t *testing.T) {
	for _, n := range []int{1, 2, 3, 16, 17, 1000} {
		p := newPermutation(n, 1)
		for x := range n {
			if y := p.forward(x); y >= n || p.backward(y) != x {
				t.Fatalf("of %d, %d goes to %d and back to %d", n, x, y, p.backward(y))
			}
		}
	}
}

func TestBadDescriptionsNameTheCause(t *testing.T) {
	for description, want := range map[string]string{
		"lattice":                  "unknown kind",
		"grid:mixing=0.1":          `no setting "mixing"`,
		"grid:degree=5":            "at most 4",
		"lfr:mixing=NaN":           "from 0 to 1",
		"lfr:vertices=2.5":         "whole number",
		"lfr:vertices=3e9":         "whole number",
		"lfr:max-degree=500":       "max-size is 100",
		"lfr:min-size=200":         "above max-size",
		"lfr:degree=2":             "too low",
		"web:max-size=20":          "too small",
		"planted:communities=5000": "too small",
		"erdos-renyi:vertices=5":   "mean degree",
		"lfr:vertices=100,overlap=0.02,memberships=30": "too few",
		"ratings:vertices=100":                         "no user",
		"nearest:vertices=15":                          "too few",
		"nearest:dimensions=1e9":                       "held in memory",
		"correlation:dimensions=1":                     "at least 2",
		"citation:vertices=50":                         "more than 100",
		"ring:size=1":                                  "at least 2",
	} {
		if _, err := New(description); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", description, err, want)
		}
	}
}

func TestCancellationStopsTheStream(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := newModel(t, testgraph.Sized("web:vertices=5e6", "web:vertices=118e6")).Edges(ctx, 2, func([]csr.Edge) error { cancel(); return nil })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkGenerate(b *testing.B) {
	for _, kind := range []string{"web", "lfr", "planted", "rmat", "geometric", "grid", "erdos-renyi"} {
		m := newModel(b, kind+":vertices=1e6")
		report := func(b *testing.B, edges int) {
			b.ReportMetric(float64(edges)/1e6/b.Elapsed().Seconds(), "Medges/s")
		}
		b.Run(kind+"/edges", func(b *testing.B) {
			edges := 0
			for b.Loop() {
				_ = m.Edges(b.Context(), 0, func(batch []csr.Edge) error { edges += len(batch); return nil })
			}
			report(b, edges)
		})
		b.Run(kind+"/text", func(b *testing.B) {
			edges := 0
			for b.Loop() {
				written, _ := m.WriteEdgeList(b.Context(), io.Discard, ' ', 0)
				edges += written
			}
			report(b, edges)
		})
	}
}
