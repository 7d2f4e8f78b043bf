package engine

import (
	"fmt"
	"testing"

	"github.com/plouvain/plouvain/csr"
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
			s.levels = make([]Level, 1)
			for mark := s.memory.Mark(); b.Loop(); s.memory.Release(mark) {
				s.gained = 0
				s.kept.Free()
				s.ascend(0, s.problem.graph, nil)
			}
		})
	})
}

func BenchmarkContract(b *testing.B) {
	eachSize(b, func(b *testing.B, g *csr.Graph) {
		withSearch(b, g, Options{}, func(s *search) {
			s.levels = make([]Level, 1)
			st, community := s.ascend(0, s.problem.graph, nil)
			clusters, mark := number(s.team, &s.scratch, st.level, community), s.memory.Mark()
			for b.Loop() {
				s.contract(s.team, st.level, clusters, st.standings)
				s.memory.Release(mark)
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
