package wuhuberman_test

import (
	"context"
	"fmt"
	"log"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/wuhuberman"
)

func ExampleCluster() {
	// Most of the voltage falls across the weak edge of this path.
	g, err := csr.FromEdges([]csr.Edge{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 3}, {From: 3, To: 4}}, []float64{5, 5, 1, 5})
	if err != nil {
		log.Fatal(err)
	}
	dendrogram, err := wuhuberman.Cluster(context.Background(), g, wuhuberman.Options{Communities: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(dendrogram.Cut(2))
	// Output: [0 0 0 1 1] <nil>
}
