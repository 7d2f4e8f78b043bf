package cocluster_test

import (
	"context"
	"fmt"
	"log"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/cocluster"
)

// Every edge joins an even vertex to an odd one: two groups that only link outward.
func ExampleFit() {
	var edges []csr.Edge
	for even := uint32(0); even < 12; even += 2 {
		for odd := uint32(1); odd < 12; odd += 2 {
			edges = append(edges, csr.Edge{From: even, To: odd})
		}
	}
	g, err := csr.FromEdges(edges, nil)
	if err != nil {
		log.Fatal(err)
	}
	model, err := cocluster.Fit(context.Background(), g, cocluster.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Sources.Cluster)
	for _, b := range model.Blocks {
		fmt.Println(b.Source, "to", b.Target, "has", b.Arcs, "arcs, expected", model.Expected(b.Source, b.Target))
	}
	// Output:
	// [0 1 0 1 0 1 0 1 0 1 0 1]
	// 0 to 1 has 36 arcs, expected 18
	// 1 to 0 has 36 arcs, expected 18
}
