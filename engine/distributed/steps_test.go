package distributed

// The steps that only some graphs lead to.

import (
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/search"
	"github.com/plouvain/plouvain/internal/ablation"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/sched"
)

// stepFrom returns what a step makes of some communities, which are given by the name for each
// vertex. It checks that one rank and three agree.
func stepFrom(t *testing.T, g *csr.Graph, oneRankCost int, start func(v uint32) uint32, step func(sh *shard, labels []uint32)) *Result {
	t.Helper()
	job := func(w *collective.World) (r *Result, err error) {
		err = withFirstShard(t.Context(), w, collective.Cut(w, g), Options{Threads: 2, oneRankCost: oneRankCost}, func(sh *shard) {
			labels := sh.takeByVertex()
			sh.labelFrom(labels, sh, func(v uint32) uint32 { return start(sh.names[v]) })
			step(sh, labels)
			r = sh.resultOf(labels)
		})
		return r, err
	}
	r := onRanks(t, 1, job)
	checkPromises(t, g, r, 1)
	checkSame(t, onRanks(t, 3, job), r)
	return r
}

// The path 0-7-1-6-2-5-3-4 goes to and fro between the ranks. Vertex 2 is in a community of its own.
func TestPiecesFollowAChainAcrossRanks(t *testing.T) {
	g := testgraph.Parse(t, "0-7 7-1 1-6 6-2 2-5 5-3 3-4", csr.Options{})
	r := stepFrom(t, g, 1, func(v uint32) uint32 { return []uint32{4, 4, 0, 4, 4, 4, 4, 4}[v] }, func(*shard, []uint32) {})
	if want := []uint32{0, 0, 2, 1, 1, 1, 0, 0}; !slices.Equal(r.Communities, want) {
		t.Errorf("got %v, want %v", r.Communities, want)
	}
}

// Each community of the start is half a ring of cliques, and a clique from the middle of the other half.
// No single vertex gains by a move, but those two cliques do.
func TestLeidenMovesWholeParts(t *testing.T) {
	const size, cliques = 6, 40
	start := func(v uint32) uint32 {
		if clique := v / size; (clique < cliques/2) != (clique%(cliques/2) == cliques/4) {
			return 1
		}
		return 2
	}
	for _, batch := range []csr.Batch{testgraph.Ring(size, cliques), reweighted(testgraph.Ring(size, cliques), func(i int) float64 { return 1 + 1/float64(i+3) })} {
		g := testgraph.Build(t, batch, csr.Options{})
		for _, oneRankCost := range []int{1, g.Edges()} {
			r := stepFrom(t, g, oneRankCost, start, func(sh *shard, labels []uint32) {
				sh.driver.Cycle(sh, labels, search.Iteration)
			})
			for _, stray := range []int{cliques / 4, 3 * cliques / 4} {
				if members := len(slices.DeleteFunc(slices.Clone(r.Communities), func(c uint32) bool { return c != r.Communities[stray*size] })); members <= size {
					t.Errorf("clique %d has stayed apart from its neighbours", stray)
				}
			}
		}
	}
}

func TestASecondSearchIsKeptOnlyIfItIsBetter(t *testing.T) {
	g := testgraph.Build(t, testgraph.Ring(5, 6), csr.Options{})
	for _, start := range []func(uint32) uint32{func(uint32) uint32 { return 0 }, func(v uint32) uint32 { return v / 5 * 5 }} {
		r := stepFrom(t, g, 1, start, func(sh *shard, labels []uint32) {
			first := sh.driver.Rate(sh, labels)
			before := first.Quality
			if kept := sh.driver.Improve(first, sh.driver.Cycles(search.Pass{Factor: 1})) == 0; kept != (before > 0) {
				t.Errorf("a first quality of %v was kept: %v", before, kept)
			}
		})
		if r.Count != 6 {
			t.Errorf("got %d communities of six cliques", r.Count)
		}
	}
}

func TestDividingPartsFusedCommunities(t *testing.T) {
	const half = 10_000 // one has small, tight groups, and the other large, loose ones
	batch := testgraph.Planted(half, 8*half, 500, 0.01, 1)
	for _, edge := range testgraph.Planted(half, 7*half, 6, 0.3, 1).Edges {
		batch.Edges = append(batch.Edges, csr.Edge{From: half + edge.From, To: half + edge.To})
	}
	g := testgraph.Build(t, batch, csr.Options{})
	options := Options{Threads: 2, oneRankCost: 2000}
	undivided := onRanks(t, 1, func(w *collective.World) (*Result, error) {
		return Detect(ablation.With(t.Context(), ablation.Choice{Off: ablation.Division}), w, collective.Cut(w, g), options)
	})
	r := detect(t, g, 1, options)
	if checkPromises(t, g, r, 1); r.Quality < undivided.Quality+0.003 {
		t.Errorf("Q is %.4f with dividing, and %.4f without", r.Quality, undivided.Quality)
	}
	checkSame(t, detect(t, g, 3, options), r)
}

func TestADirectoryGrowsWithItsDistinctNames(t *testing.T) {
	const own, distinct = 10, 10 * leastRoom
	names := make([]uint32, 5*distinct)
	for i := range names {
		names[i] = uint32(i % distinct)
	}
	err := sched.Run(t.Context(), 3, func(team *sched.Team) error {
		d := newDirectory(team, &collective.Part{Bounds: collective.Bounds{0, own, distinct}, Hi: own}, nil)
		defer d.arrays.Free()
		slots := make([]uint32, len(names))
		d.translate(slots, names)
		for i, slot := range slots {
			if d.names[slot] != names[i] || slot != slots[i%distinct] {
				t.Fatalf("name %d has slot %d, which is that of %d", names[i], slot, d.names[slot])
			}
		}
		if len(d.names) > 2*distinct {
			t.Errorf("%d names took room for %d", distinct, len(d.names))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

// A directory without room has to grow when the first new labels arrive.
func TestSlotsGrowInTheMiddleOfASweep(t *testing.T) {
	g := testgraph.Build(t, testgraph.Planted(600, 3000, 6, 0.3, 1), csr.Options{})
	run := func(grows bool) *Result {
		return stepFrom(t, g, 1, func(v uint32) uint32 { return v }, func(sh *shard, labels []uint32) {
			if grows {
				sh.grow(sh.slots() - sh.owned + 1)
			}
			sh.driver.Cycle(sh, labels, search.Pass{Factor: 1})
		})
	}
	checkSame(t, run(true), run(false))
}
