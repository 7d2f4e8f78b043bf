// Package testgraph makes the small graphs that tests share, and finds the
// optional folder of real ones.
//
// Only tests import it, so it is in no program and stands outside the order of
// imports: it alone in internal/ may import csr.
package testgraph

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
)

// Two triangles, apart and joined, in the notation of [Parse].
const (
	Triangles = "0-1 0-2 1-2 3-4 3-5 4-5"
	Barbell   = Triangles + " 2-3"
)

// DataFile returns the path of a file under $PLOUVAIN_DATA, or else under the
// folder "shared" beside the project. It skips the test if the folder is absent, or
// fails it if $PLOUVAIN_NEEDS_DATA is set. A test, unlike a benchmark, gets a file of
// over a megabyte only if [Large].
func DataFile(tb testing.TB, name string) string {
	tb.Helper()
	folder := os.Getenv("PLOUVAIN_DATA")
	if folder == "" {
		folder = filepath.Join(projectRoot(tb), "..", "shared")
	}
	if _, err := os.Stat(filepath.Join(folder, "graphs")); err != nil {
		if os.Getenv("PLOUVAIN_NEEDS_DATA") != "" {
			tb.Fatalf("the real graphs are required: %v", err)
		}
		tb.Skip("no real graphs here: set PLOUVAIN_DATA to the folder that holds graphs/ and formats/")
	}
	path := filepath.Join(folder, filepath.FromSlash(name))
	_, isTest := tb.(*testing.T)
	if info, err := os.Stat(path); err == nil && info.Size() > 1e6 && isTest && !Large() {
		tb.Skipf("%s is large: set PLOUVAIN_LARGE=1 to use it", name)
	}
	return path
}

func projectRoot(tb testing.TB) string {
	tb.Helper()
	folder, err := os.Getwd()
	for ; err == nil && folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, "go.mod")); err == nil {
			return folder
		}
	}
	tb.Fatal("no go.mod above the working directory")
	return ""
}

// Parse builds a graph from edges written "0-1 1-2:0.5", with an optional weight.
func Parse(tb testing.TB, edges string, options csr.Options) *csr.Graph {
	tb.Helper()
	var batch csr.Batch
	for field := range strings.FieldsSeq(edges) {
		ends, weightText, weighted := strings.Cut(field, ":")
		if !weighted {
			weightText = "1"
		}
		fromText, toText, _ := strings.Cut(ends, "-")
		from, fromErr := strconv.ParseUint(fromText, 10, 32)
		to, toErr := strconv.ParseUint(toText, 10, 32)
		weight, weightErr := strconv.ParseFloat(weightText, 64)
		if fromErr != nil || toErr != nil || weightErr != nil {
			tb.Fatalf("bad edge %q", field)
		}
		batch.Edges = append(batch.Edges, csr.Edge{From: uint32(from), To: uint32(to)})
		batch.Weights = append(batch.Weights, weight)
	}
	if !strings.Contains(edges, ":") {
		batch.Weights = nil
	}
	return Build(tb, batch, options)
}

// Build builds a graph or fails the test.
func Build(tb testing.TB, batch csr.Batch, options csr.Options) *csr.Graph {
	tb.Helper()
	g, _, err := csr.Build(tb.Context(), []csr.Batch{batch}, options)
	if err != nil {
		tb.Fatal(err)
	}
	return g
}

// Ring returns count cliques of size consecutive vertices; the last vertex of
// each is joined to the first of the next.
func Ring(size, count int) (batch csr.Batch) {
	for first := 0; first < size*count; first += size {
		for u := first; u < first+size; u++ {
			for v := u + 1; v < first+size; v++ {
				batch.Edges = append(batch.Edges, edge(u, v))
			}
		}
		batch.Edges = append(batch.Edges, edge(first+size-1, (first+size)%(size*count)))
	}
	return batch
}

// Torus returns a side × side grid whose borders wrap around.
func Torus(side int) (batch csr.Batch) {
	for v := range side * side {
		row := v - v%side
		batch.Edges = append(batch.Edges, edge(v, row+(v+1)%side), edge(v, (v+side)%(side*side)))
	}
	return batch
}

// Planted draws edges on n vertices, where vertex v is in group v % groups. A
// share mixing of them ignores the groups. Repeats and self-loops may occur.
func Planted(n, edges, groups int, mixing float64, seed uint64) (batch csr.Batch) {
	source := random.New(seed)
	for range edges {
		u, v := source.Below(n), source.Below(n)
		if mate := v - v%groups + u%groups; source.Float64() >= mixing && mate < n {
			v = mate
		}
		batch.Edges = append(batch.Edges, edge(u, v))
	}
	return batch
}

// WithWeights gives the batch random weights between 0.1 and 3.1.
func WithWeights(batch csr.Batch, seed uint64) csr.Batch {
	source := random.New(seed)
	batch.Weights = make([]float64, len(batch.Edges))
	for i := range batch.Weights {
		batch.Weights[i] = 0.1 + float64(3*source.Float64())
	}
	return batch
}

func edge(from, to int) csr.Edge { return csr.Edge{From: uint32(from), To: uint32(to)} }
