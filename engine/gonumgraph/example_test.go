package gonumgraph_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/graph/community"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/gonumgraph"
)

// One call replaces community.Modularize, and the rest of a gonum program stays as it is.
func Example() {
	g := simple.NewUndirectedGraph()
	for _, ends := range [][2]simple.Node{{10, 11}, {10, 12}, {11, 12}, {12, 20}, {20, 21}, {20, 22}, {21, 22}} {
		g.SetEdge(simple.Edge{F: ends[0], T: ends[1]})
	}

	// Before: communities := community.Modularize(g, 1, nil).Communities()
	communities, err := gonumgraph.Communities(context.Background(), g, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}

	fmt.Printf("%v has Q = %.4f\n", communities, community.Q(g, communities, 1))
	// Output: [[10 11 12] [20 21 22]] has Q = 0.3571
}
