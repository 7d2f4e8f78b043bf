package scale_test

import (
	"context"
	"fmt"
	"log"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/scale"
)

// ring returns 30 cliques of five vertices, each joined to the next by one edge.
func ring() *csr.Graph {
	var edges []csr.Edge
	for v := range uint32(150) {
		for u := v - v%5; u < v; u++ {
			edges = append(edges, csr.Edge{From: u, To: v})
		}
		if v%5 == 4 {
			edges = append(edges, csr.Edge{From: v, To: (v + 1) % 150})
		}
	}
	g, err := csr.FromEdges(edges, nil)
	if err != nil {
		log.Fatal(err)
	}
	return g
}

func ExampleAuto() {
	estimate, err := scale.Auto(context.Background(), ring(), engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(estimate.Run.Communities.Count(), "communities at", estimate.Resolution, "settled:", estimate.Settled)
	// Output: 30 communities at 4.79 settled: true
}

func ExampleScan() {
	found, err := scale.Scan(context.Background(), ring(), scale.ScanOptions{Low: 1, High: 20})
	if err != nil {
		log.Fatal(err)
	}
	suggested := found.All[found.Suggested]
	fmt.Printf("%d communities from %.1f to %.1f\n", suggested.Communities.Count(), suggested.From, suggested.To)
	// Output: 30 communities from 1.4 to 20.0
}

func ExampleProbablyMerged() {
	g := ring()
	result, err := engine.Detect(context.Background(), g, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(scale.ProbablyMerged(context.Background(), g, result.Communities))
	// Output: true <nil>
}
