package walktrap_test

import (
	"context"
	"fmt"
	"log"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/walktrap"
)

func ExampleCluster() {
	// Two triangles, joined by the edge 2-3.
	g, err := csr.FromEdges([]csr.Edge{
		{From: 0, To: 1}, {From: 0, To: 2}, {From: 1, To: 2}, {From: 2, To: 3}, {From: 3, To: 4}, {From: 3, To: 5}, {From: 4, To: 5},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	dendrogram, err := walktrap.Cluster(context.Background(), g, walktrap.Options{Steps: 3})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(dendrogram.BestCut(context.Background(), g, 1))
	// Output: [0 0 0 1 1 1] <nil>
}
