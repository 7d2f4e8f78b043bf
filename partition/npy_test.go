package partition

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/files/npy"
	"github.com/plouvain/plouvain/internal/testgraph"
)

func TestNPYReadsBack(t *testing.T) {
	for _, names := range []csr.Names{csr.NumberedFrom(-1), csr.TextNames([]string{"007", "7", "Zoë"})} {
		g := testgraph.Parse(t, "0-1 1-2", csr.Options{Names: names})
		p, labels := Partition{1, 0, 0}, []string{"long label", "b"}
		var file bytes.Buffer
		_, err := Write(t.Context(), &file, g, []Column{
			{Name: "community", Communities: p, Labels: labels},
			{Name: "stability", Values: []float64{0.5, 1, 1}},
			{Name: "level_1", Communities: Partition{0, 1, 2}},
		}, WriteOptions{Format: NPY})
		if err != nil {
			t.Fatal(err)
		}
		got, err := Read(t.Context(), &file, "p.npy", g, ReadOptions{Levels: true})
		if err != nil || got.Mismatch() != nil {
			t.Fatal(got, err)
		}
		if !slices.Equal(got.Communities, p) || !slices.Equal(got.Labels, labels) || got.Levels[0].Count() != 3 {
			t.Errorf("got %+v", got)
		}
	}
}

func TestNPYVectors(t *testing.T) {
	g := testgraph.Parse(t, "0-1 1-2", csr.Options{})
	for _, c := range []struct{ dtype, shape, items, want string }{
		{"<i2", "3,", "\x07\x01\xff\xff\x07\x01", `[0 1 0] ["263" ""]`},
		{"|u1", "3,", "\xff}\n", `[0 1 2] ["255" "125" "10"]`},
		{"|u1", "2,", "ab", "it lists 2 labels, but the graph has 3 vertices"},
		{"<i2", "3,", "abcde", "cut short"},
		{">i2", "3,", "\x01\x07\x00\x02\x01\x07", `[0 1 0] ["263" "2"]`},
		{"<U1", "3,", "\xeb\x00\x00\x00b\x00\x00\x00b\x00\x00\x00", `[1 0 0] ["b" "ë"]`},
		{"<f4", "3,", "\x00\x00\x80\x3f\x00\x00\xc0\x7f\x00\x00\x80\x3f", `[0 1 0] ["1" ""]`},
		{"|u1", "3,", "abcd", "longer than its header says"},
		{"|O", "3,", "abc", "not a flat list"},
		{"|u1", "3, 1", "abc", "not a flat list"},
	} {
		header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", c.dtype, c.shape)
		content := fmt.Sprintf("%s\x01\x00\x76\x00%-117s\n%s", npy.Signature, header, c.items)
		file, err := Read(t.Context(), strings.NewReader(content), "p.npy", g, ReadOptions{})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintf("%v %q", file.Communities, file.Labels)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s (%s): got %s, want %s", c.dtype, c.shape, got, c.want)
		}
	}
}
