package csr_test

import (
	"math"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

func TestContract(t *testing.T) {
	for directed, want := range map[bool]string{false: "0-0:4 1-1:3 0-1:2", true: "0-0:4 1-1:3 0-1:1 1-0:1"} {
		g := testgraph.Parse(t, testgraph.Barbell+" 0-0 5-1", csr.Options{Vertices: 7, Directed: directed})
		meta, err := g.Contract(t.Context(), []uint32{0, 0, 0, 1, 1, 1, 2}, 2)
		if err != nil {
			t.Fatal(err)
		}
		if got, want := spellOut(meta), spellOut(testgraph.Parse(t, want, csr.Options{Vertices: 3, Directed: directed})); got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
		for _, bad := range [][]uint32{{0}, {0, 0, 0, 0, 0, 0, 7}} {
			if _, err := g.Contract(t.Context(), bad, 1); err == nil {
				t.Errorf("%v was accepted", bad)
			}
		}
	}
}

func TestContractKeepsModularity(t *testing.T) {
	const vertices, groups = 20_000, 50
	communities, singletons := make(partition.Partition, vertices), make(partition.Partition, groups)
	for v := range communities {
		communities[v], singletons[v%groups] = uint32(v%groups), uint32(v%groups)
	}
	for _, directed := range []bool{false, true} {
		edges := testgraph.WithWeights(testgraph.Planted(vertices, 100_000, groups, 0.3, 1), 2)
		g := testgraph.Build(t, edges, csr.Options{Vertices: vertices, Directed: directed})
		meta, err := g.Contract(t.Context(), communities, 3)
		if err != nil {
			t.Fatal(err)
		}
		before, _ := partition.Quality{}.Score(t.Context(), g, communities, 1)
		after, _ := partition.Quality{}.Score(t.Context(), meta, singletons, 1)
		if before < 0.5 || math.Abs(before-after) > 1e-12 {
			t.Errorf("modularity went from %v to %v", before, after)
		}
	}
}
