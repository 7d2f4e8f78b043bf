package cohesive_test

import (
	"testing"

	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/engine/cohesive"
	"github.com/plouvain/plouvain/internal/testgraph"
)

func BenchmarkRealGraphs(b *testing.B) {
	for _, name := range []string{"com-dblp.ungraph", "web-NotreDame", "soc-Slashdot0902"} {
		g, _, err := graphio.ReadFile(b.Context(), testgraph.DataFile(b, "graphs/"+name+".txt.gz"), graphio.Options{})
		if err != nil {
			b.Fatal(err)
		}
		measure := func(kind string, search func() error) {
			b.Run(kind+"/"+name, func(b *testing.B) {
				for b.Loop() {
					if err := search(); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
		measure("cores", func() error {
			_, err := cohesive.Cores(b.Context(), g, cohesive.Options{})
			return err
		})
		measure("cliques", func() error {
			return cohesive.Cliques(b.Context(), g, cohesive.Options{MinSize: 3}, func([]uint32) error { return nil })
		})
	}
}
