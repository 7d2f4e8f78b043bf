package partition_test

import (
	"fmt"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

func BenchmarkScoring(b *testing.B) {
	const n = 500_000
	for _, directed := range []bool{false, true} {
		for _, groups := range []int{2, 500, 50_000} {
			g := testgraph.Build(b, testgraph.Planted(n, 8*n, groups, 0.3, 1), csr.Options{Vertices: n, Directed: directed})
			p := labelled(n, func(v int) int { return v % groups })
			name := fmt.Sprintf("directed=%v/groups=%d", directed, groups)
			b.Run("Score/"+name, func(b *testing.B) {
				for b.Loop() {
					if _, err := (partition.Quality{}).Score(b.Context(), g, p, 0); err != nil {
						b.Fatal(err)
					}
				}
			})
			b.Run("Measure/"+name, func(b *testing.B) {
				for b.Loop() {
					if _, err := partition.Measure(b.Context(), g, p, 0); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
