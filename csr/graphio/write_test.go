package graphio_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// facts lists a graph by name, in an order that does not depend on its numbering.
type facts []string

func (f *facts) addEdge(directed bool, from, to string, weight float64) {
	if !directed && from > to {
		from, to = to, from
	}
	*f = append(*f, fmt.Sprintf("%q %q %v", from, to, weight))
}

func (f facts) String() string { return strings.Join(slices.Sorted(slices.Values(f)), "\n") }

// factsOf lists g's edges, and its vertices if withVertices.
func factsOf(g *csr.Graph, name func(v int) string, withVertices bool) (f facts) {
	for v := range g.Vertices() {
		if withVertices {
			f = append(f, fmt.Sprintf("%q", name(v)))
		}
		if g.Loop(v) > 0 {
			f.addEdge(true, name(v), name(v), g.Loop(v))
		}
		neighbours, weights := g.Row(v)
		for i, u := range neighbours {
			if weight := 1.0; g.Directed() || int(u) > v {
				if weights != nil {
					weight = weights[i]
				}
				f.addEdge(g.Directed(), name(v), name(int(u)), weight)
			}
		}
	}
	return f
}

func positionName(v int) string { return fmt.Sprint(v + 1) }

func isEdgeTable(format graphio.Format) bool {
	return format == "edgelist" || format == "tsv" || format == "csv"
}

var hostileNames = []string{
	"007", "7", "-3", "1e3", "Zoë", "東京", "😀", "a b", " lead", "trail\u00a0", "a,b", "a;b", "a|b", "a\tb", "two\nlines", "a\r\nb",
	`"`, `say "hi"`, `"Al" Smith`, "it's", `back\slash`, "<b>&amp;</b>", "]]>", "&#38;", "&#235;", "#tag", "% c", "// c", "[x]", "*Edges",
	"=1+1", "'=1+1", "+1", "-x", "'-3", "@SUM(A1)", "source", "target", "sep=;", "{x}", "NaN", "\ufeffmark",
}

func drawWritable(t *rapid.T) *csr.Graph {
	n := rapid.IntRange(1, 7).Draw(t, "vertices")
	options := csr.Options{Vertices: n, Directed: rapid.Bool().Draw(t, "directed"), DropLoops: rapid.Bool().Draw(t, "drop loops")}
	if rapid.Bool().Draw(t, "named") {
		options.Names = csr.TextNames(rapid.SliceOfNDistinct(rapid.SampledFrom(hostileNames), n, n, rapid.ID).Draw(t, "names"))
	} else {
		options.Names = csr.NumberedFrom(rapid.Int64Range(-1, 3).Draw(t, "first"))
	}
	batch := testgraph.Planted(n, rapid.IntRange(0, 12).Draw(t, "edges"), 1, 1, rapid.Uint64().Draw(t, "seed"))
	if choices := rapid.SampledFrom([][]float64{nil, {1, 2, 3}, {0.1, 1, 1.234, 1e-200, 1e200, 3e9}}).Draw(t, "scale"); choices != nil {
		batch.Weights = rapid.SliceOfN(rapid.SampledFrom(choices), len(batch.Edges), len(batch.Edges)).Draw(t, "weights")
	}
	g, _, err := csr.Build(t.Context(), []csr.Batch{batch}, options)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// Every format gives the graph back, or says what it lost, or refuses before it writes.
func TestWrittenGraphsReadBack(t *testing.T) {
	for _, extension := range []string{".txt", ".tsv", ".csv", ".graph", ".mtx", ".dimacs", ".net", ".gml", ".graphml", ".gexf", ".plv"} {
		t.Run(extension, rapid.MakeCheck(func(t *rapid.T) {
			g, format := drawWritable(t), graphio.WriteFormatOf(extension)
			var file bytes.Buffer
			notes, err := graphio.Write(t.Context(), &file, g, graphio.WriteOptions{Format: format})
			if err != nil {
				if file.Len() > 0 || !slices.Contains([]graphio.Format{"metis", "dimacs", "pajek"}, format) {
					t.Fatalf("%v, after %d bytes", err, file.Len())
				}
				return
			}
			said, name := strings.Join(notes, "\n"), g.Name
			if strings.Contains(said, "numbered from 1") {
				name = positionName
			}
			if strings.Contains(said, `spelling of whole numbers such as "1e3"`) {
				name = func(v int) string { return strings.Replace(g.Name(v), "1e3", "1000", 1) }
			}
			if isEdgeTable(format) && g.Edges() == 0 {
				return // readers take an empty table for a mistake
			}
			text, all := file.String(), !strings.Contains(said, "isolated")
			back, _, err := graphio.Read(t.Context(), &file, "g"+extension, graphio.Options{Directed: g.Directed()})
			if err != nil {
				t.Fatalf("%v in\n%s", err, text)
			}
			if got, want := factsOf(back, back.Name, all).String(), factsOf(g, name, all).String(); got != want {
				t.Fatalf("got\n%s\nwant\n%s\nfrom\n%s", got, want, text)
			}
		}))
	}
}

func TestWrittenText(t *testing.T) {
	plain := testgraph.Parse(t, "0-1 1-2", csr.Options{Vertices: 4, Names: csr.NumberedFrom(1)})
	weighted := testgraph.Parse(t, "0-1:2 1-2:3", csr.Options{Names: csr.TextNames([]string{"=a", "b,c", "-3"})})
	arcs := testgraph.Parse(t, "1-0 1-1", csr.Options{Directed: true, Names: csr.NumberedFrom(1)})
	twoSided := testgraph.Parse(t, "0-1 0-2", csr.Options{Sides: []uint8{0, 1, 1}, Names: csr.TextNames([]string{"a", "a", "b"})})
	likeTimes := testgraph.Parse(t, "0-1:1700000000 1-2:1700000060", csr.Options{})
	likeAnIndex := testgraph.Parse(t, "0-5:1 1-0:1 2-3:1 3-1:1 4-5:2 5-3:4", csr.Options{Directed: true, Names: csr.NumberedFrom(-1)})
	for _, c := range []struct {
		graph      *csr.Graph
		options    graphio.WriteOptions
		text, note string
	}{
		{plain, graphio.WriteOptions{}, "1\t2\n2\t3\n", "leaves out 1"},
		{plain, graphio.WriteOptions{Format: "metis"}, "4 2\n2\n1 3\n2\n\n", ""},
		{plain, graphio.WriteOptions{Format: "dimacs"}, "p edge 4 2\ne 1 2\ne 2 3\n", ""},
		{weighted, graphio.WriteOptions{Format: "metis"}, "3 2 001\n2 2\n1 2 3 3\n2 3\n", `"=a" becomes 1`},
		{weighted, graphio.WriteOptions{Format: "csv"}, "source,target,weight\n\"'=a\",\"b,c\",2\n\"b,c\",-3,3\n", "formulas (1)"},
		{weighted, graphio.WriteOptions{Format: "csv", NoFormulaGuard: true}, "source,target,weight\n=a,\"b,c\",2\n\"b,c\",-3,3\n", ""},
		{arcs, graphio.WriteOptions{Format: "tsv"}, "source\ttarget\n2\t2\n2\t1\n", "--directed"},
		{arcs, graphio.WriteOptions{Format: "dimacs"}, "p sp 2 2\na 2 2 1\na 2 1 1\n", ""},
		{likeTimes, graphio.WriteOptions{}, "source\ttarget\tweight\n0\t1\t1700000000\n1\t2\t1700000060\n", ""},
		{likeAnIndex, graphio.WriteOptions{}, "source\ttarget\tweight\n-1\t4\t1\n0\t-1\t1\n1\t2\t1\n2\t0\t1\n3\t4\t2\n4\t2\t4\n", "--directed"},
		{twoSided, graphio.WriteOptions{}, "source\ttarget\na\ta\na\tb\n", "--bipartite"},
		{twoSided, graphio.WriteOptions{Format: "mtx"}, "%%MatrixMarket matrix coordinate pattern general\n1 2 2\n1 1\n1 2\n", "rows and columns"},
		{twoSided, graphio.WriteOptions{Format: "pajek"}, "*Vertices 3 1\n1 \"a\"\n2 \"a\"\n3 \"b\"\n*Edges\n1 2\n1 3\n", ""},
		{twoSided, graphio.WriteOptions{Format: "metis"}, "3 2\n2 3\n1\n1\n", "two sides"},
	} {
		var file bytes.Buffer
		notes, err := graphio.Write(t.Context(), &file, c.graph, c.options)
		said := strings.Join(notes, "\n")
		if err != nil || file.String() != c.text || !strings.Contains(said, c.note) || c.note == "" && said != "" {
			t.Errorf("%s: got %q, notes %q, error %v; want %q and %q", c.options.Format, file.String(), said, err, c.text, c.note)
		}
	}
}

func TestWriteRefusesWhatItWouldLose(t *testing.T) {
	named := func(names ...string) *csr.Graph {
		return testgraph.Parse(t, "0-1", csr.Options{Names: csr.TextNames(names)})
	}
	with := func(a graphio.Attribute) graphio.WriteOptions {
		return graphio.WriteOptions{Format: "gml", Attributes: []graphio.Attribute{a}}
	}
	for cause, c := range map[string]struct {
		graph   *csr.Graph
		options graphio.WriteOptions
	}{
		"directed graph":   {testgraph.Parse(t, "0-1", csr.Options{Directed: true}), graphio.WriteOptions{Format: "metis"}},
		"--loops drop":     {testgraph.Parse(t, "0-0", csr.Options{}), graphio.WriteOptions{Format: "metis"}},
		"not 0.5":          {testgraph.Parse(t, "0-1:0.5", csr.Options{}), graphio.WriteOptions{Format: "metis"}},
		"not 1.5":          {testgraph.Parse(t, "0-0:1.5", csr.Options{}), graphio.WriteOptions{Format: "dimacs"}},
		`name "\x01"`:      {named("a", "\x01"), graphio.WriteOptions{Format: "gexf"}},
		`name "\xff"`:      {named("a", "\xff"), graphio.WriteOptions{Format: "gml"}},
		`name "\""`:        {named("a", `"`), graphio.WriteOptions{Format: "pajek"}},
		`name ""`:          {named("a", ""), graphio.WriteOptions{Format: "csv"}},
		"of one name":      {named("a", "a"), graphio.WriteOptions{}},
		"choose one of":    {named("a", "b"), graphio.WriteOptions{Format: "dot"}},
		"each of 2":        {named("a", "b"), with(graphio.Attribute{Name: "x", Integers: []uint32{0}})},
		"not finite":       {named("a", "b"), with(graphio.Attribute{Name: "x", Values: []float64{0, math.NaN()}})},
		`be named "label"`: {named("a", "b"), with(graphio.Attribute{Name: "label", Integers: []uint32{0, 0}})},
	} {
		var file bytes.Buffer
		if _, err := graphio.Write(t.Context(), &file, c.graph, c.options); err == nil || !strings.Contains(err.Error(), cause) || file.Len() > 0 {
			t.Errorf("got %v after %d bytes, want %q", err, file.Len(), cause)
		}
	}
}

func TestSidesReadBack(t *testing.T) {
	g := testgraph.Parse(t, "0-2 0-3 1-3 1-4", csr.Options{Sides: []uint8{0, 0, 1, 1, 1}})
	for _, format := range []graphio.Format{"csv", "mtx", "pajek", "gml", "graphml", "gexf", "plv"} {
		var file bytes.Buffer
		notes, writeErr := graphio.Write(t.Context(), &file, g, graphio.WriteOptions{Format: format})
		options := graphio.Options{Bipartite: format.HoldsAttributes() || strings.Contains(strings.Join(notes, " "), "--bipartite")}
		back, _, err := graphio.Read(t.Context(), &file, "g", options)
		if err := errors.Join(writeErr, err); err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(back.Sides(), g.Sides()) || !slices.Equal(factsOf(back, positionName, true), factsOf(g, positionName, true)) {
			t.Errorf("%s: got the sides %v and %v", format, back.Sides(), factsOf(back, back.Name, true))
		}
	}
}

func TestRepeatedNamesStayTwoNodes(t *testing.T) {
	g := testgraph.Parse(t, "0-1", csr.Options{Names: csr.TextNames([]string{"a", "a"})})
	for _, format := range []graphio.Format{"graphml", "gexf"} {
		var file bytes.Buffer
		notes, err := graphio.Write(t.Context(), &file, g, graphio.WriteOptions{Format: format})
		if err != nil || len(notes) != 1 || !strings.Contains(file.String(), `source="n0" target="n1"`) {
			t.Errorf("notes %q, error %v, file\n%s", notes, err, &file)
		}
	}
}

type fullDisk struct{ room int }

func (d *fullDisk) Write(p []byte) (int, error) {
	if d.room -= len(p); d.room < 0 {
		return 0, io.ErrShortWrite
	}
	return len(p), nil
}

func TestWriteIsRepeatableAndStops(t *testing.T) {
	g := testgraph.Build(t, testgraph.Torus(testgraph.Sized(70, 130)), csr.Options{})
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, format := range graphio.WriteFormats() {
		var one, many bytes.Buffer
		_, oneErr := graphio.Write(t.Context(), &one, g, graphio.WriteOptions{Format: format, Threads: 1})
		_, manyErr := graphio.Write(t.Context(), &many, g, graphio.WriteOptions{Format: format, Threads: 5})
		if err := errors.Join(oneErr, manyErr); err != nil || !bytes.Equal(one.Bytes(), many.Bytes()) {
			t.Errorf("%s depends on the threads (%v)", format, err)
		}
		if _, err := graphio.Write(t.Context(), &fullDisk{one.Len() - 1}, g, graphio.WriteOptions{Format: format}); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("%s on a full disk: %v", format, err)
		}
		if _, err := graphio.Write(cancelled, io.Discard, g, graphio.WriteOptions{Format: format}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s when cancelled: %v", format, err)
		}
	}
}

func TestWriteFile(t *testing.T) {
	g, folder := testgraph.Parse(t, "0-1:0.5", csr.Options{}), t.TempDir()
	for _, name := range []string{"g.unknown", "g.metis"} {
		if _, err := graphio.WriteFile(t.Context(), filepath.Join(folder, name), g, graphio.WriteOptions{}); err == nil {
			t.Errorf("%s was written", name)
		}
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
	path := filepath.Join(folder, "g.PLV.zst")
	if _, err := graphio.WriteFile(t.Context(), path, g, graphio.WriteOptions{}); err != nil {
		t.Fatal(err)
	}
	if back, info, err := graphio.ReadFile(t.Context(), path, graphio.Options{}); err != nil || back.Degree(0) != 0.5 || info.Compression != "zstd" {
		t.Errorf("got %+v, %v", info, err)
	}
}
