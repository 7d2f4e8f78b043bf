package null

import (
	"runtime"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

// Every run finds the four cliques 0-4, 5-9, 10-14 and 15-19.
func TestStabilityIsTheBestJaccardSimilarity(t *testing.T) {
	g := testgraph.Build(t, testgraph.Ring(5, 4), csr.Options{})
	given := partition.Cover{{0, 1, 2, 3, 4}, {5, 6, 7, 8, 9, 10, 11, 12}, {13, 14, 15}, {19}}
	got, err := Stability(t.Context(), g, given, 4, engine.Options{})
	if want := []float64{1, 5.0 / 8, 2.0 / 6, 1.0 / 5}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v and %v, want %v", got, err, want)
	}
}

// A lattice passes the null test, but its communities do not return as planted ones do.
func TestStabilityTellsGroupsFromSpace(t *testing.T) {
	for _, c := range []struct {
		batch     csr.Batch
		low, high float64
	}{
		{testgraph.Torus(40), 0.2, 0.7},
		{testgraph.Planted(1000, 8000, 10, 0.2, 1), 0.99, 1},
	} {
		g, options := testgraph.Build(t, c.batch, csr.Options{}), engine.Options{Schedule: engine.Colour, Seed: 1}
		found, err := engine.Detect(t.Context(), g, options)
		if err != nil {
			t.Fatal(err)
		}
		stability, err := Stability(t.Context(), g, found.Communities.Members(), 5, options)
		if mean := stat.Mean(stability, nil); err != nil || mean < c.low || mean > c.high {
			t.Errorf("got a mean of %v and %v, want %v to %v", mean, err, c.low, c.high)
		}
		if r := detectAndTest(t, g, 5, options); !r.Significant {
			t.Errorf("the null test says: %v", r)
		}
	}
}

func TestStabilityReportsOneRunAtATime(t *testing.T) {
	g := testgraph.Build(t, testgraph.Planted(2000, 8000, 10, 0.2, 1), csr.Options{})
	reportsOn := func(threads int) (reports []engine.Progress) {
		var mutex sync.Mutex
		options := engine.Options{Schedule: engine.Colour, Threads: threads, Progress: func(p engine.Progress) {
			mutex.Lock()
			reports = append(reports, p)
			mutex.Unlock()
			runtime.Gosched() // so that any other run gets a turn
		}}
		if _, err := Stability(t.Context(), g, partition.Cover{{0, 1}}, 4, options); err != nil {
			t.Fatal(err)
		}
		return reports
	}
	if one, four := reportsOn(1), reportsOn(4); len(one) == 0 || !slices.Equal(one, four) {
		t.Errorf("four threads report %v, and one reports %v", four, one)
	}
}

func TestStabilityRefuses(t *testing.T) {
	g := testgraph.Parse(t, "0-1", csr.Options{})
	for _, c := range []struct {
		cover   partition.Cover
		runs    int
		options engine.Options
	}{
		{partition.Cover{{0, 1}}, 0, engine.Options{}},
		{partition.Cover{{0, 2}}, 1, engine.Options{}},
		{partition.Cover{{0, 1}}, 1, engine.Options{Schedule: engine.Sequential}},
		{partition.Cover{{0, 1}}, 1, engine.Options{Initial: partition.Partition{0, 0}}},
	} {
		if _, err := Stability(t.Context(), g, c.cover, c.runs, c.options); err == nil {
			t.Errorf("%+v is accepted", c)
		}
	}
}
