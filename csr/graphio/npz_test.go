package graphio

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio/npy"

	"github.com/plouvain/plouvain/internal/testgraph"
)

// npyOf has npyio write numbers. Strings are written here, as bytes padded with zeros.
func npyOf(tb testing.TB, value any) string {
	header := func(width int, shape string) string {
		dict := fmt.Sprintf("{'descr': '|S%d', 'fortran_order': False, 'shape': (%s), }\n", width, shape)
		return "\x93NUMPY\x01\x00" + string([]byte{byte(len(dict)), 0}) + dict
	}
	switch value := value.(type) {
	case string:
		return header(len(value), "") + value
	case []string:
		return header(2, fmt.Sprint(len(value), ",")) + strings.Join(value, "\x00") + "\x00"
	}
	var array strings.Builder
	must(tb, npy.Write(&array, value))
	return array.String()
}

// npzOf takes names and arrays in turn.
func npzOf(tb testing.TB, arrays ...any) string {
	var files []string
	for array := range slices.Chunk(arrays, 2) {
		files = append(files, fmt.Sprint(array[0], ".npy"), npyOf(tb, array[1]))
	}
	return zipped(tb, files...)
}

func TestNPZSamples(t *testing.T) {
	matrix := func(layout string, pointers, indices []int32, data any) string {
		return npzOf(t, "format", layout, "shape", []int64{3, 3}, "indptr", pointers, "indices", indices, "data", data)
	}
	pointers, indices, directed := []int32{0, 1, 3, 4}, []int32{1, 0, 2, 1}, Options{Directed: true}
	checkSamples(t, "g", []sample{
		{title: "symmetric", text: matrix("csr", pointers, indices, []float32{2, 2, 0.5, 0.5}), want: "0 1 2 | 0-1:2 1-2:0.5"},
		{title: "by rows", text: matrix("csr", pointers, indices, []int8{1, 2, 3, 4}), options: directed, want: "0 1 2 | 0>1 1>0:2 1>2:3 2>1:4"},
		{title: "by columns", text: matrix("csc", pointers, indices, []uint16{1, 2, 3, 4}), options: directed, want: "0 1 2 | 0>1:2 1>0 1>2:4 2>1:3"},
		{title: "stored zeros", text: matrix("csr", pointers, indices, []float64{-2, -2, 0, 0}), options: Options{Unweighted: true}, want: "0 1 2 | 0-1"},
		{title: "negative", text: matrix("csr", pointers, indices, []int8{1, 1, -3, -3}), want: "! at row 1 and column 2, the weight -3 is negative"},
		{title: "not a number", text: matrix("csr", pointers, indices, []float64{math.NaN(), 1, 1, 1}), want: "! at row 0 and column 1, the weight NaN"},
		{title: "falling pointers", text: matrix("csr", []int32{0, 3, 1, 4}, indices, []bool{true, true, true, true}), want: `! the array "indptr" must rise`},
		{title: "an index outside", text: matrix("csr", pointers, []int32{1, 0, 3, 1}, []int8{1, 1, 1, 1}), want: `! the array "indices" has 3 as item 2`},
		{title: "too few values", text: matrix("csr", pointers, indices, []int8{1}), want: `! the array "data" has 1 items instead of 4`},
		{title: "repeats", text: matrix("csr", []int32{0, 2, 3, 3}, []int32{1, 1, 0}, []int8{1, 1, 1}), options: directed, want: "0 1 2 | 0>1:2 1>0", notes: says("summed")},
		{title: "repeats that are symmetric", text: matrix("csr", []int32{0, 2, 3, 3}, []int32{1, 1, 0}, []int8{1, 2, 3}), want: "0 1 2 | 0-1:3", notes: says("summed")},
		{title: "repeated truths", text: matrix("csr", []int32{0, 2, 2, 2}, []int32{1, 1}, []bool{true, true}), want: "0 1 2 | 0-1", notes: says("collapsed")},
		{title: "diagonals", text: matrix("dia", pointers, indices, []int8{1}), want: `! the matrix is stored as "dia"`},
		{title: "one array", text: npyOf(t, indices), want: "! one NumPy array is not read"},
		{title: "other arrays", text: npzOf(t, "arr_0", indices), want: `! it has no array "format", only "arr_0"`},
		{
			title: "a huge shape", text: npzOf(t, "format", "coo", "shape", []int64{1e9, 1e9}, "row", indices, "col", indices, "data", indices),
			want: "! 1000000000 vertices are past the limit",
		},
		{
			title: "graph learning", want: "0 1 2 | 0-1 1-2",
			text: npzOf(t, "adj_shape", []int64{3, 3}, "adj_indptr", pointers, "adj_indices", indices, "adj_data", []float32{1, 1, 1, 1}, "labels", indices),
		},
		{
			title: "edges with sides", options: Options{Bipartite: true}, want: "a b* c | a-b b-c",
			text: npzOf(t, "format", "edges", "shape", []int64{3, 3}, "row", []int32{0, 2}, "col", []int32{1, 1}, "names", []string{"a", "b", "c"}, "sides", []uint8{0, 1, 0}),
		},
	})
}

func TestSciPysFiles(t *testing.T) {
	folder := t.TempDir()
	python := exec.CommandContext(t.Context(), testgraph.Python(t, "scipy"), "-c", `import scipy.sparse as s
for layout in "csr", "csc", "coo":
    s.save_npz(layout, s.csr_array([[0, 2, 0], [0, 0, .5], [3, 0, 0]]).asformat(layout), compressed=layout != "csc")
s.save_npz("wide", s.csr_matrix([[True, False, True]]))`)
	python.Dir = folder
	if output, err := python.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	const arcs = "0 1 2 | 0>1:2 1>2:0.5 2>0:3"
	for name, want := range map[string]string{"csr": arcs, "csc": arcs, "coo": arcs, "wide": "the matrix is not square"} {
		if got := outcome(t, filepath.Join(folder, name+".npz"), Options{Directed: true}); !strings.Contains(got, want) {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func FuzzNPZ(f *testing.F) {
	for _, layout := range []string{"csr", "csc", "coo", "edges"} {
		f.Add(npyOf(f, layout), npyOf(f, []int32{0, 1, 2}), npyOf(f, []int64{1, 0}), npyOf(f, []float32{2, 3}))
	}
	f.Fuzz(func(t *testing.T, layout, pointers, indices, data string) {
		checkAnyBytes(t, zipped(t, "format.npy", layout, "shape.npy", npyOf(t, []int64{2, 2}), "indptr.npy", pointers,
			"indices.npy", indices, "row.npy", indices, "col.npy", indices, "data.npy", data))
	})
}
