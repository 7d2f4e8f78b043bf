package cohesive_test

import (
	"context"
	"fmt"
	"log"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/cohesive"
)

func Example() {
	ctx := context.Background()
	// Two triangles that share the edge 1-2, and the tail 3-4.
	g, err := csr.FromEdges([]csr.Edge{
		{From: 0, To: 1}, {From: 0, To: 2}, {From: 1, To: 2}, {From: 1, To: 3}, {From: 2, To: 3}, {From: 3, To: 4},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(cohesive.Cores(ctx, g, cohesive.Options{}))
	fmt.Println(cohesive.Biconnected(ctx, g, cohesive.Options{}))
	err = cohesive.Cliques(ctx, g, cohesive.Options{MinSize: 3}, func(members []uint32) error {
		fmt.Println(members)
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// [2 2 2 2 1] <nil>
	// [[0 1 2 3] [3 4]] <nil>
	// [0 1 2]
	// [1 2 3]
}
