package scale

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

var scanOptions = ScanOptions{Engine: engine.Options{Method: engine.Leiden, Schedule: engine.Colour, Seed: 1}}

// verify scores every scale afresh: the ranges tile, no scale beats another in its own, and communities are connected.
func verify(t *testing.T, g *csr.Graph, found *Scales) {
	t.Helper()
	var fits []fit
	for _, s := range found.All {
		at1, at2 := must(partition.Check(g, s.Communities, partition.Quality{})), must(partition.Check(g, s.Communities, partition.Quality{Resolution: 2}))
		fits = append(fits, fit{2*at1.Quality - at2.Quality, at1.Quality - at2.Quality})
		if at1.Disconnected > 0 || math.Abs(at1.Quality-s.Modularity) > 1e-9 || !slices.Equal(s.Communities, partition.FromLabels(s.Communities)) {
			t.Errorf("from %v: %+v, want connected, canonical communities of modularity %v", s.From, at1, s.Modularity)
		}
	}
	for i, s := range found.All {
		if !(s.From < s.To) || i > 0 && s.From != found.All[i-1].To {
			t.Errorf("scale %d runs from %v to %v", i, s.From, s.To)
		}
		for j, other := range fits {
			if max(other.modularity(s.From)-fits[i].modularity(s.From), other.modularity(s.To)-fits[i].modularity(s.To)) > 1e-9 {
				t.Errorf("scale %d beats scale %d in its own range", j, i)
			}
		}
	}
}

// The ranges are those of igraph's Leiden at 600 resolutions.
func TestScanFindsKnownRanges(t *testing.T) {
	type plateau struct {
		communities int
		from, to    float64
	}
	for name, plateaus := range map[string][]plateau{ // the last is the suggestion
		"football.gml": {{12, 1.45, 3.89}},
		"karate.graph": {{2, 0.26, 0.63}, {4, 0.86, 1.27}},
	} {
		g, options := realGraph(t, name), scanOptions
		for options.Engine.Seed = range 3 {
			found, index := must(Scan(t.Context(), g, options)), 0
			verify(t, g, found)
			for _, want := range plateaus {
				index = slices.IndexFunc(found.All, func(s Scale) bool {
					return s.Communities.Count() == want.communities && math.Abs(s.From-want.from) < 0.01 && math.Abs(s.To-want.to) < 0.01
				})
				if index < 0 {
					t.Errorf("%s, seed %d: no scale is %+v", name, options.Engine.Seed, want)
				}
			}
			if found.Suggested != index || !found.Structured {
				t.Errorf("%s: scale %d is suggested and structured is %v, want %d", name, found.Suggested, found.Structured, index)
			}
		}
	}
}

// nested returns 2,048 vertices in groups of 32, of 128 and of 512. Each has about 14, 6, 2 and 0.6 edges at the four distances.
func nested() (batch csr.Batch) {
	const vertices = 2048
	source := rand.New(rand.NewPCG(1, 2))
	for _, level := range [][2]uint32{{32, 7 * vertices}, {128, 3 * vertices}, {512, vertices}, {vertices, 3 * vertices / 10}} {
		for size, left := level[0], level[1]; left > 0; left-- {
			v := source.Uint32N(vertices)
			batch.Edges = append(batch.Edges, csr.Edge{From: v, To: v/size*size + source.Uint32N(size)})
		}
	}
	return batch
}

func TestScanFindsEveryLevel(t *testing.T) {
	if testing.Short() {
		t.Skip("needs many searches of a large graph")
	}
	for name, g := range map[string]*csr.Graph{
		"plain":    testgraph.Build(t, nested(), csr.Options{}),
		"directed": testgraph.Build(t, nested(), csr.Options{Directed: true}),
		"weighted": testgraph.Build(t, testgraph.WithWeights(nested(), 1), csr.Options{}),
	} {
		if name != "plain" && !testgraph.Large() {
			continue
		}
		found := must(Scan(t.Context(), g, scanOptions))
		verify(t, g, found)
		var levels []int
		for _, size := range []uint32{512, 128, 32} {
			planted := make(partition.Partition, g.Vertices())
			for v := range planted {
				planted[v] = uint32(v) / size
			}
			index := slices.IndexFunc(found.All, func(s Scale) bool { return s.To > 2*s.From && ari(t, s.Communities, planted) > 0.995 })
			if index < 0 {
				t.Errorf("%s: no plateau has the groups of %d", name, size)
			}
			levels = append(levels, index)
		}
		if !slices.Contains(levels, found.Suggested) {
			t.Errorf("%s: scale %d is suggested, and the levels are %v", name, found.Suggested, levels)
		}
		if found.FullSearches > 9 || found.Searches < 2*found.FullSearches {
			t.Errorf("%s: %d of %d searches are of the whole graph, want only the anchors", name, found.FullSearches, found.Searches)
		}
	}
}

func TestScanIsRepeatable(t *testing.T) {
	g, _ := generated(t, "lfr:vertices=4000")
	one, many := scanOptions, scanOptions
	one.Low, one.High, one.Engine.Threads = 0.5, 20, 1
	many.Low, many.High, many.Engine.Threads = 0.5, 20, 5
	found := must(Scan(t.Context(), g, one))
	if !reflect.DeepEqual(found, must(Scan(t.Context(), g, many))) {
		t.Error("the scales depend on the threads")
	}
	if from, to := found.All[0].From, found.All[len(found.All)-1].To; from != 0.5 || to != 20 {
		t.Errorf("the scales run from %v to %v", from, to)
	}
}

func TestScanWithoutStructure(t *testing.T) {
	graphs := []*csr.Graph{testgraph.Build(t, testgraph.Planted(1000, 5000, 1, 1, 1), csr.Options{}), testgraph.Build(t, csr.Batch{}, csr.Options{Vertices: 2})}
	for _, edges := range []string{"", "0-0", "0-1", "0-1 1-2 0-2"} {
		graphs = append(graphs, testgraph.Parse(t, edges, csr.Options{}))
	}
	for _, g := range graphs {
		found := must(Scan(t.Context(), g, scanOptions))
		if found.Structured || len(found.All[found.Suggested].Communities) != g.Vertices() {
			t.Errorf("%d edges: %+v", g.Edges(), found)
		}
	}
}

func TestScanRefuses(t *testing.T) {
	g, _ := generated(t, "ring")
	for _, options := range []ScanOptions{
		{Low: 2, High: 1}, {Low: 1, High: 1}, {High: 1}, {Low: 1, High: math.Inf(1)}, {Low: math.NaN(), High: 1},
		{Engine: engine.Options{Effort: engine.Best}}, {Engine: engine.Options{MaxSize: 3}},
		{Engine: engine.Options{Quality: partition.Quality{Function: partition.CPM}}},
	} {
		if _, err := Scan(t.Context(), g, options); err == nil {
			t.Errorf("%+v is accepted", options)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := Scan(ctx, g, ScanOptions{Progress: func(float64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled scan returns %v", err)
	}
}

// Lines in eighths often tie, and cross three at a point.
func TestEnvelopeIsTheMaximumOfItsLines(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		e, offered := envelope{low: 0.25, high: 4}, []fit(nil)
		for range 12 {
			f := fit{float64(source.IntN(9)) / 8, float64(source.IntN(9)) / 8}
			offered = append(offered, f)
			if e.admits(f) {
				e.add(line{fit: f})
			}
		}
		for i, l := range e.lines {
			from, to := e.start(i), e.start(i+1)
			isBeaten := slices.ContainsFunc(offered, func(f fit) bool { return isAbove(f, l.fit, from) || isAbove(f, l.fit, to) })
			if isBeaten || to-from < 1e-6 {
				t.Fatalf("of %v, %v is given %v to %v", offered, l.fit, from, to)
			}
		}
	}
}

// BenchmarkScan reports the searches too. BenchmarkAuto has the time of one.
func BenchmarkScan(b *testing.B) {
	g, _ := generated(b, "lfr:vertices=5e4")
	for b.Loop() {
		b.ReportMetric(float64(must(Scan(b.Context(), g, ScanOptions{})).Searches), "searches")
	}
}

// With its self-loops, the giant component and 19 lone vertices point to their own range too.
func TestScanSuggestsNoGiantWithCrumbs(t *testing.T) {
	g, _, err := graphio.ReadFile(t.Context(), testgraph.DataFile(t, "graphs/email-Eu-core.txt"), graphio.Options{})
	if err != nil {
		t.Fatal(err)
	}
	found := must(Scan(t.Context(), g, scanOptions))
	if s := found.All[found.Suggested]; s.From < 2 || s.To > 5 {
		t.Errorf("%v to %v is suggested, want a range near 3", s.From, s.To)
	}
}
