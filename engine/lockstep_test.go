package engine

import (
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/sched"
)

// lockstep sweeps as the team's workers would on as many cores, at their most
// stale: in each step all choose for their next vertex, or where moves are held
// back for their next batch, and only then do all move.
func lockstep(m *mover, chunks sched.Chunks) (done effect) {
	tasks := (len(chunks) + m.order.chunksPerTask - 1) / m.order.chunksPerTask
	lanes := make([][]uint32, min(m.team.Workers(), tasks))
	for i, chunk := range chunks {
		lane := &lanes[i*len(lanes)/len(chunks)]
		for v := uint32(chunk.Lo); v < uint32(chunk.Hi); v++ {
			*lane = append(*lane, v)
		}
	}
	m.frozen = true
	enough := 1
	if m.defers {
		enough = m.batchCost
	}
	for {
		var step []uint32
		for i := range lanes {
			for cost := 0; cost < enough && len(lanes[i]) > 0; lanes[i] = lanes[i][1:] {
				if v := lanes[i][0]; m.visitAll || m.active.bit(v) != 0 {
					step, cost = append(step, v), cost+m.level.degree(v)+1
				}
			}
		}
		if len(step) == 0 {
			return done
		}
		list := moves{make([]uint32, len(step)), make([]uint32, len(step)), make([]uint32, len(step))}
		result := m.chooseAll(m.worker(0).use(m.tables), step, list.part(0, 0))
		m.applyAll(m.worker(0), list.part(0, result.moves))
		done = done.plus(result.effect)
	}
}

func wantQualityInLockstep(t *testing.T, g *csr.Graph) {
	t.Helper()
	median := func(workers int) float64 {
		var scores []float64
		for seed := range uint64(3) {
			withSearch(t, g, Options{Threads: workers, Seed: seed}, func(s *search) {
				s.simulate = lockstep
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
