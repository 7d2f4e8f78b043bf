package partition_test

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

// smallForest is
//
//	3      8
//	2    7  \
//	1   / \  \    6
//	   0   1  2  3 4  5
func smallForest() *partition.Dendrogram {
	return &partition.Dendrogram{Vertices: 6, Merges: []partition.Merge{
		{Left: 3, Right: 4, Height: 1}, {Left: 0, Right: 1, Height: 2}, {Left: 2, Right: 7, Height: 3},
	}}
}

// randomForest merges random roots, adjacent or not, until so many are left.
func randomForest(vertices, trees int, seed uint64) *partition.Dendrogram {
	d, source := &partition.Dendrogram{Vertices: vertices}, random.New(seed)
	roots := make([]uint32, vertices)
	for v := range roots {
		roots[v] = uint32(v)
	}
	for len(roots) > trees {
		random.Shuffle(&source, roots)
		d.Merges = append(d.Merges, partition.Merge{Left: roots[0], Right: roots[1], Height: float64(len(d.Merges)+1) / 7})
		roots = append(roots[2:], uint32(vertices+len(d.Merges)-1))
	}
	return d
}

func TestDendrogramCut(t *testing.T) {
	d := smallForest()
	for k, want := range map[int]partition.Partition{3: {0, 0, 0, 1, 1, 2}, 4: {0, 0, 2, 1, 1, 3}, 6: {0, 1, 2, 3, 4, 5}} {
		if got, err := d.Cut(k); err != nil || !slices.Equal(got, want) {
			t.Errorf("Cut(%d) = %v, %v; want %v", k, got, err, want)
		}
	}
	d.Uncut = 1
	for k, want := range map[int]string{-1: "fewest possible is 3", 2: "fewest possible is 3", 6: "most possible is 5"} {
		if _, err := d.Cut(k); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Cut(%d) gave %v, want %q", k, err, want)
		}
	}
}

func TestBestCutIsTheBestOfAllCuts(t *testing.T) {
	const n = 40
	for seed := range uint64(60) {
		g := testgraph.Build(t, testgraph.WithWeights(testgraph.Planted(n, 90, 4, 0.3, seed), seed), csr.Options{Vertices: n})
		trees, quality := 1+int(seed%4), partition.Quality{Resolution: []float64{0, 0.5, 0.8, 1.2, 3}[seed%5]}
		d := randomForest(n, trees, seed)
		d.Uncut = int(seed%3) * 5
		score := func(p partition.Partition, err error) float64 {
			if err != nil {
				t.Fatal(err)
			}
			q, err := quality.Score(t.Context(), g, p, 1)
			if err != nil {
				t.Fatal(err)
			}
			return q
		}
		want := math.Inf(-1)
		for k := trees; k <= n-d.Uncut; k++ {
			want = max(want, score(d.Cut(k)))
		}
		if got := score(d.BestCut(t.Context(), g, quality.Resolution)); math.Abs(got-want) > 1e-12 {
			t.Errorf("seed %d: Q = %v, want %v", seed, got, want)
		}
	}
}

func TestBestCutRefusesWhatDoesNotFit(t *testing.T) {
	for want, c := range map[string]struct {
		options    csr.Options
		resolution float64
	}{"undirected": {options: csr.Options{Directed: true}}, "6 vertices": {options: csr.Options{Vertices: 7}}, "resolution": {resolution: -1}} {
		_, err := smallForest().BestCut(t.Context(), testgraph.Parse(t, testgraph.Barbell, c.options), c.resolution)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestMalformedDendrogramsAreErrors(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Barbell, csr.Options{})
	for name, spoil := range map[string]func(*partition.Dendrogram){
		"node from the future": func(d *partition.Dendrogram) { d.Merges[0].Left = 6 },
		"node merged twice":    func(d *partition.Dendrogram) { d.Merges[1].Left = 3 },
		"falling height":       func(d *partition.Dendrogram) { d.Merges[2].Height = 0 },
		"no height":            func(d *partition.Dendrogram) { d.Merges[2].Height = math.NaN() },
		"too many uncut":       func(d *partition.Dendrogram) { d.Uncut = 4 },
	} {
		d := smallForest()
		spoil(d)
		_, cutErr := d.Cut(3)
		_, bestErr := d.BestCut(t.Context(), g, 1)
		if slices.Contains([]error{cutErr, bestErr, d.WriteLinkage(io.Discard), d.WriteNewick(io.Discard, g.Name)}, nil) {
			t.Errorf("%s was accepted", name)
		}
	}
}

func TestNewickLabelsAndTinyTrees(t *testing.T) {
	names := []string{"é", "b c", "it's", "x_y", "", "(1:2)"}
	for want, d := range map[string]*partition.Dendrogram{
		";\n":              {},
		"é;\n":             {Vertices: 1},
		"(é:1,'b c':1);\n": {Vertices: 2},
		"(('it''s':3,(é:2,'b c':2):1):3,('(1:2)':6,('x_y':1,'':1):5):0);\n": smallForest(),
	} {
		var text strings.Builder
		if err := d.WriteNewick(&text, func(v int) string { return names[v] }); err != nil || text.String() != want {
			t.Errorf("got %q, %v; want %q", text.String(), err, want)
		}
	}
}

func TestSciPyReadsTheLinkageAndCutsItAlike(t *testing.T) {
	const script = `
import sys, numpy
from scipy.cluster import hierarchy
z = numpy.loadtxt(sys.stdin)
hierarchy.is_valid_linkage(z, throw=True)
hierarchy.to_tree(z)  # checks the sizes
assert hierarchy.is_monotonic(z)
print(*hierarchy.fcluster(z, 9, "maxclust"))`
	d := randomForest(50, 4, 1)
	var linkage bytes.Buffer
	if err := d.WriteLinkage(&linkage); err != nil {
		t.Fatal(err)
	}
	command := exec.Command(testgraph.Python(t, "scipy"), "-c", script)
	command.Stdin, command.Stderr = &linkage, os.Stderr
	labels, err := command.Output()
	if err != nil {
		t.Fatal(err)
	}
	got := partition.FromLabels(strings.Fields(string(labels)))
	if want, err := d.Cut(9); err != nil || !slices.Equal(got, want) {
		t.Errorf("SciPy cuts %v, we cut %v, %v", got, want, err)
	}
}

func ExampleDendrogram() {
	d := &partition.Dendrogram{Vertices: 4, Merges: []partition.Merge{
		{Left: 0, Right: 1, Height: 1}, // makes node 4
		{Left: 2, Right: 4, Height: 3}, // vertex 3 stays alone
	}}
	fmt.Println(d.Cut(3))
	if err := d.WriteLinkage(os.Stdout); err != nil {
		fmt.Println(err)
	}
	if err := d.WriteNewick(os.Stdout, strconv.Itoa); err != nil {
		fmt.Println(err)
	}
	// Output:
	// [0 0 1 2] <nil>
	// 0	1	1	2
	// 2	4	3	3
	// 3	5	6	4
	// (3:6,(2:3,(0:1,1:1):2):3);
}
