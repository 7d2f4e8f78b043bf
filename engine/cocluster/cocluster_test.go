package cocluster

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/internal/testgraph"
)

func fit(t *testing.T, g *csr.Graph, options Options) *Model {
	t.Helper()
	model, err := Fit(t.Context(), g, options)
	if err != nil {
		t.Fatal(err)
	}
	checkModel(t, g, model)
	return model
}

// checkModel holds a model to what Fit promises of all.
func checkModel(t *testing.T, g *csr.Graph, model *Model) {
	t.Helper()
	again := evaluate(t, g, model.Sources.Cluster, model.Targets.Cluster)
	again.Rounds, again.CutShort = model.Rounds, model.CutShort
	if !reflect.DeepEqual(model, again) {
		t.Errorf("the model of cost %v differs from that of its labels, of cost %v", model.Cost, again.Cost)
	}
	if !(model.Cost <= model.NullCost) {
		t.Errorf("cost %v is above the single cluster's %v", model.Cost, model.NullCost)
	}
}

// cases returns only the first few, except in a large run. The race detector
// slows the search tenfold, so -short has few too.
func cases[T int | string](few int, all ...T) []T {
	if testing.Short() || !testgraph.Large() {
		return all[:few]
	}
	return all
}

func shape(m *Model) [2]int { return [2]int{len(m.Sources.Sizes), len(m.Targets.Sizes)} }

// blockGraph joins each pair of n vertices with the probability that density gives.
func blockGraph(t *testing.T, n int, seed uint64, options csr.Options, density func(u, v int) float64) *csr.Graph {
	var batch csr.Batch
	chance := random.New(seed)
	for u := range n {
		for v := range n {
			if (u < v || u > v && options.Directed) && chance.Float64() < density(u, v) {
				batch.Edges = append(batch.Edges, csr.Edge{From: uint32(u), To: uint32(v)})
			}
		}
	}
	options.Vertices = n
	return testgraph.Build(t, batch, options)
}

// The paper's artificial graphs have four groups of ten vertices.
func TestArtificialFamilies(t *testing.T) {
	planted, seeds := runs(40, 10), uint64(20)
	if testing.Short() || !testgraph.Large() {
		seeds = 2
	}
	for _, family := range []struct {
		name            string
		inside, between float64
	}{{"random", 0.2, 0.2}, {"quasi-cliques", 0.8, 0.1}, {"independent sets", 0, 0.5}} {
		shapes, recovered := map[[2]int]int{}, 0
		for seed := range seeds {
			g := blockGraph(t, 40, seed, csr.Options{}, func(u, v int) float64 {
				if planted[u] == planted[v] {
					return family.inside
				}
				return family.between
			})
			found, truth := fit(t, g, Options{Seed: seed, Threads: 1}), evaluate(t, g, planted, planted)
			if found.Cost > truth.Cost+1e-9 {
				t.Errorf("%s, seed %d: cost %v is above the planted model's %v", family.name, seed, found.Cost, truth.Cost)
			}
			if shapes[shape(found)]++; near(found.Cost, truth.Cost, 1e-9) {
				recovered++
			}
		}
		t.Logf("%s: grids %v, of which %d are the planted model", family.name, shapes, recovered)
	}
}

func TestSidesGetClustersOfTheirOwn(t *testing.T) {
	// Two kinds of source, by parity; three kinds of target, by thirds.
	density := [2][3]float64{{0.6, 0.02, 0.3}, {0.02, 0.6, 0.3}}
	g := blockGraph(t, 120, 1, csr.Options{Directed: true}, func(u, v int) float64 { return density[u%2][v/40] })
	truth := evaluate(t, g, slices.Repeat([]int32{0, 1}, 60), runs(120, 40))
	if model := fit(t, g, Options{}); shape(model) != [2]int{2, 3} || model.Cost > truth.Cost {
		t.Errorf("grid %v costs %v, the planted one %v", shape(model), model.Cost, truth.Cost)
	}
}

func TestHeavyWeightsGiveEveryVertexACluster(t *testing.T) {
	batch := testgraph.Torus(9)
	batch.Weights = slices.Repeat([]float64{1e6}, len(batch.Edges))
	if model := fit(t, testgraph.Build(t, batch, csr.Options{}), Options{Rounds: 4}); shape(model) != [2]int{81, 81} {
		t.Errorf("grid %v", shape(model))
	}
}

func TestTinyGraphs(t *testing.T) {
	for _, c := range []struct {
		edges    string
		directed bool
		clusters int
	}{{"0-1", true, 1}, {"0-1", false, 1}, {"0-0", false, 1}, {testgraph.Barbell, false, 1}, {"0-1:0", false, 0}, {"", false, 0}} {
		model := fit(t, testgraph.Parse(t, c.edges, csr.Options{Directed: c.directed}), Options{})
		if shape(model) != [2]int{c.clusters, c.clusters} || model.Cost != model.NullCost || !near(model.Cost, 0, 60) {
			t.Errorf("%q: grid %v costs %v", c.edges, shape(model), model.Cost)
		}
	}
}

// The hub's line is longer than longestScan when every clique is a cluster.
func TestHubOfManyCliques(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	const size, count = 4, longestScan + 200
	batch := testgraph.Ring(size, count)
	for v := uint32(0); v < size*count; v += size {
		batch.Edges = append(batch.Edges, csr.Edge{From: v, To: size * count})
	}
	g := testgraph.Build(t, batch, csr.Options{})
	p, err := newProblem(g)
	if err != nil {
		t.Fatal(err)
	}
	cliques := make([]uint32, g.Vertices())
	for v := range cliques {
		cliques[v] = uint32(v / size)
	}
	found := descent{newGrid(soloTeam(t), p, 1), func(*grid) {}}.from(p.byMember(cliques))
	arcs := runs(g.Vertices(), size*count/20)
	if want := evaluate(t, g, arcs, arcs).Cost; found.cost > want {
		t.Errorf("cost %v is above the %v of twenty stretches of the ring", found.cost, want)
	}
}

func TestSameModelAtAnyThreadCount(t *testing.T) {
	g := testgraph.Build(t, testgraph.Planted(1500, 9000, 12, 0.2, 1), csr.Options{Directed: true, Duplicates: csr.DuplicatesSum})
	want := fit(t, g, Options{Seed: 3, Threads: 1, Rounds: 2})
	if shape(want) != [2]int{12, 12} {
		t.Errorf("grid %v", shape(want))
	}
	for _, threads := range cases(1, 7, 2, 16) {
		if got := fit(t, g, Options{Seed: 3, Threads: threads, Rounds: 2}); !reflect.DeepEqual(got, want) {
			t.Errorf("%d threads: cost %v, want %v", threads, got.Cost, want.Cost)
		}
	}
}

func TestMaxClustersMergesWholeClusters(t *testing.T) {
	g := testgraph.Build(t, testgraph.Ring(8, 20), csr.Options{})
	fine := fit(t, g, Options{Rounds: 2})
	for _, limit := range []int{1, 3, 5, 1000} {
		coarse := fit(t, g, Options{Rounds: 2, MaxClusters: limit})
		if want := min(limit, shape(fine)[source]); shape(coarse) != [2]int{want, want} {
			t.Errorf("limit %d: grid %v from %v", limit, shape(coarse), shape(fine))
		}
		parent := map[int32]int32{}
		for v, cluster := range fine.Sources.Cluster {
			if before, seen := parent[cluster]; seen && before != coarse.Sources.Cluster[v] {
				t.Fatalf("limit %d cuts cluster %d", limit, cluster)
			}
			parent[cluster] = coarse.Sources.Cluster[v]
		}
	}
}

func TestStoppingEarlyGivesTheBestSoFar(t *testing.T) {
	g := testgraph.Build(t, testgraph.Ring(8, 20), csr.Options{})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var costs []float64
	model, err := Fit(ctx, g, Options{Progress: func(_, _ int, cost float64) {
		if costs = append(costs, cost); cost < costs[0] {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || !model.CutShort || model.Cost >= model.NullCost || !near(model.Cost, slices.Min(costs), 1e-6) {
		t.Errorf("error %v and cost %v after %v", err, model.Cost, costs)
	}
	checkModel(t, g, model)

	if model := fit(t, g, Options{Rounds: 1 << 30, TimeLimit: 20 * time.Millisecond}); !model.CutShort {
		t.Error("the time limit was not reported")
	}
	if _, err := Fit(t.Context(), g, Options{Rounds: -1}); err == nil {
		t.Error("negative rounds were accepted")
	}
}
