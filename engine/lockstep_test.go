package engine

import (
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
)

func wantQualityInLockstep(t *testing.T, g *csr.Graph) {
	t.Helper()
	median := func(workers int) float64 {
		var scores []float64
		for seed := range uint64(3) {
			withSolver(t, g, Options{Threads: workers, Seed: seed}, func(s *solver) {
				s.kernels.Mover.Lockstep = true
				scores = append(scores, verify(t, g, s.options, s.solve(nil, nil).Labels))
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
	testgraph.SkipUnlessLarge(t)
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
