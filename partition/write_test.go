package partition_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

var awkwardNames = []string{
	"plain", "007", "7", "-5", "a,b", "a;b", "a\tb", "two\nlines", `"quoted"`, `5" disk`, " padded ", "#tag", "%x",
	"=1+1", "'=1+1", "'tis", "@home", "+31", "-", "Zoë", "北京", `back\slash`, "\x01", "vertex",
	"'-5", "\u00a0nbsp", "# hash", "##", "// slashes", "[1]", "", "12",
}

func namedGraph(tb testing.TB, names ...string) *csr.Graph {
	return testgraph.Build(tb, csr.Batch{}, csr.Options{Names: csr.TextNames(names)})
}

func communityColumn(p partition.Partition) []partition.Column {
	return []partition.Column{{Name: "community", Communities: p}}
}

func written(tb testing.TB, g *csr.Graph, columns []partition.Column, options partition.WriteOptions) (string, int) {
	tb.Helper()
	var text strings.Builder
	guarded, err := partition.Write(tb.Context(), &text, g, columns, options)
	if err != nil {
		tb.Fatal(err)
	}
	return text.String(), guarded
}

func TestWriteFormats(t *testing.T) {
	g := namedGraph(t, "a,b", "=c")
	columns := append([]partition.Column{
		{Name: "community", Communities: partition.Partition{1, 0}, Labels: []string{"@red", "blue"}},
		{Name: "stability", Values: []float64{0.25, math.NaN()}},
		{Name: "old", Communities: partition.Partition{0, 1}, Labels: []string{"12", "-1"}},
	}, partition.Hierarchy{{0, 1}}.Columns()...)
	for _, test := range []struct {
		path, want string
		guarded    int
	}{
		{"-", "vertex\tcommunity\tstability\told\tlevel_1\na,b\tblue\t0.25\t12\t0\n=c\t@red\tNaN\t-1\t1\n", 0},
		{"p.CSV", "vertex,community,stability,old,level_1\n\"a,b\",blue,0.25,12,0\n\"'=c\",\"'@red\",NaN,-1,1\n", 2},
		{"p.json", `[
{"vertex":"a,b","community":"blue","stability":0.25,"old":12,"level_1":0},
{"vertex":"=c","community":"@red","stability":null,"old":-1,"level_1":1}
]
`, 0},
	} {
		got, guarded := written(t, g, columns, partition.WriteOptions{Format: partition.FormatOf(test.path)})
		if got != test.want || guarded != test.guarded {
			t.Errorf("%s: %d guarded in\n%s\nwant %d in\n%s", test.path, guarded, got, test.guarded, test.want)
		}
	}
}

func TestOtherParsersReadAwkwardNames(t *testing.T) {
	g, columns := namedGraph(t, awkwardNames...), communityColumn(make(partition.Partition, len(awkwardNames)))
	for format, separator := range map[partition.Format]rune{partition.TSV: '\t', partition.CSV: ','} {
		text, _ := written(t, g, columns, partition.WriteOptions{Format: format, NoFormulaGuard: true})
		reader := csv.NewReader(strings.NewReader(text))
		reader.Comma, reader.LazyQuotes = separator, format == partition.TSV
		rows, err := reader.ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		for v, name := range awkwardNames {
			if rows[v+1][0] != name {
				t.Errorf("separator %q: %q came back as %q", separator, name, rows[v+1][0])
			}
		}
	}
	text, _ := written(t, g, columns, partition.WriteOptions{Format: partition.JSON})
	var rows []struct{ Vertex string }
	if err := json.Unmarshal([]byte(text), &rows); err != nil {
		t.Fatal(err)
	}
	for v, name := range awkwardNames {
		if rows[v].Vertex != name {
			t.Errorf("JSON: %q came back as %q", name, rows[v].Vertex)
		}
	}
}

func TestWriteKeepsOrderAtAnyThreadCount(t *testing.T) {
	const n = 150_001
	g := testgraph.Build(t, csr.Batch{}, csr.Options{Vertices: n, Names: csr.NumberedFrom(1)})
	want := bytes.NewBufferString("vertex\tcommunity\n")
	for v := range n {
		fmt.Fprintf(want, "%d\t%d\n", v+1, v%11)
	}
	columns := communityColumn(labelled(n, func(v int) int { return v % 11 }))
	for _, threads := range []int{1, 2, 7} {
		if got, _ := written(t, g, columns, partition.WriteOptions{Threads: threads}); got != want.String() {
			t.Errorf("wrong text on %d threads", threads)
		}
	}
}

func TestWriteReportsFaults(t *testing.T) {
	g := namedGraph(t, "a", "b")
	for _, column := range []partition.Column{
		{Name: "short", Communities: partition.Partition{0}},
		{Name: "both", Communities: partition.Partition{0}, Values: []float64{1}},
		{Name: "unlabelled", Communities: partition.Partition{0, 1}, Labels: []string{"x"}},
	} {
		_, err := partition.Write(t.Context(), io.Discard, g, []partition.Column{column}, partition.WriteOptions{})
		if err == nil || !strings.Contains(err.Error(), column.Name) {
			t.Errorf("%s: got error %v", column.Name, err)
		}
	}
	reader, writer := io.Pipe()
	go func() {
		_, _ = reader.Read(make([]byte, 100)) // the header
		_ = reader.Close()
	}()
	_, err := partition.Write(t.Context(), writer, g, communityColumn(partition.Partition{0, 1}), partition.WriteOptions{})
	if !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("closed pipe: got error %v", err)
	}
}

func BenchmarkWrite(b *testing.B) {
	const n = 2_000_000
	g := testgraph.Build(b, csr.Batch{}, csr.Options{Vertices: n})
	columns := communityColumn(labelled(n, func(v int) int { return v % 1000 }))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := partition.Write(b.Context(), io.Discard, g, columns, partition.WriteOptions{}); err != nil {
			b.Fatal(err)
		}
	}
}
