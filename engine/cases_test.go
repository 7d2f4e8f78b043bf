package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

func weighing(edges, weight string) string {
	return strings.ReplaceAll(edges, " ", ":"+weight+" ") + ":" + weight
}

// The barbell:
//
//	0       4
//	| > 2-3 < |
//	1       5
func TestKnownOptima(t *testing.T) {
	const barbell = testgraph.Barbell
	triangles, pairs := partition.Partition{0, 0, 0, 1, 1, 1}, partition.Partition{0, 0, 1, 1, 2, 2}
	alone, together := partition.Partition{0, 1, 2, 3, 4, 5}, make(partition.Partition, 6)
	repeated := barbell + " 3-2 2-3 3-2 2-3"
	cases := []struct {
		name, edges string
		graph       csr.Options
		quality     partition.Quality
		initial     partition.Partition
		want        partition.Partition
		score       float64
	}{
		{name: "barbell", edges: barbell, want: triangles, score: 5. / 14},
		{name: "apart", edges: testgraph.Triangles, want: triangles, score: 0.5},
		{name: "directed", edges: "0-1 1-2 2-0 3-4 4-5 5-3 2-3", graph: csr.Options{Directed: true}, want: triangles, score: 18. / 49},
		{name: "self-loop", edges: barbell + " 0-0", want: triangles, score: 47. / 128},
		{name: "repeats collapse", edges: repeated, want: triangles, score: 5. / 14},
		{name: "repeats add", edges: repeated, graph: csr.Options{Duplicates: csr.DuplicatesSum}, want: pairs, score: 20. / 121},
		{name: "weightless bridge", edges: barbell + ":0", want: triangles, score: 0.5},
		{name: "tiny weights", edges: weighing(barbell, "1e-200"), want: triangles, score: 5. / 14},
		{name: "denormal weights", edges: weighing(barbell, "5e-324"), want: triangles, score: 5. / 14},
		{name: "huge weights", edges: weighing(barbell, "1e200"), want: triangles, score: 5. / 14},
		{name: "total beyond float64", edges: weighing(barbell, "1e308"), want: triangles, score: 5. / 14},
		{name: "weighted", edges: weighing(testgraph.Triangles, "3") + " 2-3:1", want: triangles, score: 17. / 38},
		{name: "isolated", edges: barbell, graph: csr.Options{Vertices: 8}, want: append(triangles[:6:6], 2, 3), score: 5. / 14},
		{name: "high resolution", edges: barbell, quality: partition.Quality{Resolution: 4}, want: alone, score: -34. / 49},
		{name: "low resolution", edges: barbell, quality: partition.Quality{Resolution: 0.25}, want: together, score: 0.75},
		{name: "dissolving start", edges: barbell, quality: partition.Quality{Resolution: 4}, initial: together, want: alone, score: -34. / 49},
		{name: "disconnected start", edges: testgraph.Triangles, initial: together, want: triangles, score: 0.5},
		{name: "cpm", edges: barbell, quality: partition.Quality{Function: partition.CPM, Resolution: 0.5}, want: triangles, score: 3. / 7},
		{name: "cpm too fine", edges: barbell, quality: partition.Quality{Function: partition.CPM}, want: alone, score: 0},
	}
	for _, c := range cases {
		for _, options := range allModes() {
			if c.initial != nil && options.Schedule == Sequential {
				continue // the published algorithm never takes a community apart
			}
			t.Run(c.name+"/"+modeName(options), func(t *testing.T) {
				options.Quality, options.Initial = c.quality, c.initial
				result, score := checked(t, testgraph.Parse(t, c.edges, c.graph), options)
				if !slices.Equal(result.Communities, c.want) {
					t.Errorf("got %v, want %v", result.Communities, c.want)
				}
				wantClose(t, "quality", score, c.score, 1e-12)
			})
		}
	}
}

func TestGraphsWithoutEdges(t *testing.T) {
	for _, options := range allModes() {
		for n, edges := range map[int]string{0: "", 2: "0-1:0", 1: "0-0"} {
			result, score := checked(t, testgraph.Parse(t, edges, csr.Options{}), options)
			hierarchy := must(result.Hierarchy(t.Context()))
			if result.Communities.Count() != n || len(hierarchy) != 1 || math.IsNaN(score) == (n == 1) {
				t.Errorf("%s on %q: %v, %d levels, quality %v", modeName(options), edges, result.Communities, len(hierarchy), score)
			}
		}
	}
}

func TestFloatTiesEnd(t *testing.T) {
	for edges, optimum := range map[string]float64{"0-1 1-2 2-3 3-4 4-0": 2. / 25, "0-1 1-2 2-3 3-4 4-5 5-0": 1. / 6} {
		g := testgraph.Parse(t, weighing(edges, "0.1"), csr.Options{})
		for _, options := range allModes() {
			for options.Seed = range testgraph.Sized[uint64](3, 20) {
				result, score := checked(t, g, options)
				wantClose(t, modeName(options), score, optimum, 1e-12)
				if sweeps := result.Levels[0].Sweeps; sweeps > 10 && options.Effort != Best {
					t.Errorf("%s took %d sweeps", modeName(options), sweeps)
				}
			}
		}
	}
}

func TestSizeLimitOptimum(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Barbell, csr.Options{})
	for _, options := range []Options{{}, {Schedule: Colour}, {Method: Leiden}, {Schedule: Sequential}} {
		for options.Seed = range 20 {
			options.MaxSize = 2
			_, score := checked(t, g, options)
			wantClose(t, modeName(options), score, 4./49, 1e-12)
		}
	}
}

func TestResolutionLimit(t *testing.T) {
	g := testgraph.Build(t, testgraph.Ring(5, 30), csr.Options{})
	for _, options := range []Options{{}, {Schedule: Sequential}} {
		result, _ := checked(t, g, options)
		first := must(result.Hierarchy(t.Context()))[0]
		if first.Count() != 30 {
			t.Errorf("%s: the first level has %d communities, want the 30 cliques", modeName(options), first.Count())
		}
		wantClose(t, "first level", verify(t, g, options, first), 0.87576, 5e-6)
	}
	_, score := checked(t, g, Options{Effort: Best, Rounds: 3})
	wantClose(t, "best effort", score, 0.88788, 5e-6)
}

func TestTraceOfMoves(t *testing.T) {
	g := testgraph.Build(t, testgraph.Ring(3, 4), csr.Options{})
	for want, moves := range map[string][][2]int{
		"[-88 -36]":             {{0, 1}},
		"[-88 -42]":             {{2, 3}},
		"[-88 -106]":            {{0, 3}},
		"[-88 -42 62 -36 -88]":  {{0, 2}, {1, 2}, {0, 0}, {1, 1}},
		"[-88 -100 -2 -42 -88]": {{1, 3}, {2, 3}, {1, 1}, {2, 2}},
		"[-88 -96 -56 -36 -88]": {{1, 4}, {3, 4}, {1, 1}, {3, 3}},
	} {
		trace := must(NewTrace(t.Context(), g))
		got := []string{trace.Scaled().String()}
		for _, move := range moves {
			trace.Move(move[0], move[1])
			got = append(got, trace.Scaled().String())
		}
		if fmt.Sprint(got) != want {
			t.Errorf("moves %v give %v, want %v", moves, got, want)
		}
	}
}

func sweepTrace(t *testing.T, g *csr.Graph) string {
	trace := must(NewTrace(t.Context(), g))
	var values []string
	for moved := true; moved; {
		moved = must(trace.Sweep(t.Context()))
		values = append(values, trace.Modularity().FloatString(5))
	}
	return strings.Join(values, " ")
}

func TestTraceOfSweeps(t *testing.T) {
	for want, ring := range map[string]csr.Batch{"0.50000 0.50000": testgraph.Ring(3, 4), "0.52383 0.87576 0.87576": testgraph.Ring(5, 30)} {
		if got := sweepTrace(t, testgraph.Build(t, ring, csr.Options{})); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestTraceBeyond64Bits(t *testing.T) {
	trace := must(NewTrace(t.Context(), testgraph.Parse(t, "0-1:1e12", csr.Options{})))
	if got, want := trace.Scaled().String(), "-2"+strings.Repeat("0", 24); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if _, err := NewTrace(t.Context(), testgraph.Parse(t, "0-1:0.5", csr.Options{})); err == nil {
		t.Error("a fractional weight was accepted")
	}
}

func TestRefusedOptions(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Barbell, csr.Options{})
	for want, options := range map[string]Options{
		"cannot run Leiden":  {Schedule: Sequential, Method: Leiden},
		"no best effort":     {Schedule: Sequential, Effort: Best},
		"needs the best":     {Rounds: 3},
		"need the Leiden":    {Iterations: 3},
		"unknown schedule":   {Schedule: 9},
		"threshold":          {Threshold: math.NaN()},
		"resolution":         {Quality: partition.Quality{Resolution: -1}},
		"declared bipartite": {Quality: partition.Quality{Function: partition.Bipartite}},
		"has 2 vertices":     {Initial: partition.Partition{0, 0}},
	} {
		if _, err := Detect(t.Context(), g, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
