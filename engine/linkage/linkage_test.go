package linkage_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/linkage"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

func cluster(tb testing.TB, g *csr.Graph, rule linkage.Rule) *partition.Dendrogram {
	tb.Helper()
	d, err := linkage.Cluster(tb.Context(), g, linkage.Options{Rule: rule})
	if err != nil {
		tb.Fatal(err)
	}
	return d
}

// shortestPaths is Floyd and Warshall's method.
func shortestPaths(g *csr.Graph) (paths [][]float64) {
	for range g.Vertices() {
		paths = append(paths, slices.Repeat([]float64{math.Inf(1)}, g.Vertices()))
	}
	list := testgraph.List(g)
	for i, edge := range list.Edges {
		paths[edge[0]][edge[1]], paths[edge[1]][edge[0]] = 1/list.Weights[i], 1/list.Weights[i]
	}
	for via := range paths {
		for u := range paths {
			for v := range paths {
				paths[u][v] = min(paths[u][v], paths[u][via]+paths[via][v])
			}
		}
	}
	return paths
}

func between(paths [][]float64, a, b []uint32, rule linkage.Rule) float64 {
	var sum, greatest float64
	least := math.Inf(1)
	for _, u := range a {
		for _, v := range b {
			sum, least, greatest = sum+paths[u][v], min(least, paths[u][v]), max(greatest, paths[u][v])
		}
	}
	return [...]float64{linkage.Average: sum / float64(len(a)*len(b)), linkage.Single: least, linkage.Complete: greatest}[rule]
}

// Half the graphs have no weights, and so are full of ties. Many are not connected.
func TestEveryMergeIsOfTheNearestPair(t *testing.T) {
	const n = 30
	for seed := range uint64(60) {
		batch, rule := testgraph.Planted(n, 20+int(seed), 3, 0.3, seed), linkage.Rule(seed%3)
		if seed%2 == 1 {
			batch = testgraph.WithWeights(batch, seed)
		}
		g := testgraph.Build(t, batch, csr.Options{Vertices: n})
		paths, communities := shortestPaths(g), map[uint32][]uint32{}
		for v := range uint32(n) {
			communities[v] = []uint32{v}
		}
		nearest := func() float64 {
			least := math.Inf(1)
			for a := range communities {
				for b := range communities {
					if a < b {
						least = min(least, between(paths, communities[a], communities[b], rule))
					}
				}
			}
			return least
		}
		for i, merge := range cluster(t, g, rule).Merges {
			left, right := communities[merge.Left], communities[merge.Right]
			if own := between(paths, left, right, rule); !(math.Abs(merge.Height-own) < 1e-9 && own < nearest()+1e-9) {
				t.Fatalf("seed %d: merge %d is %v, at a distance of %v; the least is %v", seed, i, merge, own, nearest())
			}
			delete(communities, merge.Left)
			delete(communities, merge.Right)
			communities[uint32(n+i)] = slices.Concat(left, right)
		}
		if !math.IsInf(nearest(), 1) {
			t.Errorf("seed %d: two communities of one component were never merged", seed)
		}
	}
}

func TestSameAsSciPy(t *testing.T) {
	batch := testgraph.Planted(400, 600, 5, 0.2, 1)
	batch.Edges = append(batch.Edges, testgraph.Torus(20).Edges...)
	g := testgraph.Build(t, testgraph.WithWeights(batch, 1), csr.Options{})
	for rule, want := range testgraph.Oracle[[3][][4]float64](t, "scipy", "testdata/scipy_linkage.py", testgraph.List(g)) {
		same := slices.EqualFunc(cluster(t, g, linkage.Rule(rule)).Merges, want, func(m partition.Merge, row [4]float64) bool {
			return float64(m.Left) == row[0] && float64(m.Right) == row[1] && math.Abs(m.Height-row[2]) < 1e-12
		})
		if !same {
			t.Errorf("rule %d differs", rule)
		}
	}
}

func TestSameResultWhenWorkersShareTheScans(t *testing.T) {
	if testing.Short() {
		t.Skip("needs a table of millions of distances")
	}
	g := testgraph.Build(t, testgraph.Torus(50), csr.Options{})
	alone, aloneErr := linkage.Cluster(t.Context(), g, linkage.Options{Threads: 1})
	shared, sharedErr := linkage.Cluster(t.Context(), g, linkage.Options{Threads: 3})
	if err := errors.Join(aloneErr, sharedErr); err != nil || !slices.Equal(alone.Merges, shared.Merges) {
		t.Errorf("3 threads differ from 1; error %v", err)
	}
}

func TestTableMustFit(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Triangles, csr.Options{}) // each has 3 distances of 8 bytes
	for options, want := range map[linkage.Options]error{
		{MaxMemory: 24}: nil, {MaxMemory: 23}: linkage.ErrTooLarge, {MaxMemory: 1, Rule: linkage.Single}: nil,
	} {
		if _, err := linkage.Cluster(t.Context(), g, options); !errors.Is(err, want) {
			t.Errorf("%+v: %v, want %v", options, err, want)
		}
	}
}

func ExampleCluster() {
	// A path whose edges have the lengths 1/4, 1 and 1/2.
	g, err := csr.FromEdges([]csr.Edge{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 3}}, []float64{4, 1, 2})
	if err != nil {
		log.Fatal(err)
	}
	dendrogram, err := linkage.Cluster(context.Background(), g, linkage.Options{Rule: linkage.Complete})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(dendrogram.Merges)
	// Output: [{0 1 0.25} {2 3 0.5} {4 5 1.75}]
}
