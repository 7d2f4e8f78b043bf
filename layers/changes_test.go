package layers_test

import (
	"context"
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/layers"
	"github.com/plouvain/plouvain/partition"
)

func TestSplitAtGaps(t *testing.T) {
	// One edge in each of four windows. Community 0 is absent from the second.
	given := &csr.Layered{Vertices: 2, Batch: csr.Batch{Edges: slices.Repeat([]csr.Edge{{From: 0, To: 1}}, 4)}, Times: []float64{1, 2, 3, 4}}
	network, err := layers.Build(t.Context(), given, layers.Options{})
	if err != nil {
		t.Fatal(err)
	}
	gapped := partition.Partition{0, 1, 1, 1, 0, 1, 0, 0}
	split := network.SplitAtGaps(gapped)
	if want := (partition.Partition{2, 0, 0, 0, 1, 0, 1, 1}); !slices.Equal(split, want) {
		t.Errorf("got %v, want %v", split, want)
	}
	before, _ := network.Score(partition.Quality{}, gapped)
	if after, err := network.Score(partition.Quality{}, split); err != nil || after != before {
		t.Errorf("the modularity went from %v to %v, %v", before, after, err)
	}
}

func ExampleNetwork_Changes() {
	const contacts = `source,target,day
ann,bob,1
bob,cat,1
cat,ann,1
ann,bob,2
bob,cat,2
cat,ann,2
dan,eve,2
`
	ctx := context.Background()
	_, edges, _, err := graphio.ReadLayered(ctx, strings.NewReader(contacts), "contacts.csv", graphio.Options{Time: "day"})
	if err != nil {
		log.Fatal(err)
	}
	network, err := layers.Build(ctx, edges, layers.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := engine.DetectLayers(ctx, network, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	changes, _ := network.Changes(result.Communities, nil)
	for window, list := range changes {
		for _, change := range list {
			fmt.Println("day", network.Windows()[window], "community", change.To, change.Event, "with", change.Vertices, "vertices")
		}
	}
	// Output: day 2 community 1 born with 2 vertices
}
