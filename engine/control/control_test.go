package control_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/control"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

var repeatable = engine.Options{Schedule: engine.Colour, Seed: 1}

func detect(t *testing.T, g *csr.Graph, options control.Options) *control.Result {
	t.Helper()
	result, err := control.Detect(t.Context(), g, options)
	if err != nil {
		t.Fatal(err)
	}
	wantConnected(t, g, result.Communities)
	return result
}

func wantConnected(t *testing.T, g *csr.Graph, p partition.Partition) {
	t.Helper()
	measures, err := partition.Measure(t.Context(), g, p, 1)
	if err != nil {
		t.Fatal(err)
	}
	for c, community := range measures.Communities {
		if community.Pieces != 1 {
			t.Fatalf("community %d has %d pieces", c, community.Pieces)
		}
	}
}

// eachQuality runs a test on a small weighted graph under each form of quality.
func eachQuality(t *testing.T, test func(t *testing.T, g *csr.Graph, options engine.Options)) {
	batch := testgraph.WithWeights(testgraph.Planted(120, 700, 12, 0.25, 3), 4)
	sides := make([]uint8, 120)
	for v := range sides {
		sides[v] = uint8(v / 12 % 2)
	}
	crossing := csr.Batch{Edges: slices.Clone(batch.Edges), Weights: batch.Weights}
	for i, edge := range crossing.Edges {
		if sides[edge.From] == sides[edge.To] {
			crossing.Edges[i].To = (edge.To + 12) % 120
		}
	}
	for name, c := range map[string]struct {
		graph   csr.Options
		quality partition.Quality
	}{
		"modularity":   {},
		"directed":     {graph: csr.Options{Directed: true}},
		"bipartite":    {csr.Options{Sides: sides}, partition.Quality{Function: partition.Bipartite}},
		"cpm":          {quality: partition.Quality{Function: partition.CPM, Resolution: 0.3}},
		"directed cpm": {csr.Options{Directed: true}, partition.Quality{Function: partition.CPM, Resolution: 0.15}},
	} {
		options, batch := repeatable, batch
		if options.Quality = c.quality; c.graph.Sides != nil {
			batch = crossing
		}
		t.Run(name, func(t *testing.T) { test(t, testgraph.Build(t, batch, c.graph), options) })
	}
}

func TestEveryCountIsMet(t *testing.T) {
	eachQuality(t, func(t *testing.T, g *csr.Graph, options engine.Options) {
		for _, count := range []int{1, 2, 7, 30, 119, 120} {
			result := detect(t, g, control.Options{Engine: options, Communities: count})
			if result.Communities.Count() != count {
				t.Errorf("%d communities, want %d", result.Communities.Count(), count)
			}
			again := options
			again.Quality.Resolution = result.Resolution
			if !slices.Equal(detect(t, g, control.Options{Engine: again}).Communities, result.Run.Communities) {
				t.Errorf("%d: resolution %v does not give the run again", count, result.Resolution)
			}
			levels, err := result.Hierarchy(t.Context())
			if err != nil || !slices.Equal(levels[len(levels)-1], result.Communities) {
				t.Errorf("%d: the last level is not the result (%v)", count, err)
			}
		}
	})
}

// Modularity pairs the 30 cliques, so only a higher resolution finds them.
func TestCountFindsTheCliquesOfARing(t *testing.T) {
	g := testgraph.Build(t, testgraph.Ring(5, 30), csr.Options{})
	for _, options := range []engine.Options{{}, {Effort: engine.Best, Rounds: 1}, {Schedule: engine.Sequential}} {
		result := detect(t, g, control.Options{Engine: options, Communities: 30})
		for v, community := range result.Communities {
			if int(community) != v/5 || result.Resolution <= 1 {
				t.Fatalf("%+v: %v at resolution %v", options, result.Communities, result.Resolution)
			}
		}
	}
}

func TestUnreachableCounts(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Triangles, csr.Options{})
	for want, options := range map[string]control.Options{
		"the graph has 2 components":     {Communities: 1},
		"7 communities of 6 vertices":    {Communities: 7},
		"at most 2 were found":           {Communities: 3, MinSize: 3},
		"at most 2 vertices cannot hold": {Communities: 2, Engine: engine.Options{MaxSize: 2}},
		"no fewer than 4 were found":     {Communities: 3, Engine: engine.Options{MaxSize: 2}},
		"above the size limit":           {MinSize: 3, Engine: engine.Options{MaxSize: 2}},
		"must be positive":               {Communities: -1},
	} {
		if _, err := control.Detect(t.Context(), g, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// joinByScoring is a merge done plainly: it scores in full every join along an
// edge that has an end in a community that may join, and returns the best.
func joinByScoring(t *testing.T, g *csr.Graph, p partition.Partition, quality partition.Quality, mayJoin func(uint32) bool) partition.Partition {
	best, highest, tried := p, math.Inf(-1), make(map[[2]uint32]bool)
	for v := range p {
		neighbours, _ := g.Row(v)
		for _, u := range neighbours {
			low, high := min(p[v], p[u]), max(p[v], p[u])
			if low == high || tried[[2]uint32{low, high}] || !mayJoin(low) && !mayJoin(high) {
				continue
			}
			tried[[2]uint32{low, high}] = true
			joined := slices.Clone(p)
			for w := range joined {
				if joined[w] == high {
					joined[w] = low
				}
			}
			if score, _ := quality.Score(t.Context(), g, joined, 1); score > highest {
				best, highest = joined, score
			}
		}
	}
	return best
}

func TestCountMergesAtLeastLoss(t *testing.T) {
	eachQuality(t, func(t *testing.T, g *csr.Graph, options engine.Options) {
		merges := 0
		for _, count := range []int{2, 3, 5, 6} {
			result := detect(t, g, control.Options{Engine: options, Communities: count})
			quality, want := options.Quality, result.Run.Communities
			if quality.Function == partition.CPM {
				quality.Resolution = result.Resolution
			}
			for range want.Count() - count {
				want = joinByScoring(t, g, want, quality, func(uint32) bool { return true })
				merges++
			}
			if !slices.Equal(result.Communities, partition.FromLabels(want)) {
				t.Errorf("%d: got %v, want %v", count, result.Communities, partition.FromLabels(want))
			}
		}
		if merges == 0 && options.Quality.Function != partition.CPM {
			t.Error("nothing was merged")
		}
	})
}

// absorbByScoring has the smallest community join, until none is below least.
func absorbByScoring(t *testing.T, g *csr.Graph, p partition.Partition, quality partition.Quality, least int) partition.Partition {
	for {
		members := slices.DeleteFunc(p.Members(), func(m []uint32) bool { return len(m) == 0 })
		smallest := slices.MinFunc(members, func(a, b []uint32) int { return len(a) - len(b) })
		if len(smallest) >= least {
			return partition.FromLabels(p)
		}
		p = joinByScoring(t, g, p, quality, func(c uint32) bool { return c == p[smallest[0]] })
	}
}

func TestSmallCommunitiesJoinAtLeastLoss(t *testing.T) {
	eachQuality(t, func(t *testing.T, g *csr.Graph, options engine.Options) {
		options.Quality.Resolution = 5 * options.Quality.Gamma()
		result := detect(t, g, control.Options{Engine: options, MinSize: 13})
		if result.Communities.Count() == result.Run.Communities.Count() {
			t.Fatal("nothing was merged")
		}
		if want := absorbByScoring(t, g, result.Run.Communities, options.Quality, 13); !slices.Equal(result.Communities, want) {
			t.Errorf("got %v, want %v", result.Communities, want)
		}
	})
}

func TestWhatStaysSmallIsCounted(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Barbell+" 6-7", csr.Options{Vertices: 9})
	for limit, want := range map[int]string{0: "[6 2 1] 2 0", 5: "[3 3 2 1] 2 2"} {
		result := detect(t, g, control.Options{Engine: engine.Options{MaxSize: limit}, MinSize: 4})
		if got := fmt.Sprint(result.Communities.Sizes(), result.SmallComponents, result.Blocked); got != want {
			t.Errorf("limit %d: got %s, want %s", limit, got, want)
		}
	}
}

func TestCancelledBestEffortKeepsItsControls(t *testing.T) {
	g := testgraph.Build(t, testgraph.Ring(5, 30), csr.Options{})
	for _, options := range []control.Options{{MinSize: 20}, {MinSize: 20, Communities: 4}} {
		ctx, cancel := context.WithCancel(t.Context())
		options.Engine = engine.Options{Effort: engine.Best, Rounds: 1000, Progress: func(p engine.Progress) {
			if p.Round > 0 {
				cancel()
			}
		}}
		result, err := control.Detect(ctx, g, options)
		cancel()
		if !errors.Is(err, context.Canceled) || result == nil || slices.Min(result.Communities.Sizes()) < 20 {
			t.Errorf("got %v, %v", result, err)
		}
	}
}

func readLabels(t *testing.T, g *csr.Graph, rows string) *partition.File {
	t.Helper()
	file, err := partition.Read(t.Context(), strings.NewReader("vertex,community\n"+strings.ReplaceAll(rows, " ", "\n")), "p", g, partition.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// The ring has the cliques 0-3, 4-7, 8-11 and 12-15.
func TestFixedVerticesKeepTheirLabels(t *testing.T) {
	g := testgraph.Build(t, testgraph.Ring(4, 4), csr.Options{})
	for _, c := range []struct {
		name, initial, fixed string
		options              control.Options
		want                 string // the label of vertex 1 of each clique
	}{
		{"the rest gather around them", "", "1,a 9,b", control.Options{}, "a new_1 b new_2"},
		{"a community may be in pieces", "", "1,a 2,a 9,a 10,a", control.Options{}, "a new_1 a new_2"},
		{"free vertices do not outvote them", "0,b 2,b 3,b 4,a 5,a 6,a 7,a 9,c", "1,a", control.Options{}, "a new_1 c new_2"},
		{"merges keep them apart", "", "1,a 5,b 9,a 13,b", control.Options{MinSize: 16}, "a b a b"},
		{"a count", "", "1,a 13,a 5,b 9,b", control.Options{Communities: 2}, "a b b a"},
	} {
		var initial *partition.File
		if c.initial != "" {
			initial = readLabels(t, g, c.initial)
		}
		start, err := control.NewStart(initial, readLabels(t, g, c.fixed))
		if err != nil {
			t.Fatal(err)
		}
		c.options.Engine = repeatable
		c.options.Engine.Initial, c.options.Engine.Fixed = start.Communities, start.Fixed
		result, err := control.Detect(t.Context(), g, c.options)
		if err != nil {
			t.Fatal(err)
		}
		p := result.Communities
		labels, err := start.Carry(p)
		if got := strings.Join([]string{labels[p[1]], labels[p[5]], labels[p[9]], labels[p[13]]}, " "); err != nil || got != c.want {
			t.Errorf("%s: got %s, %v; want %s", c.name, got, err, c.want)
		}
	}
}

// Every join changes the loss of all the others, which all lead to the hub.
func TestMergingBesideAGiant(t *testing.T) {
	const triangles, count = 5000, 50
	var batch csr.Batch
	for first := uint32(1); first < 3*triangles; first += 3 {
		batch.Edges = append(batch.Edges, []csr.Edge{{To: first}, {From: first, To: first + 1}, {From: first, To: first + 2}, {From: first + 1, To: first + 2}}...)
	}
	sizes := detect(t, testgraph.Build(t, batch, csr.Options{}), control.Options{Engine: repeatable, Communities: count}).Communities.Sizes()
	if want := append([]int{1 + 3*(triangles-count+1)}, slices.Repeat([]int{3}, count-1)...); !slices.Equal(sizes, want) {
		t.Errorf("got the sizes %v, want %v", sizes, want)
	}
}
