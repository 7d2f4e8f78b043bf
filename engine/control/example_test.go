package control_test

import (
	"context"
	"fmt"
	"log"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/control"
)

// triangles returns a chain of triangles, each joined to the next by one edge.
func triangles(count uint32) *csr.Graph {
	var edges []csr.Edge
	for v := uint32(0); v < 3*count; v += 3 {
		edges = append(edges, csr.Edge{From: v, To: v + 1}, csr.Edge{From: v, To: v + 2}, csr.Edge{From: v + 1, To: v + 2})
		if v > 0 {
			edges = append(edges, csr.Edge{From: v - 1, To: v})
		}
	}
	g, err := csr.FromEdges(edges, nil)
	if err != nil {
		log.Fatal(err)
	}
	return g
}

func ExampleDetect() {
	result, err := control.Detect(context.Background(), triangles(4), control.Options{Communities: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Communities)
	// Output: [0 0 0 0 0 0 1 1 1 1 1 1]
}

func ExampleNest() {
	nesting, err := control.Nest(context.Background(), triangles(2), control.NestOptions{Size: 2})
	if err != nil {
		log.Fatal(err)
	}
	for _, group := range nesting.Groups {
		fmt.Println(group.Path, group.Indivisible)
	}
	// Output:
	// /0 true
	// /1 true
}

func ExampleNesting_Tree() {
	options := control.NestOptions{Size: 3}
	options.Engine.Quality.Resolution = 0.4
	nesting, err := control.Nest(context.Background(), triangles(4), options)
	if err != nil {
		log.Fatal(err)
	}
	for _, node := range nesting.Tree() {
		fmt.Printf("%s in %q: %d vertices\n", node.Path, node.Parent, node.Size)
	}
	// Output:
	// /0 in "": 6 vertices
	// /1 in "": 6 vertices
	// /0/0 in "/0": 3 vertices
	// /0/1 in "/0": 3 vertices
	// /1/0 in "/1": 3 vertices
	// /1/1 in "/1": 3 vertices
}
