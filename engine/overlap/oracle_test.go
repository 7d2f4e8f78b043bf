package overlap

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

func TestAgreesWithNetworkx(t *testing.T) {
	type answer struct {
		Percolation map[int]partition.Cover
		Personas    []int
		Clustering  float64
	}
	g := testgraph.Build(t, testgraph.Planted(240, 2600, 12, 0.3, 1), csr.Options{})
	want := testgraph.Oracle[answer](t, "networkx", "testdata/oracle.py", testgraph.List(g))
	for k := 2; k < 8; k++ {
		got, err := CliquePercolation(t.Context(), g, PercolationOptions{K: k, Threads: 3})
		if err != nil || !slices.EqualFunc(got, want.Percolation[k].Canonical(), slices.Equal) {
			t.Errorf("k = %d: %d communities differ from networkx's %d; error %v", k, len(got), len(want.Percolation[k]), err)
		}
	}
	var p personas
	if err := sched.Run(t.Context(), 3, func(team *sched.Team) (err error) {
		p, err = splitEgos(t.Context(), team, g)
		return err
	}); err != nil {
		t.Fatal(err)
	}
	if got := partition.Partition(p.owners).Sizes(); !reflect.DeepEqual(got, want.Personas) {
		t.Errorf("the vertices have %v personas, want %v", got, want.Personas)
	}
	if math.Abs(p.egoDensity-want.Clustering) > 1e-12 {
		t.Errorf("the ego-nets have density %v, want %v", p.egoDensity, want.Clustering)
	}
}
