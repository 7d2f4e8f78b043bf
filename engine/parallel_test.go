package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

// threadCounts keeps only the least and the greatest, except in a large run.
func threadCounts(counts ...int) []int {
	if testing.Short() || !testgraph.Large() {
		return []int{counts[0], counts[len(counts)-1]}
	}
	return counts
}

func TestSameResultOnAnyNumberOfThreads(t *testing.T) {
	plain, weighted := largeGraph(t, false, csr.Options{}), largeGraph(t, true, csr.Options{})
	cases := map[string]struct {
		graph   *csr.Graph
		options Options
	}{
		"torus":         {testgraph.Build(t, testgraph.Torus(100), csr.Options{}), Options{}},
		"float weights": {weighted, Options{}},
		"leiden":        {weighted, Options{Method: Leiden}},
		"directed":      {largeGraph(t, true, csr.Options{Directed: true}), Options{}},
		"size limit":    {plain, Options{MaxSize: 50}},
		"cpm":           {plain, Options{Quality: partition.Quality{Function: partition.CPM, Resolution: 0.01}}},
		"best":          {testgraph.Build(t, testgraph.Torus(testgraph.Sized(12, 20)), csr.Options{}), Options{Effort: Best, Rounds: testgraph.Sized(2, 3)}},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			if (name == "float weights" || name == "cpm" || name == "directed") && !testgraph.Large() {
				t.Skip("runs with PLOUVAIN_LARGE=1; the test of hubs has directed CPM")
			}
			c.options.Schedule, c.options.Seed, c.options.Threads = Colour, 1, 1
			first, _ := checked(t, c.graph, c.options)
			want := must(first.Hierarchy(t.Context()))
			for _, c.options.Threads = range threadCounts(2, 7, 16, 64) {
				got := must(must(Detect(t.Context(), c.graph, c.options)).Hierarchy(t.Context()))
				if !slices.EqualFunc(got, want, slices.Equal) {
					t.Errorf("%d threads differ from one", c.options.Threads)
				}
			}
			if name != "torus" && !testgraph.Large() {
				return
			}
			c.options.Seed = 2
			if other, _ := checked(t, c.graph, c.options); slices.Equal(other.Communities, first.Communities) {
				t.Error("the seed changes nothing")
			}
		})
	}
}

func TestChunksOnManyWorkers(t *testing.T) {
	g := largeGraph(t, true, csr.Options{})
	for _, options := range testgraph.First(2, []Options{{}, {MaxSize: 400}, {Effort: Fast}, {Method: Leiden}}...) {
		options.Threads = 1
		_, alone := checked(t, g, options)
		for _, options.Threads = range threadCounts(2, 7, 64) {
			result, score := checked(t, g, options)
			if score < alone-0.02 {
				t.Errorf("%s: quality %.4f on %d threads, %.4f on one", modeName(options), score, options.Threads, alone)
			}
			wantNested(t, g, options, result, must(result.Hierarchy(t.Context())))
		}
	}
}

func TestCancellation(t *testing.T) {
	g := largeGraph(t, false, csr.Options{})
	for _, options := range allModes() {
		t.Run(modeName(options), func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			options.Progress = func(Progress) { cancel() }
			input := g
			if options.Effort == Best {
				input = testgraph.Build(t, testgraph.Torus(10), csr.Options{})
			}
			result, err := Detect(ctx, input, options)
			if !errors.Is(err, context.Canceled) || (result != nil) != (options.Effort == Best) {
				t.Fatalf("got a result: %v, and error %v", result != nil, err)
			}
			if result != nil {
				verify(t, input, options, result.Communities)
			}
		})
	}
}

func TestTimeLimitIsNoError(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Barbell, csr.Options{})
	_, score := checked(t, g, Options{Effort: Best, TimeLimit: 1})
	wantClose(t, "quality", score, 5./14, 1e-12)
}

// The least is one sweep in coarsening and one in uncoarsening.
func TestThresholdSavesSweeps(t *testing.T) {
	g := largeGraph(t, false, csr.Options{})
	sweeps := func(threshold float64) int {
		result, _ := checked(t, g, Options{Schedule: Colour, Effort: Fast, Threshold: threshold})
		return result.Levels[0].Sweeps
	}
	if loose, tight := sweeps(1), sweeps(1e-9); loose != 2 || tight < 10 {
		t.Errorf("%d sweeps at a threshold of 1 and %d at 1e-9", loose, tight)
	}
}

// Vertex 30 hangs between two cliques of a ring, with one edge to each.
func TestConsensusFindsTheUnsureVertex(t *testing.T) {
	ring := testgraph.Ring(6, 5)
	ring.Edges = append(ring.Edges, csr.Edge{From: 30, To: 2}, csr.Edge{From: 30, To: 14})
	g := testgraph.Build(t, ring, csr.Options{})
	agreed, stability, err := Consensus(t.Context(), g, 20, Options{Effort: Fast})
	if err != nil {
		t.Fatal(err)
	}
	verify(t, g, Options{}, agreed)
	if cliques := partition.FromLabels(agreed[:30]); !slices.Equal(cliques.Sizes(), []int{6, 6, 6, 6, 6}) {
		t.Errorf("got %v, want the cliques", agreed)
	}
	if stability[8] != 1 || stability[30] > 0.85 || stability[30] != slices.Min(stability) {
		t.Errorf("stability %.2f", stability)
	}
}

func TestConsensusRepeats(t *testing.T) {
	g := testgraph.Build(t, testgraph.Torus(90), csr.Options{})
	var outcomes []string
	for _, threads := range []int{1, 7} {
		options := Options{Schedule: Colour, Effort: Fast, Threads: threads}
		agreed, stability, err := Consensus(t.Context(), g, 3, options)
		if err != nil {
			t.Fatal(err)
		}
		if score := verify(t, g, options, agreed); score < 0.8 {
			t.Errorf("the consensus has modularity %.3f", score)
		}
		outcomes = append(outcomes, fmt.Sprint(agreed, stability))
	}
	if outcomes[0] != outcomes[1] {
		t.Error("the consensus depends on the number of threads")
	}
}

// A torus has no communities of its own, so each run draws other borders.
func TestAStartMakesNoConsensusStable(t *testing.T) {
	g, options := testgraph.Build(t, testgraph.Torus(testgraph.Sized(20, 40)), csr.Options{}), Options{Schedule: Colour}
	meanStability := func() (mean float64) {
		_, stability, err := Consensus(t.Context(), g, 8, options)
		if err != nil {
			t.Fatal(err)
		}
		for _, value := range stability {
			mean += value / float64(len(stability))
		}
		return mean
	}
	without := meanStability()
	options.Initial = must(Detect(t.Context(), g, options)).Communities
	if with := meanStability(); with != without || with > 0.7 {
		t.Errorf("the mean stability is %.3f with a start, and %.3f without", with, without)
	}
}

// The coarse levels of this graph keep most of their arcs, and have nothing left to gain.
func TestSettledCoarseLevelsAreNotPolished(t *testing.T) {
	skipIfShort(t)
	const n = 100_000
	g := testgraph.Build(t, testgraph.Planted(n, 10*n, n/50, 0.03, 1), csr.Options{})
	polishing := 0
	must(Detect(t.Context(), g, Options{Schedule: Colour, Progress: func(p Progress) {
		if p.Level == 1 && p.Vertices < n {
			polishing++
		}
	}}))
	if polishing > 0 {
		t.Errorf("%d sweeps of polishing", polishing)
	}
}
