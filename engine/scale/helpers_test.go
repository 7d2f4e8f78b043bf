package scale

import (
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/experiments/generate"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

// repeatable is the options of most tests.
var repeatable = engine.Options{Schedule: engine.Colour, Seed: 1}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// generated returns a synthetic graph, and its planted communities if it has any.
func generated(tb testing.TB, description string) (g *csr.Graph, planted partition.Partition) {
	tb.Helper()
	model := must(generate.New(description))
	var all csr.Batch
	err := model.Batches(tb.Context(), 0, func(batch csr.Batch) error {
		all.Edges, all.Weights = append(all.Edges, batch.Edges...), append(all.Weights, batch.Weights...)
		return nil
	})
	if err != nil {
		tb.Fatal(err)
	}
	for v := 0; model.HasTruth() && v < model.Vertices(); v++ {
		planted = append(planted, uint32(model.Community(v)))
	}
	return testgraph.Build(tb, all, csr.Options{Vertices: model.Vertices()}), planted
}

func realGraph(tb testing.TB, name string) *csr.Graph {
	tb.Helper()
	g, _, err := graphio.ReadFile(tb.Context(), testgraph.DataFile(tb, "graphs/"+name), graphio.Options{Unweighted: true, DropLoops: true})
	if err != nil {
		tb.Fatal(err)
	}
	return g
}

func ari(tb testing.TB, a, b partition.Partition) float64 {
	tb.Helper()
	return must(partition.Compare(tb.Context(), a, b, 0)).ARI
}
