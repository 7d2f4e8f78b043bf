package scale

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

// target is a fixed point that plain iteration with Leiden reaches. slack is the ratio by which resolution and count may differ.
type target struct {
	resolution  float64
	communities int
	ari, slack  float64
}

func (want target) check(t *testing.T, g *csr.Graph, truth partition.Partition) {
	t.Helper()
	for _, method := range []engine.Method{engine.Leiden, engine.Louvain} {
		options := repeatable
		options.Method = method
		if method == engine.Louvain { // which may leave one pair in a thousand merged
			want.slack *= 1.002
		}
		e := must(Auto(t.Context(), g, options))
		count, agreement := e.Run.Communities.Count(), ari(t, e.Run.Communities, truth)
		if !isNear(e.Resolution, want.resolution, max(want.slack, 1.05)) || !isNear(float64(count), float64(want.communities), want.slack) || agreement < want.ari {
			t.Errorf("%v: %d communities at %v with an ARI of %.4f, want %+v", method, count, e.Resolution, agreement, want)
		}
		if !e.Settled || !e.Structured || e.UnevenWeights || g.Edges() > smallEdges && e.Runs > 4 {
			t.Errorf("%v: %+v, want no doubt, and at most four runs of a large graph", method, e)
		}
	}
}

func TestAutoFindsPlantedGroups(t *testing.T) {
	if testing.Short() {
		t.Skip("needs many searches of a large graph")
	}
	for description, want := range map[string]target{
		"lfr:vertices=5e4,mixing=0.3": {74, 997, 0.9995, 1},
		"lfr:vertices=5e4,mixing=0.6": {52, 997, 0.9985, 1},
		"ring":                        {4.8, 30, 1, 1},
	} {
		t.Run(description, func(t *testing.T) {
			if description != "ring" {
				testgraph.SkipUnlessLarge(t)
			}
			g, planted := generated(t, description)
			want.check(t, g, planted)
		})
	}
}

func TestAutoFindsKnownGroups(t *testing.T) {
	for _, c := range []struct {
		graph, truth, column string
		want                 target
	}{
		{"football.gml", "football.gml", "value", target{2.4, 12, 0.895, 1}},
		{"email-Eu-core.txt", "email-Eu-core-department-labels.txt", "", target{2.9, 57, 0.58, 1.1}},
	} {
		t.Run(c.graph, func(t *testing.T) {
			g, file := realGraph(t, c.graph), must(os.Open(testgraph.DataFile(t, "graphs/"+c.truth)))
			defer func() { _ = file.Close() }()
			c.want.check(t, g, must(partition.Read(t.Context(), file, c.truth, g, partition.ReadOptions{Column: c.column})).Communities)
		})
	}
}

func TestAutoEndsWithTheSearchAtItsResolution(t *testing.T) {
	g, _ := generated(t, "power-law:vertices=3000,max-degree=100,max-size=200")
	options := repeatable
	e := must(Auto(t.Context(), g, options))
	options.Quality.Resolution, options.Threads = e.Resolution, 1
	if !slices.Equal(e.Run.Communities, must(engine.Detect(t.Context(), g, options)).Communities) {
		t.Errorf("a search at %v gives other communities", e.Resolution)
	}
}

func TestAutoOnWeightsAndArcs(t *testing.T) {
	const vertices, groups = 3000, 150
	planted := make(partition.Partition, vertices)
	for v := range planted {
		planted[v] = uint32(v % groups)
	}
	for _, directed := range []bool{false, true} {
		var first float64
		for _, unit := range testgraph.First(2, 1, 0x1p-600, 0x1p600) {
			batch := testgraph.WithWeights(testgraph.Planted(vertices, 10*vertices, groups, 0.3, 1), 1)
			for i := range batch.Weights {
				batch.Weights[i] *= unit
			}
			e := must(Auto(t.Context(), testgraph.Build(t, batch, csr.Options{Directed: directed}), repeatable))
			if unit == 1 {
				first = e.Resolution
			}
			agreement := ari(t, e.Run.Communities, planted)
			if agreement < 0.99 || e.Resolution != first || !e.Settled || !e.Structured || e.UnevenWeights {
				t.Errorf("directed %v, unit %v: %+v with an ARI of %.3f, want the planted groups at %v", directed, unit, e, agreement, first)
			}
		}
	}
}

func TestAutoDoubtsUnevenWeights(t *testing.T) {
	batch, source := testgraph.Planted(2000, 20000, 50, 0.2, 1), rand.New(rand.NewPCG(1, 1))
	for range batch.Edges {
		batch.Weights = append(batch.Weights, math.Exp(2*source.NormFloat64()))
	}
	e := must(Auto(t.Context(), testgraph.Build(t, batch, csr.Options{}), repeatable))
	if !e.UnevenWeights {
		t.Errorf("%+v, want uneven weights", e)
	}
}

func TestAutoTellsStructureFromChance(t *testing.T) {
	for _, description := range testgraph.First(2,
		"erdos-renyi:vertices=200", "rmat:vertices=2048,degree=16",
		"erdos-renyi:vertices=3000", "erdos-renyi:vertices=5000,degree=3", "erdos-renyi:vertices=1000,degree=60",
	) {
		g, _ := generated(t, description)
		if must(Auto(t.Context(), g, repeatable)).Structured {
			t.Errorf("%s has structure", description)
		}
	}
	for _, edges := range []string{"", "0-0", "0-1", "0-1 1-2 0-2", "0-1 0-2 0-3 0-4"} {
		e := must(Auto(t.Context(), testgraph.Parse(t, edges, csr.Options{}), repeatable))
		if e.Structured || e.Resolution != 1 {
			t.Errorf("%q: %+v, want no structure at resolution 1", edges, e)
		}
	}
	for _, name := range []string{"karate.graph", "dolphins.gml", "polbooks.gml", "power.graph"} {
		if !must(Auto(t.Context(), realGraph(t, name), repeatable)).Structured {
			t.Errorf("%s has no structure", name)
		}
	}
}

func TestAutoKeepsDisjointCliquesApart(t *testing.T) {
	e := must(Auto(t.Context(), testgraph.Parse(t, "0-1 0-2 1-2 3-4 3-5 4-5 6-7 6-8 7-8", csr.Options{}), repeatable))
	if e.Run.Communities.Count() != 3 || !(e.Resolution > 0) || !e.Settled {
		t.Errorf("%+v, want three communities at a positive resolution", e)
	}
}

// A lattice has communities of every size, so the estimate keeps rising.
func TestAutoSaysWhenItDoesNotSettle(t *testing.T) {
	e := must(Auto(t.Context(), testgraph.Build(t, testgraph.Torus(200), csr.Options{}), repeatable))
	if e.Settled || e.Runs != mostPilots+mostRuns {
		t.Errorf("%+v, want it unsettled after %d runs", e, mostPilots+mostRuns)
	}
}

func TestAutoRefuses(t *testing.T) {
	g, _ := generated(t, "ring")
	for _, options := range []engine.Options{
		{Quality: partition.Quality{Function: partition.CPM}}, {Quality: partition.Quality{Function: partition.Bipartite}},
		{Effort: engine.Best}, {Threads: -1},
	} {
		if _, err := Auto(t.Context(), g, options); err == nil {
			t.Errorf("%+v is accepted", options)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Auto(ctx, g, repeatable); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled search returns %v", err)
	}
}

func TestProbablyMerged(t *testing.T) {
	for description, want := range map[string]bool{
		"ring": true, "lfr": true, "lfr:mixing=0.6": true, "lfr:shuffle=true": true,
		"ring:communities=10": false, "planted": false, "lfr:vertices=1000": false, "erdos-renyi": false,
	} {
		g, _ := generated(t, description)
		found := must(engine.Detect(t.Context(), g, repeatable)).Communities
		if must(ProbablyMerged(t.Context(), g, found)) != want {
			t.Errorf("%s, in %d communities: want %v", description, found.Count(), want)
		}
	}
}

// BenchmarkAuto sets the estimate beside one search at the resolution that it finds, and the check for merges beside both.
func BenchmarkAuto(b *testing.B) {
	g, _ := generated(b, "lfr:vertices=5e4")
	at := engine.Options{Quality: partition.Quality{Resolution: must(Auto(b.Context(), g, engine.Options{})).Resolution}}
	coarse := must(engine.Detect(b.Context(), g, engine.Options{})).Communities
	for _, c := range []struct {
		name string
		run  func()
	}{
		{"auto", func() { must(Auto(b.Context(), g, engine.Options{})) }},
		{"one", func() { must(engine.Detect(b.Context(), g, at)) }},
		{"merged", func() { must(ProbablyMerged(b.Context(), g, coarse)) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				c.run()
			}
		})
	}
}

func TestAutoKeepsAStartOnlyAtItsOwnScale(t *testing.T) {
	g, cliques := generated(t, "ring")
	options := repeatable
	options.Initial = must(engine.Detect(t.Context(), g, options)).Communities // in pairs
	if e := must(Auto(t.Context(), g, options)); ari(t, e.Run.Communities, cliques) != 1 || e.Resolution != 4.79 {
		t.Errorf("from pairs: %d communities at %v, want the cliques", e.Run.Communities.Count(), e.Resolution)
	}

	options.Fixed = make([]bool, g.Vertices())
	options.Initial[75], options.Fixed[0], options.Fixed[75] = options.Initial[0], true, true
	if found := must(Auto(t.Context(), g, options)).Run.Communities; found[0] != found[75] || found.Count() < 29 {
		t.Errorf("with two fixed vertices: %v", found)
	}

	// A torus has many equal partitions, so only a search from the start finds that one again.
	g, options = testgraph.Build(t, testgraph.Torus(24), csr.Options{}), repeatable
	options.Method = engine.Leiden
	first := must(Auto(t.Context(), g, options)).Run.Communities
	options.Seed = 2
	fresh := must(Auto(t.Context(), g, options)).Run.Communities
	options.Initial = first
	warm := must(Auto(t.Context(), g, options)).Run.Communities
	if ari(t, first, warm) < 0.8 || ari(t, first, fresh) > 0.7 {
		t.Errorf("the ARI with the start is %.2f, and %.2f without it", ari(t, first, warm), ari(t, first, fresh))
	}
}
