package null_test

import (
	"context"
	"fmt"
	"log"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/null"
	"github.com/plouvain/plouvain/partition"
)

// Of two triangles and the bridge between them, the given partition has one right and halves the other.
func ExampleStability() {
	g, err := csr.FromEdges([]csr.Edge{
		{From: 0, To: 1}, {From: 0, To: 2}, {From: 1, To: 2}, {From: 2, To: 3}, {From: 3, To: 4}, {From: 3, To: 5}, {From: 4, To: 5},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	given := partition.Partition{0, 0, 0, 1, 1, 2}
	stability, err := null.Stability(context.Background(), g, given.Members(), 10, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", stability)
	// Output: [1.00 0.67 0.33]
}
