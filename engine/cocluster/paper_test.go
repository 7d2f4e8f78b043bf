package cocluster

import (
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// readSimple reads a real graph as the paper takes it.
func readSimple(tb testing.TB, name string) *csr.Graph {
	tb.Helper()
	path := testgraph.DataFile(tb, "graphs/"+name)
	g, _, err := graphio.ReadFile(tb.Context(), path, graphio.Options{Unweighted: true, DropLoops: true})
	if err != nil {
		tb.Fatal(err)
	}
	return g
}

func TestRandomGraphsOfTable1GiveOneCluster(t *testing.T) {
	for _, name := range cases(2, "500.005", "500.01", "500.02", "500.04", "1000.0025", "1000.005", "1000.01", "1000.02") {
		if model := fit(t, readSimple(t, "johnson/G"+name), Options{Rounds: 2}); shape(model) != [2]int{1, 1} {
			t.Errorf("G%s: grid %v", name, shape(model))
		}
	}
}

func TestClusterCountsOfTable2(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	for name, paper := range map[string]float64{"bcsstk15.mtx.gz": 145, "airfoil1.graph": 45, "nasa4704.mtx.gz": 134, "hep-th.graph": 48} {
		for _, count := range shape(fit(t, readSimple(t, name), Options{Rounds: 2})) {
			if !near(float64(count), paper, paper/4) {
				t.Errorf("%s: %d clusters, the paper has %v", name, count, paper)
			}
		}
	}
}

func BenchmarkFit(b *testing.B) {
	for _, name := range []string{"4elt.graph.gz", "cond-mat.txt.gz"} {
		b.Run(name, func(b *testing.B) {
			g := readSimple(b, name)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Fit(b.Context(), g, Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
