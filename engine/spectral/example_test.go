package spectral_test

import (
	"context"
	"fmt"
	"log"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/spectral"
)

func ExampleCluster() {
	// A path, which is best cut in the middle.
	g, err := csr.FromEdges([]csr.Edge{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 3}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	dendrogram, err := spectral.Cluster(context.Background(), g, spectral.Options{Communities: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(dendrogram.Cut(2))
	// Output: [0 0 1 1] <nil>
}
