package girvannewman_test

import (
	"context"
	"fmt"
	"log"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/girvannewman"
)

func ExampleCluster() {
	// A square with two strong sides: the weak ones go first.
	g, err := csr.FromEdges([]csr.Edge{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 3}, {From: 3, To: 0}}, []float64{9, 1, 9, 1})
	if err != nil {
		log.Fatal(err)
	}
	dendrogram, err := girvannewman.Cluster(context.Background(), g, girvannewman.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(dendrogram.Cut(2))
	// Output: [0 0 1 1] <nil>
}
