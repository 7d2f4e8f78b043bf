package local_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/engine/local"
)

func ExampleFinder() {
	ctx := context.Background()
	g, _, err := graphio.Read(ctx, strings.NewReader("0 1\n0 2\n1 2\n2 3\n3 4\n3 5\n4 5\n"), "two triangles", graphio.Options{})
	if err != nil {
		log.Fatal(err)
	}
	finder, err := local.NewFinder(ctx, g, local.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(finder.Communities(ctx, []uint32{0}, []uint32{3, 4}))
	// Output: [[0 1 2] [3 4 5]] <nil>
}
