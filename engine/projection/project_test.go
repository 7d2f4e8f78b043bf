package projection_test

import (
	"cmp"
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/projection"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// dense is a matrix in full.
type dense [][]float64

func newDense(rows, columns int) dense {
	m := make(dense, rows)
	for row := range m {
		m[row] = make([]float64, columns)
	}
	return m
}

// randomDense has whole weights up to 5, and no empty row or column.
func randomDense(rows, columns int, seed uint64) dense {
	m, source := newDense(rows, columns), random.New(seed)
	for i := range 2 * max(rows, columns) {
		m[i%rows][source.Below(columns)] = float64(1 + source.Below(5))
		m[source.Below(rows)][i%columns] = float64(1 + source.Below(5))
	}
	return m
}

func (m dense) transposed() dense {
	t := newDense(len(m[0]), len(m))
	for row := range m {
		for column, weight := range m[row] {
			t[column][row] = weight
		}
	}
	return t
}

// graph returns m times scale, with two declared sides or else as arcs among one set of vertices.
func (m dense) graph(tb testing.TB, sided bool, scale float64) *csr.Graph {
	tb.Helper()
	options, firstColumn := csr.Options{Directed: true}, 0
	if sided {
		firstColumn = len(m)
		options = csr.Options{Sides: append(make([]uint8, len(m)), slices.Repeat([]uint8{1}, len(m[0]))...)}
	}
	var batch csr.Batch
	for row := range m {
		for column, weight := range m[row] {
			batch.Edges = append(batch.Edges, csr.Edge{From: uint32(row), To: uint32(firstColumn + column)})
			batch.Weights = append(batch.Weights, weight*scale)
		}
	}
	return testgraph.Build(tb, batch, options)
}

// similarities compares all pairs of rows by the definition.
func (m dense) similarities(similarity projection.Similarity) dense {
	result := newDense(len(m), len(m))
	for u := range m {
		for v := range m {
			var both, either, product, uu, vv float64
			for i, a := range m[u] {
				b := m[v][i]
				both, either = both+min(1, a*b), either+min(1, a+b)
				product, uu, vv = product+a*b, uu+a*a, vv+b*b
			}
			if u != v {
				result[u][v] = [...]float64{both, product / math.Sqrt(uu*vv), both / either}[similarity]
			}
		}
	}
	return result
}

// highest returns the places of the k highest values above 0; of equal ones, the first.
func highest(values []float64, k int) (places []int) {
	for i, value := range values {
		if value > 0 {
			places = append(places, i)
		}
	}
	slices.SortStableFunc(places, func(a, b int) int { return cmp.Compare(values[b], values[a]) })
	return places[:min(k, len(places))]
}

func project(tb testing.TB, g *csr.Graph, options projection.Options) dense {
	tb.Helper()
	projected, err := projection.Project(tb.Context(), g, options)
	if err != nil {
		tb.Fatal(err)
	}
	m, list := newDense(projected.Vertices(), projected.Vertices()), testgraph.List(projected)
	for i, edge := range list.Edges {
		m[edge[0]][edge[1]], m[edge[1]][edge[0]] = list.Weights[i], list.Weights[i]
	}
	return m
}

func (m dense) near(other dense) bool {
	return slices.EqualFunc(m, other, func(a, b []float64) bool {
		return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= 1e-12 })
	})
}

func TestProjectionsAgainstTheDefinition(t *testing.T) {
	for seed := range 72 {
		options := projection.Options{
			Side: projection.Side(seed % 2), Similarity: projection.Similarity(seed / 2 % 3), Top: []int{0, 1, 3}[seed/6%3],
			MinSimilarity: 0.3 * float64(seed/18%2), Threads: 1 + seed%5,
		}
		m := randomDense(40+seed, 50, uint64(seed))
		g := m.graph(t, seed < 36, []float64{1, 0x1p-1060, 0x1p1020, 0.5, 8}[seed%5])
		if options.Side == projection.Columns {
			m = m.transposed()
		}
		want := newDense(len(m), len(m))
		for u, row := range m.similarities(options.Similarity) {
			for _, v := range highest(row, cmp.Or(options.Top, len(m))) {
				if row[v] >= options.MinSimilarity {
					want[u][v], want[v][u] = row[v], row[v]
				}
			}
		}
		if !project(t, g, options).near(want) {
			t.Errorf("seed %d, %+v: another graph than the definition's", seed, options)
		}
	}
}

func TestProjectionsAsNetworkxAndSciPy(t *testing.T) {
	const rows = 60
	g := randomDense(rows, 45, 1).graph(t, true, 1)
	answers := testgraph.Oracle[[3]dense](t, "networkx, scipy", "testdata/networkx_projections.py", struct {
		testgraph.EdgeList
		Rows int `json:"rows"`
	}{testgraph.List(g), rows})
	for similarity, want := range answers {
		if !project(t, g, projection.Options{Similarity: projection.Similarity(similarity)}).near(want) {
			t.Errorf("similarity %d differs", similarity)
		}
	}
}

func TestSharedNeighbours(t *testing.T) {
	// With themselves, the lists are {0 1 2}, {0 1 2}, {1 2 3} and {2 3}; the last already has itself.
	g := testgraph.Parse(t, "0-1 0-2 1-0 1-2 2-1 2-3 3-2 3-3", csr.Options{Directed: true})
	want := dense{{0, 1, 0.5, 0.25}, {1, 0, 0.5, 0.25}, {0.5, 0.5, 0, 2. / 3}, {0.25, 0.25, 2. / 3, 0}}
	if got := project(t, g, projection.Options{Similarity: projection.Jaccard, IncludeSelf: true}); !got.near(want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDeclaredSides(t *testing.T) {
	// Row 3 has no edge, 0-1 lies within a side, and the arcs go either way or both.
	g := testgraph.Parse(t, "0-2 2-0 2-1 0-1", csr.Options{Directed: true, Sides: []uint8{0, 0, 1, 0}})
	if got, want := project(t, g, projection.Options{}), (dense{{0, 1, 0}, {1, 0, 0}, {0, 0, 0}}); !got.near(want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPopularItem(t *testing.T) {
	m := newDense(100, 2)
	for row := range m {
		m[row][1], m[row%3][0] = 1, 1
	}
	g := m.graph(t, true, 1)
	want := projection.Forecast{Pairs: 4953, MostEdges: 4950, Popular: "101", PopularOwners: 100}
	if got, err := projection.Estimate(t.Context(), g, projection.Options{}); err != nil || got != want {
		t.Errorf("forecast %+v, %v; want %+v", got, err, want)
	}
	for _, c := range []struct {
		options projection.Options
		want    error
	}{
		{projection.Options{MaxEdges: 4950}, nil},
		{projection.Options{MaxEdges: 4949}, projection.ErrTooLarge},
		{projection.Options{MaxEdges: 3, MinSimilarity: 2}, nil},
		{projection.Options{MaxEdges: 200, Top: 2}, nil},
	} {
		if _, err := projection.Project(t.Context(), g, c.options); !errors.Is(err, c.want) {
			t.Errorf("%+v: %v, want %v", c.options, err, c.want)
		}
	}
}

func TestSameBitsAtAnyThreadCount(t *testing.T) {
	g := testgraph.Build(t, testgraph.WithWeights(testgraph.Planted(400, 6000, 5, 0.3, 1), 1), csr.Options{Directed: true})
	options := projection.Options{Similarity: projection.Cosine, Top: 5, Threads: 1}
	graph, lists := project(t, g, options), recommend(t, g, projection.RecommendOptions{Threads: 1})
	options.Threads = 7
	if !reflect.DeepEqual(project(t, g, options), graph) || !reflect.DeepEqual(recommend(t, g, projection.RecommendOptions{Threads: 7}), lists) {
		t.Error("7 threads differ from 1")
	}
}

func TestRefusals(t *testing.T) {
	g := randomDense(5, 5, 1).graph(t, true, 1)
	for _, options := range []projection.Options{{Side: 2}, {Similarity: 3}, {Top: -1}, {MinSimilarity: math.NaN()}, {IncludeSelf: true}} {
		if _, err := projection.Project(t.Context(), g, options); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
	for _, g := range []*csr.Graph{nil, {}, testgraph.Parse(t, testgraph.Barbell, csr.Options{})} {
		if _, err := projection.Recommend(t.Context(), g, projection.RecommendOptions{}); err == nil {
			t.Errorf("%v was taken for users and items", g)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options := projection.Options{Threads: 1, Progress: func(int, int) { cancel() }}
	if _, err := projection.Project(ctx, testgraph.Build(t, testgraph.Torus(50), csr.Options{}), options); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gave %v", err)
	}
}
