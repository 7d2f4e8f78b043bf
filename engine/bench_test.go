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

func BenchmarkMove(b *testing.B) {
	eachSize(b, func(b *testing.B, g *csr.Graph) {
		withSearch(b, g, Options{}, func(s *search) {
			labels := make([]uint32, g.Vertices())
			for mark := s.work.Memory.Mark(); b.Loop(); s.work.Memory.Release(mark) {
				s.mover.Up(s.mover.NewStage(s.problem.Graph, s.problem.Objective, s.policy), labels, nil, 1, 0)
			}
		})
	})
}

func BenchmarkContract(b *testing.B) {
	eachSize(b, func(b *testing.B, g *csr.Graph) {
		withSearch(b, g, Options{}, func(s *search) {
			labels := make([]uint32, g.Vertices())
			s.mover.Up(s.mover.NewStage(s.problem.Graph, s.problem.Objective, s.policy), labels, nil, 1, 0)
			clusters, mark := level.Number(s.work.Team, &s.work.Scratch, s.problem.Graph, labels, false), s.work.Memory.Mark()
			for b.Loop() {
				s.Contract(s.problem.Graph, clusters)
				s.work.Memory.Release(mark)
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
