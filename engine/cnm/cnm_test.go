package cnm_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"testing"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/cnm"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// priorities returns, from the definition, the worth of merging each adjacent pair
// of the communities that the labels give.
func priorities(g *csr.Graph, labels []uint32, options cnm.Options) map[[2]uint32]float64 {
	volume, size, worth := map[uint32]float64{}, map[uint32]float64{}, map[[2]uint32]float64{}
	var total float64
	for v, label := range labels {
		total += g.Degree(v)
		volume[label] += g.Degree(v)
		size[label]++
		neighbours, weights := g.Row(v)
		for i, u := range neighbours {
			if label < labels[u] {
				worth[[2]uint32{label, labels[u]}] += weights[i]
			}
		}
	}
	for pair, weight := range worth {
		a, b := pair[0], pair[1]
		gain := 2 * (weight/total - options.Resolution*volume[a]*volume[b]/total/total)
		if options.Balanced && gain > 0 {
			gain *= min(size[a]/size[b], size[b]/size[a])
		}
		worth[pair] = gain
	}
	return worth
}

func TestEveryMergeIsTheBestOne(t *testing.T) {
	const n = 60
	for seed := range uint64(60) {
		options := cnm.Options{Balanced: seed%2 == 1, Resolution: []float64{1, 0.3, 4}[seed%3]}
		batch := testgraph.Planted(n, 50+10*int(seed%30), 4, 0.3, seed)
		if seed >= 30 { // two thirds of the vertices are leaves on three hubs, but one has a self-loop
			batch = testgraph.Planted(n/3, int(seed-20), 4, 0.3, seed)
			for leaf := uint32(n / 3); leaf < n; leaf++ {
				batch.Edges = append(batch.Edges, csr.Edge{From: leaf, To: leaf % 3})
			}
			batch.Edges = append(batch.Edges, csr.Edge{From: n - 1, To: n - 1})
		}
		g := testgraph.Build(t, testgraph.WithWeights(batch, seed), csr.Options{Vertices: n})
		d, err := cnm.Cluster(t.Context(), g, options)
		if err != nil {
			t.Fatal(err)
		}
		labels := make([]uint32, n)
		for v := range labels {
			labels[v] = uint32(v)
		}
		for i, merge := range d.Merges {
			worth := priorities(g, labels, options)
			chosen, adjacent := worth[[2]uint32{merge.Left, merge.Right}]
			for pair, other := range worth {
				if !adjacent || other > chosen+1e-14 {
					t.Fatalf("seed %d: merge %d is %v, worth %v, but %v is worth %v", seed, i, merge, chosen, pair, other)
				}
			}
			for v, label := range labels {
				if label == merge.Left || label == merge.Right {
					labels[v] = uint32(n + i)
				}
			}
		}
		if left := priorities(g, labels, options); len(left) > 0 {
			t.Errorf("seed %d: %v were never merged", seed, left)
		}
	}
}

// Were every leaf in the hub's list, this would write over a billion links.
func TestStarTakesItsOldestLeafFirst(t *testing.T) {
	const leaves = 50_000
	var batch csr.Batch
	for leaf := range uint32(leaves) {
		batch.Edges = append(batch.Edges, csr.Edge{From: leaves, To: leaf})
	}
	d, err := cnm.Cluster(t.Context(), testgraph.Build(t, batch, csr.Options{}), cnm.Options{})
	if err != nil || len(d.Merges) != leaves {
		t.Fatalf("not every leaf was merged: %v", err)
	}
	for i, merge := range d.Merges {
		if int(merge.Left) != i || int(merge.Right) != leaves+i {
			t.Fatalf("merge %d is %v", i, merge)
		}
	}
}

func TestEstimateKnowsWhichHubsAreSlow(t *testing.T) {
	const spokes = 100_000
	var star, twoHubs csr.Batch
	for v := range uint32(spokes) {
		star.Edges = append(star.Edges, csr.Edge{From: spokes, To: v})
		twoHubs.Edges = append(twoHubs.Edges, csr.Edge{From: spokes, To: v}, csr.Edge{From: spokes + 1, To: v})
	}
	quick, slow := cnm.Estimate(testgraph.Build(t, star, csr.Options{}), cnm.Options{}), cnm.Estimate(testgraph.Build(t, twoHubs, csr.Options{}), cnm.Options{})
	if quick > time.Second || slow < 10*time.Second {
		t.Errorf("a star would take %v, and two hubs %v", quick, slow)
	}
}

func TestResolution(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Barbell, csr.Options{})
	for resolution, want := range map[float64]int{4: 6, 0.25: 1, math.MaxFloat64: 6} {
		d, err := cnm.Cluster(t.Context(), g, cnm.Options{Resolution: resolution})
		if err != nil {
			t.Fatal(err)
		}
		if p, err := d.BestCut(t.Context(), g, resolution); err != nil || p.Count() != want || len(d.Merges) != 5 {
			t.Errorf("at %v: %v, %v; want %d communities", resolution, p, err, want)
		}
	}
	if _, err := cnm.Cluster(t.Context(), g, cnm.Options{Resolution: math.NaN()}); err == nil {
		t.Error("a resolution of NaN was accepted")
	}
}

func ExampleCluster() {
	ctx := context.Background()
	// A path of three strong pairs.
	g, err := csr.FromEdges([]csr.Edge{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 3}, {From: 3, To: 4}, {From: 4, To: 5}},
		[]float64{5, 1, 5, 2, 5})
	if err != nil {
		log.Fatal(err)
	}
	dendrogram, err := cnm.Cluster(ctx, g, cnm.Options{Balanced: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(dendrogram.BestCut(ctx, g, 1))
	fmt.Println(dendrogram.Cut(2))
	// Output:
	// [0 0 1 1 2 2] <nil>
	// [1 1 0 0 0 0] <nil>
}
