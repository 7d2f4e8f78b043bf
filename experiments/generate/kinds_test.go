package generate

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/random"
)

func weight(g *csr.Graph, v, u int) float64 {
	neighbours, weights := g.Row(v)
	switch i, found := slices.BinarySearch(neighbours, uint32(u)); {
	case !found:
		return 0
	case weights != nil:
		return weights[i]
	}
	return 1
}

func common(a, b []int) int {
	return len(slices.DeleteFunc(slices.Clone(a), func(x int) bool { return !slices.Contains(b, x) }))
}

// pointsOf draws again the points of a description.
func pointsOf(t *testing.T, description string) mixture {
	_, s, _ := parse(description)
	source := random.New(random.Derive(s.seed, setupStream))
	m, err := drawMixture(s, &source)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestOverlappingLFR(t *testing.T) {
	m, g := build(t, "lfr:vertices=5000,mixing=0.2,overlap=0.2,memberships=3,shuffle=true")
	var several, outer, uneven float64
	sizes := map[int]int{}
	for v := range g.Vertices() {
		own := m.Communities(v)
		if len(own) != 1 && len(own) != 3 || len(slices.Compact(slices.Clone(own))) != len(own) {
			t.Fatalf("vertex %d is in %v", v, own)
		}
		inner := map[int]int{}
		neighbours, _ := g.Row(v)
		for _, u := range neighbours {
			theirs := m.Communities(int(u))
			for _, c := range theirs {
				inner[c]++
			}
			if common(own, theirs) == 0 {
				outer++
			}
		}
		for _, c := range own {
			if sizes[c]++; len(own) > 1 && math.Abs(float64(inner[c])-0.8*g.Degree(v)/3) > 3 {
				uneven++
			}
		}
		several += float64(len(own) / 3)
	}
	near(t, "vertices in several communities", several, 1000, 0)
	near(t, "mean degree", float64(2*g.Edges())/5000, 20, 0.6)
	near(t, "mixing", outer/float64(2*g.Edges()), 0.2, 0.01)
	near(t, "share of their memberships far from a third of their inner edges", uneven/3000, 0, 0.02)
	for c, size := range sizes {
		if size < 20 || size > 100 {
			t.Errorf("community %d has %d vertices", c, size)
		}
	}
}

func TestNeighboursEqualThoseOfAllPairs(t *testing.T) {
	const description, n, k = "nearest:vertices=300,neighbours=11,dimensions=3,communities=4", 300, 12
	points, lists := pointsOf(t, description), make([][]int, n)
	for v := range lists {
		for u := range n {
			lists[v] = append(lists[v], u)
		}
		distance := func(u int) float64 { return squaredDistance(points.point(v), points.point(u)) }
		slices.SortFunc(lists[v], func(a, b int) int { return cmp.Compare(distance(a), distance(b)) })
		lists[v] = lists[v][:k]
	}
	_, nearest := build(t, description)
	_, sharing := build(t, description+",shared=true")
	for v := range n {
		for u := range v {
			if want := slices.Contains(lists[v], u) || slices.Contains(lists[u], v); want != (weight(nearest, v, u) == 1) {
				t.Fatalf("%d and %d: nearest is %t", v, u, want)
			}
			shared := float64(common(lists[v], lists[u]))
			if shared < 2 { // one in 23 is below the cut
				shared = 0
			}
			near(t, "Jaccard weight", weight(sharing, v, u), shared/(2*k-shared), 0)
		}
	}
}

func TestCorrelationWeights(t *testing.T) {
	const description = "correlation:vertices=30"
	points := pointsOf(t, description)
	_, g := build(t, description)
	for v := range 30 {
		for u := range v {
			r := stat.Correlation(points.point(v), points.point(u), nil)
			near(t, "weight", weight(g, v, u), math.Pow(math.Abs(r), 3)+1e-6, 1e-12)
		}
	}
}

func TestRatingsJoinUsersToItems(t *testing.T) {
	m, g := build(t, "ratings:vertices=5000,items=3000,mixing=0")
	near(t, "mixing", mixing(g, truth(m)), 0, 0)
	for v := range g.Vertices() {
		if neighbours, _ := g.Row(v); slices.ContainsFunc(neighbours, func(u uint32) bool { return (u < 3000) == (v < 3000) }) {
			t.Fatalf("vertex %d has a neighbour on its own side", v)
		}
	}
	if g.Edges() < 5*2000 {
		t.Errorf("2000 users made only %d ratings", g.Edges())
	}
}

func TestHubsAndWeightsSurviveEveryStream(t *testing.T) {
	m, g := build(t, "power-law:vertices=5000,degree=4,max-size=200,hubs=2,weighted=true,shuffle=true")
	reach := degrees(g.WithoutWeights())
	slices.Sort(reach)
	near(t, "the second hub's reach", float64(reach[4998]), 2000, 150)
	near(t, "the next degree", float64(reach[4997]), 0, 1000)
	_, _, want := g.Rows()
	near(t, "median weight", slices.Sorted(slices.Values(want))[len(want)/2], 3, 0)

	var list, matrix, binary bytes.Buffer
	_, listErr := m.WriteEdgeList(t.Context(), &list, ' ', 2)
	_, matrixErr := m.WriteMatrixMarket(t.Context(), &matrix, 2)
	_, binaryErr := m.WritePLV(t.Context(), &binary, t.TempDir(), 2)
	for name, text := range map[string]*bytes.Buffer{"g.txt": &list, "g.mtx": &matrix, "g.plv": &binary} {
		read, _, err := graphio.Read(t.Context(), text, name, graphio.Options{})
		if err := cmp.Or(listErr, matrixErr, binaryErr, err); err != nil {
			t.Fatal(err)
		}
		if _, _, got := read.Rows(); !slices.Equal(got, want) {
			t.Errorf("%s has other weights", name)
		}
	}
}
