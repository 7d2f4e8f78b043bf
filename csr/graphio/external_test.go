package graphio_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/testgraph"
)

func TestConvertToPLVEqualsReadAndWrite(t *testing.T) {
	const vertices, manyEdges = 3000, 70_000 // more than one piece of the spool
	edges := testgraph.Sized(6000, manyEdges)
	tableOf := func(edges int, header string, row func(i int, from, to uint32) string) string {
		text := []byte(header)
		for i, edge := range testgraph.Planted(vertices, edges, 10, 0.2, 1).Edges {
			text = append(append(text, row(i, edge.From+1, edge.To+1)...), '\n')
		}
		return string(text)
	}
	table := func(header string, row func(i int, from, to uint32) string) string {
		return tableOf(edges, header, row)
	}
	plain := func(_ int, from, to uint32) string { return fmt.Sprint(from, to) }
	for name, c := range map[string]struct {
		text    string
		options graphio.Options
	}{
		"dense":      {tableOf(manyEdges, "", plain), graphio.Options{}},
		"counted":    {table(fmt.Sprintln(vertices+5, edges), plain), graphio.Options{DropLoops: true}},
		"summed":     {table("", plain), graphio.Options{Directed: true, Duplicates: csr.DuplicatesSum}},
		"bipartite":  {table("", plain), graphio.Options{Bipartite: true}},
		"gaps":       {table("", func(_ int, from, to uint32) string { return fmt.Sprint(3*from, 3*to) }), graphio.Options{}},
		"sparse":     {table("", func(_ int, from, to uint32) string { return fmt.Sprint(int64(from)<<40, -int64(to)) }), graphio.Options{}},
		"text":       {table("from,to\n", func(_ int, from, to uint32) string { return fmt.Sprintf("v %d,v %d", from, to) }), graphio.Options{}},
		"weights":    {table("", func(i int, from, to uint32) string { return fmt.Sprint(from, to, float64(i%9)/7) }), graphio.Options{}},
		"matrix":     {table(fmt.Sprintln("%%MatrixMarket matrix coordinate pattern general\n", vertices, vertices, edges), plain), graphio.Options{}},
		"read whole": {"3 2\n2\n1 3\n2\n", graphio.Options{Format: "metis"}},
	} {
		t.Run(name, func(t *testing.T) {
			var got, want bytes.Buffer
			workspace := graphio.Workspace{Memory: 1 << 19, Folder: t.TempDir()}
			done, convertErr := graphio.ConvertToPLV(t.Context(), &got, strings.NewReader(c.text), name, c.options, workspace)
			g, info, readErr := graphio.Read(t.Context(), strings.NewReader(c.text), name, c.options)
			if err := errors.Join(convertErr, readErr); err != nil {
				t.Fatal(err)
			}
			if err := g.WritePLV(t.Context(), &want); err != nil || !bytes.Equal(got.Bytes(), want.Bytes()) {
				t.Errorf("the files differ (%v)", err)
			}
			if done.Vertices != g.Vertices() || done.Edges != g.Edges() || !slices.Equal(done.Notes, info.Notes) {
				t.Errorf("got %+v, want %d vertices, %d edges and %q", done, g.Vertices(), g.Edges(), info.Notes)
			}
		})
	}
}

func TestConvertToPLVLeavesNothingAfterALateFault(t *testing.T) {
	text, workspace := strings.Repeat("1 2 3\n", 200_000)+"1 2 -3\n", graphio.Workspace{Folder: t.TempDir()}
	_, err := graphio.ConvertToPLV(t.Context(), io.Discard, strings.NewReader(text), "g", graphio.Options{}, workspace)
	if left, _ := os.ReadDir(workspace.Folder); err == nil || !strings.Contains(err.Error(), "g:200001") || len(left) > 0 {
		t.Errorf("got %v, and %v left behind", err, left)
	}
}
