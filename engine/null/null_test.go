package null

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

// detectAndTest tests the partition that the options find.
func detectAndTest(t *testing.T, g *csr.Graph, samples int, options engine.Options) Result {
	t.Helper()
	options.Schedule = engine.Colour
	found, err := engine.Detect(t.Context(), g, options)
	if err != nil {
		t.Fatal(err)
	}
	result, err := Test(t.Context(), g, found.Communities, samples, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestVerdicts(t *testing.T) {
	samples := []float64{0.29, 0.30, 0.31} // mean 0.3, deviation 0.01: the 1% point is 0.3804
	for _, test := range []struct {
		r           Result
		significant bool
		want        string
	}{
		{Result{Observed: 0.381, Control: 0.381, Samples: samples}, true, "well above the 0.3000 of 3 random graphs with the same degrees (z = 8.1), so degrees alone do not explain it. That does not show distinct groups"},
		{Result{Observed: 0.380, Control: 0.381, Samples: samples}, false, "chance cannot be ruled out"},
		{Result{Observed: 0.5, Control: 0.31, Samples: samples}, false, "does not do clearly better"},
		{Result{Observed: 0.1, Control: 0.5, Samples: samples}, false, "although a fresh detection's is"},
		{Result{Observed: 0.31, Control: 0.31, Samples: []float64{0.3, 0.30001, 0.3}}, false, "not clearly above"},
		{Result{Observed: 0.5, Control: 0.5, Samples: []float64{0.1, 0.1, 0.1}}, false, "degrees, but chance"},
	} {
		if test.r.judge(); test.r.Significant != test.significant || !strings.Contains(test.r.String(), test.want) {
			t.Errorf("got %q, want %q", test.r, test.want)
		}
	}
}

func TestSyntheticGraphs(t *testing.T) {
	for mixing, want := range map[float64]bool{0.2: true, 1: false} {
		n := testgraph.Sized(400, 1000)
		batch := testgraph.Planted(n, 4*n, 10, mixing, 1)
		for _, g := range []*csr.Graph{
			testgraph.Build(t, batch, csr.Options{}),
			testgraph.Build(t, batch, csr.Options{Directed: true}),
			testgraph.Build(t, testgraph.WithWeights(batch, 1), csr.Options{}),
		} {
			r := detectAndTest(t, g, 5, engine.Options{Seed: 7, Threads: 1})
			if r.Significant != want {
				t.Errorf("mixing %v: %v", mixing, r)
			}
			if again := detectAndTest(t, g, 5, engine.Options{Seed: 7, Threads: 16}); !reflect.DeepEqual(r, again) {
				t.Errorf("1 thread gave %v and 16 gave %v", r.Samples, again.Samples)
			}
		}
	}
}

func TestGraphsThatCannotBeRewired(t *testing.T) {
	for _, edges := range []string{"0-1", "0-0", "0-1 0-2 0-3", "0-1 0-2 1-2"} {
		if r := detectAndTest(t, testgraph.Parse(t, edges, csr.Options{}), 3, engine.Options{}); r.Significant || !math.IsNaN(r.Z) {
			t.Errorf("%s: %v", edges, r)
		}
	}
}

func TestRefusals(t *testing.T) {
	g, p := testgraph.Parse(t, "0-1", csr.Options{}), partition.Partition{0, 0}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Test(cancelled, g, p, 3, engine.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got error %v", err)
	}
	if _, err := Test(t.Context(), g, p, 1, engine.Options{}); err == nil {
		t.Error("one sample: no error")
	}
	if _, err := Test(t.Context(), testgraph.Parse(t, "0-1:0", csr.Options{}), p, 3, engine.Options{}); err == nil {
		t.Error("no edges: no error")
	}
}

func TestRealGraphs(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	random, _ := filepath.Glob(testgraph.DataFile(t, "graphs/johnson/G*"))
	verdicts := make(map[string]bool)
	for _, path := range random {
		verdicts[path] = false
	}
	for _, name := range []string{"football.gml", "jazz.graph", "hep-th.graph"} {
		verdicts[testgraph.DataFile(t, "graphs/"+name)] = true
	}
	for path, want := range verdicts {
		t.Run(filepath.Base(path), func(t *testing.T) {
			g, _, err := graphio.ReadFile(t.Context(), path, graphio.Options{})
			if err != nil {
				t.Fatal(err)
			}
			for seed, samples := range []int{3, 4, 10} {
				if r := detectAndTest(t, g, samples, engine.Options{Seed: uint64(seed)}); r.Significant != want {
					t.Error(r)
				}
			}
		})
	}
}
