package engine

import (
	"fmt"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// eachSize runs a benchmark on two synthetic graphs, one ten times the other.
// Allocations that grew with vertices or edges would grow tenfold too.
func eachSize(b *testing.B, run func(*testing.B, *csr.Graph)) {
	for _, n := range []int{100_000, 1_000_000} {
		g := testgraph.Build(b, testgraph.Planted(n, 8*n, n/200, 0.2, 1), csr.Options{})
		b.Run(fmt.Sprint(n, "-vertices"), func(b *testing.B) {
			b.ReportAllocs()
			run(b, g)
			b.ReportMetric(float64(b.N*g.Edges())/b.Elapsed().Seconds()/1e6, "Medges/s")
		})
	}
}

func sweepOnce(s *solver, labels []uint32) {
	phase := s.kernels.Mover.Alone(s.problem.Graph, labels)
	defer phase.End()
	phase.Sweep(s.Effort.FirstSweep(s.problem.Graph.Size(), 1))
}

func BenchmarkMove(b *testing.B) {
	eachSize(b, func(b *testing.B, g *csr.Graph) {
		withSolver(b, g, Options{}, func(s *solver) {
			labels := make([]uint32, g.Vertices())
			for b.Loop() {
				sweepOnce(s, labels)
			}
		})
	})
}

func BenchmarkContract(b *testing.B) {
	eachSize(b, func(b *testing.B, g *csr.Graph) {
		withSolver(b, g, Options{}, func(s *solver) {
			labels := make([]uint32, g.Vertices())
			sweepOnce(s, labels)
			clusters, mark := level.Number(s.Work.Team, &s.Work.Scratch, s.problem.Graph, labels, labels, false), s.Work.Memory.Mark()
			for b.Loop() {
				s.Contract(s.problem.Graph, clusters)
				s.Work.Memory.Release(mark)
			}
		})
	})
}

func BenchmarkDetect(b *testing.B) {
	for _, options := range []Options{{}, {Effort: Fast}, {Schedule: Colour}, {Method: Leiden}} {
		b.Run(modeName(options), func(b *testing.B) {
			eachSize(b, func(b *testing.B, g *csr.Graph) {
				for b.Loop() {
					must(Detect(b.Context(), g, options))
				}
			})
		})
	}
}
