package cocluster

import (
	"errors"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
)

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance }

// runs labels n vertices in runs of the given length.
func runs(n, length int) []int32 {
	labels := make([]int32, n)
	for v := range labels {
		labels[v] = int32(v / length)
	}
	return labels
}

func evaluate(t *testing.T, g *csr.Graph, sources, targets []int32) *Model {
	t.Helper()
	model, err := Evaluate(t.Context(), g, sources, targets)
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func TestKnownCosts(t *testing.T) {
	for _, c := range []struct {
		graph         *csr.Graph
		clique        int
		null, cliques float64
	}{
		{testgraph.Parse(t, testgraph.Barbell, csr.Options{}), 3, 59.976089, 64.792308},
		{testgraph.Build(t, testgraph.Ring(5, 30), csr.Options{}), 5, 6887.790161, 6636.873574},
	} {
		cliques := runs(c.graph.Vertices(), c.clique)
		model := evaluate(t, c.graph, cliques, cliques)
		if !near(model.NullCost, c.null, 1e-6) || !near(model.Cost, c.cliques, 1e-6) {
			t.Errorf("one cluster costs %f and the cliques %f, want %f and %f", model.NullCost, model.Cost, c.null, c.cliques)
		}
	}
}

// exactLogPartitions returns log B(n, k) for every k up to most, from the
// recurrence of Stirling numbers in exact integers.
func exactLogPartitions(n, most int) []float64 {
	stirling := make([]big.Int, most+1)
	stirling[0].SetInt64(1)
	for range n {
		for k := most; k > 0; k-- {
			stirling[k].Mul(&stirling[k], big.NewInt(int64(k))).Add(&stirling[k], &stirling[k-1])
		}
		stirling[0].SetInt64(0)
	}
	logs, sum := make([]float64, most+1), new(big.Int)
	for k := 1; k <= most; k++ {
		var mantissa big.Float
		exponent := new(big.Float).SetInt(sum.Add(sum, &stirling[k])).MantExp(&mantissa)
		fraction, _ := mantissa.Float64()
		logs[k] = math.Log(fraction) + float64(exponent)*math.Ln2
	}
	return logs
}

func TestLogPartitionsMatchesExactIntegers(t *testing.T) {
	for _, n := range []int{1, 2, 3, 4, 10, 57, 600} {
		for k, want := range exactLogPartitions(n, n)[1:] {
			if got := logPartitions(n, k+1); !near(got, want, 1e-10) {
				t.Errorf("log B(%d, %d) = %v, want %v", n, k+1, got, want)
			}
		}
	}
}

func TestLogPartitionsOfAMillion(t *testing.T) {
	const n = 1_000_000
	for _, k := range []int{1, 2, 1000, 20_000} { // hardly any of the kⁿ labellings leaves a set empty
		if got, want := logPartitions(n, k), n*math.Log(float64(k))-logGamma(int64(k)); !near(got, want, 1e-6) {
			t.Errorf("log B(n, %d) = %v, want %v", k, got, want)
		}
	}
	// Moser and Wyman's estimate of the Bell number, where r·exp(r) = n.
	r := 10.0
	for range 50 {
		r = math.Log(n / r)
	}
	if got, want := logPartitions(n, n), n*(r+1/r-1)-1-math.Log(r+1)/2; !near(got, want, 1e-4) {
		t.Errorf("log B(n, n) = %v, want %v", got, want)
	}
}

// theorem evaluates the criterion term by term as the paper prints it, from a
// list of arcs with repeats. It shares no code with the package.
func theorem(arcs [][2]int, clusterOf [2][]int32) float64 {
	logFactorial := func(x int) float64 { value, _ := math.Lgamma(float64(x + 1)); return value }
	logChoose := func(n, k int) float64 { return logFactorial(n) - logFactorial(k) - logFactorial(n-k) }
	cost, cells := logFactorial(len(arcs)), 1
	for side, cluster := range clusterOf {
		degrees, volumes, sizes := map[int]int{}, map[int32]int{}, map[int32]int{}
		for _, arc := range arcs {
			degrees[arc[side]]++
			volumes[cluster[arc[side]]]++
		}
		for v, degree := range degrees {
			sizes[cluster[v]]++
			cost -= logFactorial(degree)
		}
		for c, size := range sizes {
			cost += logChoose(volumes[c]+size-1, size-1) + logFactorial(volumes[c])
		}
		cost += math.Log(float64(len(degrees))) + exactLogPartitions(len(degrees), len(sizes))[len(sizes)]
		cells *= len(sizes)
	}
	counts := map[[2]int32]int{}
	for _, arc := range arcs {
		counts[[2]int32{clusterOf[source][arc[source]], clusterOf[target][arc[target]]}]++
	}
	for _, count := range counts {
		cost -= logFactorial(count)
	}
	return cost + logChoose(len(arcs)+cells-1, cells-1)
}

func TestVerticesWithoutArcsTakeNoPart(t *testing.T) {
	g := testgraph.Parse(t, "0-1 1-2:3", csr.Options{Directed: true, Vertices: 4})
	model := evaluate(t, g, []int32{0, 0, None, 3}, []int32{2, 1, 3, None})
	if !slices.Equal(model.Sources.Cluster, []int32{0, 0, None, None}) || !slices.Equal(model.Targets.Cluster, []int32{None, 0, 1, None}) {
		t.Errorf("sources %v, targets %v", model.Sources.Cluster, model.Targets.Cluster)
	}
	if !slices.Equal(model.Blocks, []Block{{0, 0, 1}, {0, 1, 3}}) || model.Expected(0, 1) != 3 {
		t.Errorf("blocks %v, of which the second expects %v", model.Blocks, model.Expected(0, 1))
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		edges   string
		sides   []uint8
		labels  []int32
		want    string
		weights bool
	}{
		{edges: "0-1:2 1-2:0.5", want: "edge 1-2 weighs 0.5", weights: true},
		{edges: "0-1:2 1-1:0.5", want: "edge 1-1 weighs 0.5", weights: true},
		{edges: "0-1:1e200", want: "add up to 2e+200", weights: true},
		{edges: "0-1 1-2", sides: []uint8{0, 1, 1}, want: "edge 1-2 stays on one side"},
		{edges: "0-1", labels: []int32{0}, want: "2 vertices have 1 labels"},
		{edges: "0-1", labels: []int32{0, None}, want: "vertex 1 has the label -1"},
	} {
		_, err := Evaluate(t.Context(), testgraph.Parse(t, c.edges, csr.Options{Sides: c.sides}), c.labels, c.labels)
		if err == nil || !strings.Contains(err.Error(), c.want) || errors.Is(err, ErrWeights) != c.weights {
			t.Errorf("%s: got %v, want %q", c.edges, err, c.want)
		}
	}
}
