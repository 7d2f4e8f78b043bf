package layers_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/layers"
	"github.com/plouvain/plouvain/partition"
)

// Two pairs of friends, each of whom dislikes one of the other pair. They also work together in those pairs.
func Example() {
	edges := &csr.Layered{
		Vertices: 4,
		Batch: csr.Batch{
			Edges:   []csr.Edge{{From: 0, To: 1}, {From: 2, To: 3}, {From: 0, To: 2}, {From: 1, To: 3}, {From: 0, To: 1}, {From: 2, To: 3}},
			Weights: []float64{1, 1, -1, -1, 1, 1},
		},
		Layers:     []uint32{0, 0, 0, 0, 1, 1},
		LayerNames: []string{"liking", "work"},
	}
	network, err := layers.Build(context.Background(), edges, layers.Options{Weights: map[string]float64{"work": 0.5}})
	if err != nil {
		log.Fatal(err)
	}
	result, err := engine.DetectLayers(context.Background(), network, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	modularity, err := network.Score(partition.Quality{}, result.Communities)
	fmt.Println(result.Communities.Members(), modularity, err)
	// Output: [[0 1] [2 3]] 0.5 <nil>
}

// highest returns the highest score of all partitions that begin with the given labels.
func highest(n int, labels partition.Partition, score func(partition.Partition) float64) float64 {
	if len(labels) == n {
		return score(labels)
	}
	best := math.Inf(-1)
	for label := range labels.Count() + 1 {
		best = max(best, highest(n, append(labels, uint32(label)), score))
	}
	return best
}

func TestTheBestEffortFindsTheOptimumOfSmallNetworks(t *testing.T) {
	eachKind(t, func(t *testing.T, k kind) {
		for seed := range uint64(3) {
			vertices := 7
			if k.timed {
				vertices = 4
			}
			given, options := k.draw(rand.New(rand.NewPCG(seed, 3)), vertices, 11, 2)
			network := must(layers.Build(t.Context(), given, options))
			quality := qualities[seed]
			score := func(p partition.Partition) float64 { return must(network.Score(quality, p)) }
			found := must(engine.DetectLayers(t.Context(), network, engine.Options{Quality: quality, Effort: engine.Best, Rounds: 2, Threads: 1}))
			if got, want := score(found.Communities), highest(len(found.Communities), nil, score); got < want-1e-12 {
				t.Errorf("%+v: got %v, and the optimum is %v", quality, got, want)
			}
		}
	})
}

// Every move is tried, also to a community that is no neighbour and to none.
func TestStableLeidenLeavesNoMoveThatGains(t *testing.T) {
	eachKind(t, func(t *testing.T, k kind) {
		for seed, quality := range qualities {
			given, options := k.draw(rand.New(rand.NewPCG(uint64(seed), 4)), 30, 50, 2)
			network := must(layers.Build(t.Context(), given, options))
			p := must(engine.DetectLayers(t.Context(), network, engine.Options{Quality: quality, Method: engine.Leiden, Iterations: engine.UntilStable})).Communities
			reached, count := must(network.Score(quality, p)), p.Count()
			for v, own := range p {
				for label := range count + 1 {
					p[v] = uint32(label)
					if score := must(network.Score(quality, p)); score > reached+1e-12 {
						t.Errorf("%+v: vertex %d gains %v in community %d", quality, v, score-reached, label)
					}
				}
				p[v] = own
			}
		}
	})
}

func TestVerticesWithTheSameEnemiesJoinWithoutAnEdge(t *testing.T) {
	given := &csr.Layered{Vertices: 6}
	for edge := range uint32(9) {
		given.Edges, given.Weights = append(given.Edges, csr.Edge{From: edge / 3, To: 3 + edge%3}), append(given.Weights, -1)
	}
	network := must(layers.Build(t.Context(), given, layers.Options{}))
	if got := must(engine.DetectLayers(t.Context(), network, engine.Options{})).Communities; !slices.Equal(got, partition.Partition{0, 0, 0, 1, 1, 1}) {
		t.Errorf("got %v", got)
	}
}

func TestLargeNetworksInEveryMode(t *testing.T) {
	few := testing.Short() || !testgraph.Large()
	eachKind(t, func(t *testing.T, k kind) {
		if k.weighted != k.layered || few && (!k.signed || !k.timed) {
			return
		}
		given, options := k.draw(rand.New(rand.NewPCG(5, 6)), 1500, 30_000, 2)
		network := must(layers.Build(t.Context(), given, options))
		planted := make(partition.Partition, network.Graph().Vertices())
		for v := range planted {
			vertex, _ := network.At(v)
			planted[v] = uint32(vertex % 3)
		}
		for _, mode := range []engine.Options{{}, {Method: engine.Leiden}, {Initial: planted}, {Quality: partition.Quality{Function: partition.CPM, Resolution: 2e-4}}} {
			mode.Schedule, mode.Threads = engine.Colour, 1
			want := must(engine.DetectLayers(t.Context(), network, mode)).Communities
			mode.Threads = 5
			if !slices.Equal(must(engine.DetectLayers(t.Context(), network, mode)).Communities, want) {
				t.Errorf("method %v, %+v: five threads differ from one", mode.Method, mode.Quality)
			}
			mode.Schedule, mode.Threads = engine.Chunks, 2
			result := must(engine.DetectLayers(t.Context(), network, mode))
			checkLevels(t, network, result, mode.Quality.Resolution)
			floor := must(network.Score(mode.Quality, planted)) - 0.01
			if colour, chunks := must(network.Score(mode.Quality, want)), must(network.Score(mode.Quality, result.Communities)); min(colour, chunks) < floor {
				t.Errorf("method %v, %+v: colour reaches %.4f and chunks %.4f, below %.4f", mode.Method, mode.Quality, colour, chunks, floor)
			}
		}
	})
}

// checkLevels holds the scores of the levels, which come from contracted volumes, to the network's own.
func checkLevels(t *testing.T, network *layers.Network, result *engine.Result, resolution float64) {
	t.Helper()
	hierarchy, scores := must(result.Hierarchy(t.Context())), must(result.LevelScores(t.Context()))
	for i, p := range hierarchy {
		if want := must(network.Score(partition.Quality{Resolution: resolution}, p)); math.Abs(scores[i].Modularity-want) > 1e-9 {
			t.Errorf("level %d scores %v, want %v", i, scores[i].Modularity, want)
		}
	}
}

func TestOneLayerGivesTheBytesOfAPlainGraph(t *testing.T) {
	for _, batch := range []csr.Batch{testgraph.Planted(5000, 30_000, 50, 0.4, 1), testgraph.WithWeights(testgraph.Planted(5000, 30_000, 50, 0.4, 1), 1)} {
		given := &csr.Layered{Vertices: 5000, Batch: batch, Layers: make([]uint32, len(batch.Edges)), LayerNames: []string{"only"}}
		network := must(layers.Build(t.Context(), given, layers.Options{Equal: true}))
		for _, quality := range qualities {
			options := engine.Options{Schedule: engine.Colour, Quality: quality}
			want := must(engine.Detect(t.Context(), testgraph.Build(t, batch, csr.Options{Vertices: 5000}), options)).Communities
			if !slices.Equal(must(engine.DetectLayers(t.Context(), network, options)).Communities, want) {
				t.Errorf("weighted %v, %+v: the partitions differ", batch.Weights != nil, quality)
			}
		}
	}
}

// planted returns about two million edges among groups that are mostly apart. Each is in one of so many layers or windows.
func planted(vertices, groups int, k kind, spread int) *csr.Layered {
	source, given := rand.New(rand.NewPCG(1, 2)), &csr.Layered{Vertices: vertices}
	for i := range 2_000_000 {
		u, v, weight, mixing := source.IntN(vertices), source.IntN(vertices), 1.0, 0.3
		switch {
		case k.layered:
			given.Layers, mixing = append(given.Layers, uint32(i%spread)), 0.2*float64(1+i%spread)
		case k.timed:
			given.Times = append(given.Times, float64(i%spread))
		case i%4 == 0:
			weight, mixing = -1, 0.95
		}
		if source.Float64() >= mixing {
			v += u%groups - v%groups
		}
		given.Edges = append(given.Edges, csr.Edge{From: uint32(u), To: uint32(v)})
		if k.signed {
			given.Weights = append(given.Weights, weight)
		}
	}
	if k.layered {
		given.LayerNames = []string{"a", "b", "c"}
	}
	return given
}

// BenchmarkDetectLayers also times the summed graph, searched as one layer without signs.
func BenchmarkDetectLayers(b *testing.B) {
	for _, c := range []struct {
		name                     string
		vertices, groups, spread int
		kind
	}{
		{"layers", 100_000, 100, 3, kind{layered: true}},
		{"signed", 100_000, 100, 1, kind{signed: true}},
		{"20-windows", 10_000, 20, 20, kind{timed: true}},
		{"1000-windows", 200, 4, 1000, kind{timed: true}},
		{"1000-sparse-windows", 200_000, 100, 1000, kind{timed: true}},
	} {
		b.Run(c.name, func(b *testing.B) {
			network := must(layers.Build(b.Context(), planted(c.vertices, c.groups, c.kind, c.spread), layers.Options{DropLoops: true}))
			b.Run("network", func(b *testing.B) {
				var result *engine.Result
				for b.Loop() {
					result = must(engine.DetectLayers(b.Context(), network, engine.Options{}))
				}
				b.ReportMetric(must(network.Score(partition.Quality{}, result.Communities)), "modularity")
			})
			b.Run("summed", func(b *testing.B) {
				for b.Loop() {
					must(engine.Detect(b.Context(), network.Graph(), engine.Options{}))
				}
			})
		})
	}
}
