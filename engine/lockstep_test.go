package engine

import (
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// lockstep sweeps as so many workers would on as many cores, at their most stale:
// in each step all choose for their next vertex, and only then do all move.
func lockstep(workers int) func(*mover) effect {
	return func(m *mover) (done effect) {
		tasks := slices.Collect(slices.Chunk(m.order, m.chunksPerTask()))
		queues := make([][]uint32, workers)
		next := func(worker int) (v uint32, found bool) {
			for len(queues[worker]) == 0 && len(tasks) > 0 {
				for _, chunk := range tasks[0] {
					for v := uint32(chunk.Lo); v < uint32(chunk.Hi); v++ {
						if m.active.takeWord(int(v/64), 1<<(v%64)) != 0 || m.visitAll {
							queues[worker] = append(queues[worker], v)
						}
					}
				}
				tasks = tasks[1:]
			}
			if len(queues[worker]) == 0 {
				return 0, false
			}
			v, queues[worker] = queues[worker][0], queues[worker][1:]
			return v, true
		}
		for {
			var step []uint32
			for worker := range workers {
				if v, found := next(worker); found {
					step = append(step, v)
					m.active.add(v) // for chooseAll to take
				}
			}
			if len(step) == 0 {
				return done
			}
			moves := make([]pendingMove, len(step))
			result := m.chooseAll(m.tally(0), step, moves[:0])
			done = done.plus(result.effect)
			for _, move := range moves[:result.moves] {
				m.apply(move.vertex, move.from, move.to)
			}
		}
	}
}

func wantQualityInLockstep(t *testing.T, g *csr.Graph) {
	t.Helper()
	median := func(workers int) float64 {
		var scores []float64
		for seed := range uint64(3) {
			withSearch(t, g, Options{Threads: 2, Seed: seed}, func(s *search) {
				s.simulate = lockstep(workers)
				scores = append(scores, verify(t, g, s.Options, s.solve(nil).communities))
			})
		}
		slices.Sort(scores)
		return scores[1]
	}
	few, many := median(2), median(128)
	t.Logf("modularity %.4f with 2 workers in step, %.4f with 128", few, many)
	if many < few-0.005 {
		t.Errorf("128 workers lose %.4f", few-many)
	}
}

func TestQualityWith128WorkersInStep(t *testing.T) {
	if testing.Short() {
		t.Skip("a serial simulation")
	}
	for name, batch := range map[string]csr.Batch{
		"planted": testgraph.Planted(50_000, 400_000, 200, 0.3, 1),
		"dense":   testgraph.Planted(600, 150_000, 6, 0.7, 1),
		"torus":   testgraph.Torus(300),
	} {
		t.Run(name, func(t *testing.T) { wantQualityInLockstep(t, testgraph.Build(t, batch, csr.Options{})) })
	}
	for _, name := range []string{"astro-ph.graph.gz", "web-NotreDame.txt.gz"} {
		t.Run(name, func(t *testing.T) { wantQualityInLockstep(t, realGraph(t, name)) })
	}
}
