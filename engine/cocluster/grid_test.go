package cocluster

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/sched"
)

// drawMultigraph returns a small directed, undirected or bipartite graph with
// repeats, loops and idle vertices, and the arcs that it stands for.
func drawMultigraph(t *testing.T, r *rapid.T) (g *csr.Graph, arcs [][2]int) {
	const n = 14
	kind := rapid.SampledFrom([]string{"directed", "undirected", "bipartite"}).Draw(r, "kind")
	options := csr.Options{Vertices: n, Directed: kind == "directed", Duplicates: csr.DuplicatesSum}
	if kind == "bipartite" {
		options.Sides = slices.Repeat([]uint8{0, 1}, n/2)
	}
	var batch csr.Batch
	for range rapid.IntRange(1, 80).Draw(r, "edges") {
		u, v := rapid.IntRange(0, n-1).Draw(r, "from"), rapid.IntRange(0, n-1).Draw(r, "to")
		switch kind {
		case "bipartite":
			u, v = u&^1, v|1
		case "undirected":
			arcs = append(arcs, [2]int{v, u})
		}
		arcs = append(arcs, [2]int{u, v})
		batch.Edges = append(batch.Edges, csr.Edge{From: uint32(u), To: uint32(v)})
	}
	return testgraph.Build(t, batch, options), arcs
}

// soloTeam returns a team for use outside Run, which would catch the panics that rapid fails by.
func soloTeam(t *testing.T) (solo *sched.Team) {
	if err := sched.Run(t.Context(), 1, func(team *sched.Team) error { solo = team.Solo(); return nil }); err != nil {
		t.Fatal(err)
	}
	return solo
}

// forAllGrids calls check with random grids, and with a function that evaluates
// the grid's present labels from the arcs alone.
func forAllGrids(t *testing.T, check func(r *rapid.T, g *grid, recompute func() float64)) {
	rapid.Check(t, func(r *rapid.T) {
		graph, arcs := drawMultigraph(t, r)
		p, err := newProblem(graph)
		if err != nil {
			r.Fatal(err)
		}
		if rapid.Bool().Draw(r, "short table") {
			p.factorials = p.factorials[:3]
		}
		var start labels
		for side, e := range p.sides {
			start[side] = rapid.SliceOfN(rapid.Uint32Range(0, 6), e.members(), e.members()).Draw(r, "labels")
		}
		g := newGrid(soloTeam(t), p, 1)
		g.load(start)
		recompute := func() float64 { return theorem(arcs, [2][]int32{g.side(source).Cluster, g.side(target).Cluster}) }
		expect(r, "loaded", g.cost(), recompute())
		check(r, g, recompute)
		expect(r, "changed", g.cost(), recompute())
	})
}

func expect(r *rapid.T, what string, got, want float64) {
	r.Helper()
	if !near(got, want, 1e-9) {
		r.Fatalf("%s: %v, but recomputed %v", what, got, want)
	}
}

func TestMoveCostsEqualRecomputation(t *testing.T) {
	forAllGrids(t, func(r *rapid.T, g *grid, recompute func() float64) {
		s := g.scratchOf(0)
		for range 10 {
			side := rapid.IntRange(source, target).Draw(r, "side")
			a := &g.axes[side]
			member := uint32(rapid.IntRange(0, len(a.label)-1).Draw(r, "member"))
			to := uint32(rapid.IntRange(0, len(a.masses)-1).Draw(r, "to"))
			g.setRates(side)
			if best, change := g.bestMove(s, side, member); best != a.label[member] {
				expect(r, "best move", change, g.moveCost(side, member, best, s.profile(g, side, member)))
			}
			if to == a.label[member] || a.masses[a.label[member]].size == 1 {
				continue
			}
			profile := s.profile(g, side, member)
			predicted := recompute() + g.moveCost(side, member, to, profile)
			g.move(side, member, to, profile)
			g.transpose(1 - side)
			expect(r, "move", predicted, recompute())
		}
	})
}

func TestMergeCostsEqualRecomputation(t *testing.T) {
	forAllGrids(t, func(r *rapid.T, g *grid, recompute func() float64) {
		side, start := rapid.IntRange(source, target).Draw(r, "side"), g.snapshot()
		for _, p := range g.pairs(side) {
			g.load(start.labels)
			predicted := start.cost + p.change - g.prior(g.clusters())
			g.unite(side, []pair{p})
			expect(r, "merge", predicted+g.prior(g.clusters()), recompute())
		}
	})
}

func TestSweepsNeverRaiseTheCost(t *testing.T) {
	forAllGrids(t, func(r *rapid.T, g *grid, recompute func() float64) {
		g.merge(source, 2, 3)
		g.anneal()
		for range 3 {
			before := recompute()
			g.settle(1)
			if after := recompute(); after > before+1e-9 {
				r.Fatalf("the cost rose from %v to %v", before, after)
			}
		}
	})
}
