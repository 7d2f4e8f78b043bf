package engine_test

import (
	"context"
	"fmt"
	"log"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/partition"
)

// Two triangles joined by one edge.
func ExampleDetect() {
	g, err := csr.FromEdges([]csr.Edge{
		{From: 0, To: 1}, {From: 0, To: 2}, {From: 1, To: 2},
		{From: 3, To: 4}, {From: 3, To: 5}, {From: 4, To: 5},
		{From: 2, To: 3},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	ctx := context.Background()
	result, err := engine.Detect(ctx, g, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	modularity, err := partition.Quality{}.Score(ctx, g, result.Communities, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.4f\n", result.Communities.Members(), modularity)
	// Output: [[0 1 2] [3 4 5]] 0.3571
}

// A ring of 30 triangles: the first level finds them, and the second pairs them.
func ExampleResult_Hierarchy() {
	var edges []csr.Edge
	for v := uint32(0); v < 90; v += 3 {
		edges = append(edges, csr.Edge{From: v, To: v + 1}, csr.Edge{From: v, To: v + 2},
			csr.Edge{From: v + 1, To: v + 2}, csr.Edge{From: v + 2, To: (v + 3) % 90})
	}
	g, err := csr.FromEdges(edges, nil)
	if err != nil {
		log.Fatal(err)
	}
	ctx := context.Background()
	result, err := engine.Detect(ctx, g, engine.Options{Schedule: engine.Sequential})
	if err != nil {
		log.Fatal(err)
	}
	levels, err := result.Hierarchy(ctx)
	if err != nil {
		log.Fatal(err)
	}
	for i, level := range levels {
		fmt.Printf("level %d: %d communities\n", i+1, level.Count())
	}
	// Output:
	// level 1: 30 communities
	// level 2: 15 communities
}
