package engine

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

func TestPredictedGainIsTheChangeInQuality(t *testing.T) {
	testgraph.Property(t, func(r *rapid.T) {
		g, quality := drawProblem(t, r)
		labels := drawLabels(r, g.Vertices())
		score := func() float64 { return must(partition.Check(g, labels, quality)).Quality }
		withSolver(t, g, Options{Quality: quality, Threads: 1}, func(s *solver) {
			wantClose(r, "the engine's own quality", s.Quality(s.problem.Graph, labels), score(), 1e-9)
			stepper := s.kernels.Mover.Exactly(s.problem.Graph, slices.Clone(labels))
			for v := range uint32(g.Vertices()) {
				before, best := score(), 0.0
				for _, u := range s.problem.Graph.Row(v) {
					own := labels[v]
					labels[v] = labels[u]
					best, labels[v] = max(best, score()-before), own
				}
				to, rise := stepper.Choose(v)
				stepper.Move(v, to)
				labels[v] = to
				wantClose(r, "predicted gain", rise, score()-before, 1e-9)
				if score()-before < best-1e-9 {
					r.Fatalf("vertex %d gained %g where a neighbour offered %g", v, score()-before, best)
				}
			}
		})
	})
}

// wantFaithfulContraction contracts, and compares every coarse edge and volume with plain sums.
func wantFaithfulContraction(t fataler, s *solver, labels []uint32) {
	fine := s.problem.Graph
	before := s.Quality(fine, labels)
	count := level.Compact(s.Work.Team, &s.Work.Scratch, labels)
	coarse := s.Contract(fine, level.Clusters{Of: labels, Count: count, Linked: count})
	alone := make([]uint32, count)
	level.Identity(s.Work.Team, alone)
	wantClose(t, "quality after contraction", s.Quality(coarse, alone), before, 1e-12)

	balance, volume := make(map[[2]uint32]int64), int64(0)
	for v, label := range labels {
		volume += fine.Out(v)
		eachArc(fine, v, func(u uint32, weight int64) {
			if labels[u] != label {
				balance[[2]uint32{label, labels[u]}] += weight
			}
		})
	}
	if len(balance) != len(coarse.Targets) {
		t.Fatalf("%d coarse arcs, want %d", len(coarse.Targets), len(balance))
	}
	for c := range count {
		volume -= coarse.Out(c)
		eachArc(coarse, c, func(u uint32, weight int64) {
			if want := balance[[2]uint32{uint32(c), u}]; weight != want {
				t.Fatalf("arc %d-%d weighs %d, want %d", c, u, weight, want)
			}
		})
	}
	if volume != 0 {
		t.Fatalf("contraction lost a volume of %d", volume)
	}
}

func eachArc(g *level.Graph, v int, visit func(u uint32, weight int64)) {
	for at := g.Offsets[v]; at < g.Offsets[v+1]; at++ {
		visit(g.Targets[at], g.Weight(at))
	}
}

func TestContractionKeepsQualityAndWeight(t *testing.T) {
	testgraph.Property(t, func(r *rapid.T) {
		g, quality := drawProblem(t, r)
		labels := drawLabels(r, g.Vertices())
		withSolver(t, g, Options{Quality: quality, Threads: 1}, func(s *solver) { wantFaithfulContraction(r, s, labels) })
	})
}

func TestContractionOfHeavyClusters(t *testing.T) {
	for _, weighted := range []bool{false, true} {
		g := largeGraph(t, weighted, csr.Options{})
		labels := make([]uint32, g.Vertices())
		for v := range labels {
			if v%3 == 0 || v > len(labels)/2 && v%3 == 1 {
				labels[v] = uint32(v) // the rest, half the graph, is one cluster
			}
		}
		withSolver(t, g, Options{Threads: 5}, func(s *solver) { wantFaithfulContraction(t, s, labels) })
	}
}

// The first wave's clusters merge many arcs and the later ones none, so the room
// that the first leads to is too small.
func TestContractionInWaves(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	const n, paired, reach = 400_000, 260_000, 4
	var ring csr.Batch
	labels := make([]uint32, n)
	for v := range uint32(n) {
		for step := range uint32(reach) {
			ring.Edges = append(ring.Edges, csr.Edge{From: v, To: (v + step + 1) % n})
		}
		labels[v] = v - v%2*uint32(level.OneIf(v < paired))
	}
	withSolver(t, testgraph.Build(t, ring, csr.Options{}), Options{Threads: 3}, func(s *solver) {
		wantFaithfulContraction(t, s, labels)
	})
}

func wantNested(t fataler, g *csr.Graph, options Options, result *Result, hierarchy partition.Hierarchy) {
	if len(hierarchy) != len(result.Levels) || !slices.Equal(hierarchy[len(hierarchy)-1], result.Communities) {
		t.Fatalf("%d partitions for %d levels, or the last is not the result", len(hierarchy), len(result.Levels))
	}
	for i, finer := range hierarchy[:len(hierarchy)-1] {
		verify(t, g, options, finer)
		above := make(map[uint32]uint32)
		for v, community := range finer {
			if outer, seen := above[community]; seen && outer != hierarchy[i+1][v] {
				t.Fatalf("community %d of level %d is not inside one of the next", community, i+1)
			}
			above[community] = hierarchy[i+1][v]
		}
	}
}

func TestLevelScoresWithoutEdges(t *testing.T) {
	g := testgraph.Build(t, csr.Batch{}, csr.Options{Vertices: 3})
	scores := must(must(Detect(t.Context(), g, Options{})).LevelScores(t.Context()))
	if len(scores) != 1 || scores[0].Communities != 3 || !math.IsNaN(scores[0].Modularity) {
		t.Errorf("got %+v, want three communities and no modularity", scores)
	}
}

func wantLevelScores(t fataler, g *csr.Graph, resolution float64, hierarchy partition.Hierarchy, scores []LevelScore) {
	if len(scores) != len(hierarchy) {
		t.Fatalf("%d scores for %d levels", len(scores), len(hierarchy))
	}
	for i, p := range hierarchy {
		verdict := must(partition.Check(g, p, partition.Quality{Resolution: resolution}))
		wantClose(t, "a level's communities", float64(scores[i].Communities), float64(verdict.Communities), 0)
		wantClose(t, "a level's modularity", scores[i].Modularity, verdict.Quality, 1e-9)
	}
}

func TestEveryModeKeepsItsPromises(t *testing.T) {
	testgraph.Property(t, func(r *rapid.T) {
		g, quality := drawProblem(t, r)
		options := rapid.SampledFrom(allModes()).Draw(r, "mode")
		options.Quality, options.Seed = quality, rapid.Uint64().Draw(r, "order")
		options.MaxSize = rapid.SampledFrom([]int{0, 0, 1, 3, 7}).Draw(r, "limit")
		start := make(partition.Partition, g.Vertices())
		for v := range start {
			start[v] = uint32(v)
		}
		if rapid.Bool().Draw(r, "warm") {
			options.Initial = drawLabels(r, g.Vertices())
			if options.MaxSize == 0 {
				start = slices.Clone(options.Initial)
			}
		}

		result := must(Detect(t.Context(), g, options))
		score := verify(r, g, options, result.Communities)
		floor := must(partition.Check(g, start, quality)).Quality
		if score < floor-1e-9 && (options.Initial == nil || options.MaxSize == 0) {
			r.Fatalf("quality fell from %g to %g", floor, score)
		}
		wantClose(r, "Score", must(quality.Score(t.Context(), g, result.Communities, 1)), score, 1e-9*max(1, math.Abs(score)))
		hierarchy := must(result.Hierarchy(t.Context()))
		wantNested(r, g, options, result, hierarchy)
		wantLevelScores(r, g, quality.Resolution, hierarchy, must(result.LevelScores(t.Context())))
	})
}

func TestRefinedPartsAreConnectedAndInside(t *testing.T) {
	g := largeGraph(t, false, csr.Options{})
	for _, schedule := range []Schedule{Chunks, Colour} {
		withSolver(t, g, Options{Threads: 8, Schedule: schedule}, func(s *solver) {
			community := make([]uint32, g.Vertices())
			for v := range community {
				community[v] = uint32(v % 20)
			}
			parts := make([]uint32, len(community))
			s.kernels.Mover.Within(s.problem.Graph, community, parts).Sweep(s.Effort.RefiningSweep(s.problem.Graph.Size(), 1))
			verdict := must(partition.Check(g, parts, partition.Quality{}))
			if verdict.Disconnected > 0 || verdict.Communities > g.Vertices()/2 {
				t.Errorf("%v: %+v", schedule, verdict)
			}
			for v, part := range parts {
				if community[part] != community[v] {
					t.Fatalf("%v: vertex %d left its community", schedule, v)
				}
			}
		})
	}
}
