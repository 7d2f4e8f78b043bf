package engine

// What keeps many workers busy is tested by counting, never by the clock.

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/manycore"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/internal/usage"
	"github.com/plouvain/plouvain/partition"
)

// withHubs joins vertex 0 to every vertex of a batch of n, and vertex 1 to every second.
func withHubs(batch csr.Batch, n uint32) csr.Batch {
	for v := uint32(2); v < n; v++ {
		if batch.Edges = append(batch.Edges, csr.Edge{To: v}); v%2 == 0 {
			batch.Edges = append(batch.Edges, csr.Edge{From: 1, To: v})
		}
	}
	return batch
}

func TestHubsGiveTheSameResultOnAnyNumberOfThreads(t *testing.T) {
	const n = 17_000
	batch := withHubs(testgraph.Planted(n, n, 8, 0.1, 3), n)
	plain, directed := testgraph.Build(t, batch, csr.Options{}), testgraph.Build(t, batch, csr.Options{Directed: true})
	for name, c := range map[string]struct {
		graph   *csr.Graph
		options Options
	}{
		"plain":                {plain, Options{}},
		"leiden within limits": {plain, Options{Method: Leiden, MaxSize: 300, Iterations: 1}},
		"directed cpm":         {directed, Options{Quality: constantPotts(0.01)}},
	} {
		c.options.Schedule, c.options.Threads = Colour, 1
		want, _ := checked(t, c.graph, c.options)
		for _, c.options.Threads = range threadCounts(2, 64) {
			if got := must(Detect(t.Context(), c.graph, c.options)); !slices.Equal(got.Communities, want.Communities) {
				t.Errorf("%s: %d threads differ from one", name, c.options.Threads)
			}
		}
	}
}

// A sixteenth of a star's leaves choose its centre in the same step.
func TestOneStepDoesNotOverfillACommunity(t *testing.T) {
	var star csr.Batch
	for v := range uint32(20_000) {
		star.Edges = append(star.Edges, csr.Edge{To: v + 1})
	}
	g := testgraph.Build(t, star, csr.Options{})
	for want, options := range map[int]Options{50: {MaxSize: 50}, 67: {Quality: constantPotts(0.015)}} {
		options.Schedule = Colour
		if result, _ := checked(t, g, options); result.Communities.Sizes()[0] != want {
			t.Errorf("the centre's community has %d vertices, want %d", result.Communities.Sizes()[0], want)
		}
	}
}

func TestContractionOfGiantClustersAndHubs(t *testing.T) {
	const n = 17_000
	g := testgraph.Build(t, testgraph.WithWeights(withHubs(testgraph.Planted(n, 2*n, 8, 0.3, 3), n), 1), csr.Options{})
	cluster := make([]uint32, n) // one giant with a hub, the other hub alone, and pairs
	for v := range cluster {
		cluster[v] = uint32(max(v/2-n/4+2, 0))
	}
	cluster[1] = 1
	withSolver(t, g, Options{Threads: 7}, func(s *solver) {
		fine, want := s.problem.Graph, map[[2]uint32]int64{}
		if !slices.Equal(fine.Hubs, []uint32{0, 1}) {
			t.Fatalf("the hubs are %v", fine.Hubs)
		}
		volumes := make([]int64, slices.Max(cluster)+1)
		for v := range n {
			volumes[cluster[v]] += fine.Out(v)
			for arc := fine.Offsets[v]; arc < fine.Offsets[v+1]; arc++ {
				if to := cluster[fine.Targets[arc]]; to != cluster[v] {
					want[[2]uint32{cluster[v], to}] += fine.Weight(arc)
				}
			}
		}
		coarse := s.Contract(fine, level.AllLinked(cluster, len(volumes)))
		if len(coarse.Targets) != len(want) || !slices.Equal(coarse.Own.Out, volumes) {
			t.Fatalf("%d arcs, want %d; or the volumes differ", len(coarse.Targets), len(want))
		}
		for v := range coarse.Vertices() {
			for arc := coarse.Offsets[v]; arc < coarse.Offsets[v+1]; arc++ {
				if key := [2]uint32{uint32(v), coarse.Targets[arc]}; coarse.Weight(arc) != want[key] {
					t.Fatalf("arc %v weighs %d, want %d", key, coarse.Weight(arc), want[key])
				}
			}
		}
	})
}

func projected(t *testing.T, g *csr.Graph, options Options) (*Result, manycore.Projection) {
	t.Helper()
	var result *Result
	p := must(manycore.Project(t.Context(), func(ctx context.Context) (err error) {
		result, err = Detect(ctx, g, options)
		return err
	}))
	return result, p
}

// A third of the vertices start in the wrong one of two communities, whose volumes share a
// cache line. Move by move, that line would be written twice for each.
func TestChangesToLargeCommunitiesAreCombined(t *testing.T) {
	const n = 30_000
	g := testgraph.Build(t, testgraph.Planted(n, 8*n, 2, 0.05, 1), csr.Options{})
	want := must(Detect(t.Context(), g, Options{Schedule: Colour})).Communities
	start := slices.Clone(want)
	for v := 0; v < n; v += 3 {
		start[v] ^= 1
	}
	for _, schedule := range []Schedule{Chunks, Colour} {
		result, p := projected(t, g, Options{Threads: 8, Schedule: schedule, Initial: start, Effort: Fast}) // which makes no search afresh
		if same := must(partition.Compare(t.Context(), want, result.Communities, 0)); same.ARI < 0.99 || p.Total().BusiestLine > n/3/2 {
			t.Errorf("%v: %d writes to the busiest line, and ARI %.3f", schedule, p.Total().BusiestLine, same.ARI)
		}
	}
}

// A proper colouring of this graph has hundreds of classes.
func TestColourNeedsFewLoopsOnADenseGraph(t *testing.T) {
	g := testgraph.Build(t, testgraph.Planted(600, 300_000, 6, 0.7, 1), csr.Options{})
	var sweeps int
	_, p := projected(t, g, Options{Threads: 64, Schedule: Colour, Progress: func(Progress) { sweeps++ }})
	if p.Shared() > 32*sweeps {
		t.Errorf("%d loops for %d sweeps", p.Shared(), sweeps)
	}
}

func TestASweepOfFewVerticesSharesNoLoop(t *testing.T) {
	g := testgraph.Build(t, testgraph.Planted(8_000, 40_000, 80, 0.2, 1), csr.Options{})
	withSolver(t, g, Options{Threads: 4, Schedule: Colour}, func(s *solver) {
		phase, loops := s.kernels.Mover.Alone(s.problem.Graph, make([]uint32, g.Vertices())), s.Work.Team.Loops()
		defer phase.End()
		for done := phase.Sweep(s.Effort.LaterSweep(1, true)); done.Woken > 4_000; {
			done = phase.Sweep(s.Effort.LaterSweep(1, false))
		}
		shared := loops.Length
		if done := phase.Sweep(s.Effort.LaterSweep(1, false)); done.Visits == 0 || shared == 0 || loops.Length != shared {
			t.Errorf("%d visits took %v in shared loops, and the earlier sweeps %v", done.Visits, loops.Length-shared, shared)
		}
	})
}

// The coarse levels are dense, and each of their vertices has nearly the same weight to every community.
func TestTheVerticesOfAStepDoNotHerd(t *testing.T) {
	g := testgraph.Build(t, testgraph.Planted(40_000, 300_000, 1_000, 0.3, 1), csr.Options{})
	result, _ := checked(t, g, Options{Schedule: Colour})
	sweeps := 0
	for _, record := range result.records {
		sweeps = max(sweeps, record.Sweeps)
	}
	if sweeps > policy.MostSweeps/4 {
		t.Errorf("a level took %d sweeps", sweeps)
	}
}

func TestUsageCountsEveryPhase(t *testing.T) {
	g := testgraph.Build(t, testgraph.Planted(20_000, 100_000, 50, 0.2, 1), csr.Options{})
	var counts [2]usage.ByPhase
	for i, threads := range []int{1, 3} {
		meter := new(usage.Meter)
		phases := must(Detect(usage.With(t.Context(), meter), g, Options{Threads: threads, Schedule: Colour})).Phases
		moving := meter.Phases[usage.Move]
		if length := moving.Serial + (moving.Working+moving.Waiting)/time.Duration(threads); (length - phases.Move).Abs() > time.Microsecond {
			t.Errorf("the parts of moving come to %v, and it took %v", length, phases.Move)
		}
		if moving.Visits < g.Vertices() || moving.Arcs < 2*g.Edges() || moving.Moves < g.Vertices()/3 || min(moving.Working, moving.Waiting, moving.Serial) < 0 {
			t.Errorf("moving on %d threads: %+v", threads, moving)
		}
		for phase, c := range meter.Phases {
			counts[i][phase] = usage.Counts{Visits: c.Visits, Arcs: c.Arcs, Moves: c.Moves}
		}
	}
	if counts[0] != counts[1] || counts[0][usage.Contract].Arcs < 2*g.Edges() || counts[0][usage.Descend].Moves == 0 {
		t.Errorf("one thread counts %+v, and three %+v", counts[0], counts[1])
	}
}
