package partition_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

func read(tb testing.TB, text string, g *csr.Graph, options partition.ReadOptions) (*partition.File, error) {
	return partition.Read(tb.Context(), strings.NewReader(text), "p", g, options)
}

func TestReadUndoesWrite(t *testing.T) {
	for _, names := range [][]string{awkwardNames, {"#a", "#b", "c"}, {"1", "2", "1", "2"}, {"a b", "c d"}, {"only"}} {
		g, n := namedGraph(t, names...), len(names)
		levels := partition.Hierarchy{labelled(n, func(v int) int { return v }), labelled(n, func(v int) int { return v % 2 })}
		labels := []string{"=odd, label", "#2"}[:levels[1].Count()]
		columns := append([]partition.Column{{Name: "community", Communities: levels[1], Labels: labels}}, levels.Columns()...)
		for _, format := range []partition.Format{partition.TSV, partition.CSV, partition.JSON} {
			text, _ := written(t, g, columns, partition.WriteOptions{Format: format})
			file, err := read(t, text, g, partition.ReadOptions{Levels: true})
			if err != nil || file.Mismatch() != nil || len(file.Notes) > 0 || !slices.Equal(file.Communities, levels[1]) ||
				!slices.Equal(file.Labels, labels) || !reflect.DeepEqual(file.Levels, levels) {
				t.Errorf("got %+v, %v from\n%s", file, err, text)
			}
			file, err = read(t, text, g, partition.ReadOptions{Column: "level_1"})
			if err != nil || !slices.Equal(file.Communities, levels[0]) {
				t.Errorf("level_1: got %+v, %v from\n%s", file, err, text)
			}
		}
	}
}

var partitionForms = map[string]string{
	"pairs":                  "1 x\n2 y\n3 y\n",
	"any order":              "3\t9\n1\t007\n2\t9",
	"comments and repeats":   "# made today\n1 0\n\n2 1\n3 1\n1 0\n",
	"spreadsheet":            "\ufeffResults\r\n\r\nGroup;Node ID;\r\nMr Hi;1;\r\nZoë;2;\r\nZoë;3;\r\n;;\r\n",
	"Windows-1252":           "node,class\r1,a\r2,\xe9\r3,\xe9\r",
	"unknown headings":       "person,club\n1,a\n2,b\n3,b\n",
	"a label column":         "id,label\n1,a\n2,b\n3,b\n",
	"Gephi":                  "Id,Label,timeset,modularity_class\nn0,1,,4\nn1,2,,0\nn2,3,,0\n",
	"pandas frame":           ",name,cluster\n0,1,5\n1,2,6\n2,3,6\n",
	"pandas series":          ",0\n1,5\n2,6\n3,6\n",
	"Infomap":                "# node module flow\n2 1 0.5\n3 1 0.3\n1 2 0.2\n",
	"joined files":           "vertex,community\n1,0\nvertex,community\n2,1\n3,1\n",
	"representatives first":  "1\t1\n2\t2\n2\t3\n",
	"labels first":           "c1,1\nc2,2\nc2,3\n",
	"Seurat":                 ",orig.ident,nCount,seurat_clusters\n1,s,2,0\n2,s,2,1\n3,s,3,1\n",
	"labels":                 "4\n2\n2\n",
	"labels under a heading": "club\nred\nblue\nblue\n",
	"Pajek":                  "*Vertices 3\n1\n2\n2\n",
	"JSON object":            `{"3": "\u00e9", "1": 0, "2": "é"}`,
	"JSON labels":            "[1, 0, 0]",
	"JSON lists":             `[[2, "3"], [1]]`,
	"one group a line":       "2\t3\n1\n",
	"a lone vertex first":    "1\n3 2\n",
	"named groups":           "circle0\t2\t3\ncircle1\t1\n",
	"ids saved as floats":    "id,cluster\n1.0,5\n2.0,6\n3.0,6\n",
	"cdlib":                  `{"algorithm": "Louvain", "params": {"a": [1, {}]}, "communities": [[2, 3], [1]], "overlap": false}`,
	"JSON groups by name":    `{"1": [2, 3], "2": [1]}`,
	"JSON lists of labels":   `{"1": [2], "2": [1], "3": [1]}`,
	"JSON records":           `[{"group": 1, "id": 1}, {"id": 2, "group": 2, "more": true}, {"id": 3, "group": 2}]`,
}

func TestReadForms(t *testing.T) {
	g := namedGraph(t, "1", "2", "3")
	for form, text := range partitionForms {
		file, err := read(t, text, g, partition.ReadOptions{})
		if err != nil || file.Mismatch() != nil || !slices.Equal(file.Communities, partition.Partition{1, 0, 0}) {
			t.Errorf("%s: got %+v, %v", form, file, err)
		}
	}
}

func TestReadReportsMismatches(t *testing.T) {
	file, err := read(t, "vertex,community\nb,x\nz,x\nb,y\nc,\nd,x\n", namedGraph(t, "a", "b", "c", "d"), partition.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprintf("%v %q %d %d %d %v", file.Communities, file.Labels, file.Missing, file.Unknown, file.Conflicts, file.Mismatch())
	want := `[1 0 2 0] ["x" "" ""] 2 1 1 p: 2 vertices of the graph have no community (the first is "a"); ` +
		`1 name is not in the graph ("z" on line 3); 1 row gives a vertex a second community ("b" on line 4)`
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestReadMatchesAccentsAndNotesGaps(t *testing.T) {
	file, err := read(t, "Zoe\u0308 1\nJos\u00e9 2\nAl unknown\n", namedGraph(t, "Zo\u00eb", "Jose\u0301", "Al"), partition.ReadOptions{})
	if err != nil || file.Mismatch() != nil || len(file.Notes) != 1 || !strings.Contains(file.Notes[0], `"unknown"`) {
		t.Errorf("got %+v, %v", file, err)
	}
}

func TestReadSaysWhichColumnItTook(t *testing.T) {
	file, err := read(t, "id,group,cluster\n1,a,0\n2,a,1\n3,b,1\n", namedGraph(t, "1", "2", "3"), partition.ReadOptions{})
	if err != nil || !slices.Equal(file.Communities, partition.Partition{1, 0, 0}) || !strings.Contains(fmt.Sprint(file.Notes), `column "cluster", not from "group"`) {
		t.Errorf("got %+v, %v", file, err)
	}
}

func TestReadPrefersTheExactHeading(t *testing.T) {
	file, err := read(t, "vertex,res_1_0,res_10\na,x,y\n", namedGraph(t, "a"), partition.ReadOptions{Column: "res_10"})
	if err != nil || !slices.Equal(file.Labels, []string{"y"}) {
		t.Errorf("got %+v, %v", file, err)
	}
}

func TestReadUTF16WithoutAMark(t *testing.T) {
	file, err := read(t, "a\x00,\x00x\x00\n\x00", namedGraph(t, "a"), partition.ReadOptions{Encoding: "utf-16le"})
	if err != nil || !slices.Equal(file.Labels, []string{"x"}) {
		t.Errorf("got %+v, %v", file, err)
	}
}

func TestMissingLabelsAreNoCommunity(t *testing.T) {
	g := namedGraph(t, "a", "b", "c")
	for _, test := range []struct {
		text    string
		rule    graphio.Missing
		missing int
	}{
		{"a,1\nb,NA\nc,NA\n", graphio.MissingRefuse, 2},
		{"a,x\nb,#N/A\nc,\n", graphio.MissingRefuse, 2},
		{"a,EU\nb,NA\nc,NA\n", graphio.MissingRefuse, 0},
		{"a,EU\nb,NA\nc,nan\n", graphio.MissingDrop, 2},
	} {
		file, err := read(t, test.text, g, partition.ReadOptions{Missing: test.rule})
		if err != nil || file.Missing != test.missing || len(file.Notes) == 0 {
			t.Errorf("%q: got %+v, %v", test.text, file, err)
		}
	}
}

func TestReadRefusals(t *testing.T) {
	g := namedGraph(t, "1", "2", "3")
	for _, test := range []struct{ text, column, want string }{
		{"", "", "no row"},
		{"vertex,community\n", "", "no row"},
		{"7 0\n8 0\n", "", `such as "7" on line 1`},
		{"0\n1\n", "", "2 labels without names, but the graph has 3"},
		{"0\n1\n1\n0\n", "", "4 labels"},
		{"community\n0\n1\n", "", "2 labels"},
		{"vertex\n1\n2\n3\n", "", "its only column"},
		{"1 Mr Hi\n2 Mr Lo\n3 Mr Lo\n", "", `p:1: "1 Mr Hi"`},
		{"vertex,community\n1,a\n2,b,c\n", "", "p:3:"},
		{"id,age,town\n1,2,3\n", "", "which of the columns"},
		{",size,group,leiden\n1,2,3,4\n", "", `which of the columns "group", "leiden" holds`},
		{"id,leiden_0.5,leiden_1\n1,2,3\n", "", `which of the columns "leiden_0.5", "leiden_1" holds`},
		{"vertex,community\n1,a\n", "level_4", `no column "level_4"`},
		{"1 0\n2 0\n3 0\n", "club", "no header"},
		{"[\n{\"vertex\": 1,", "", "p:2: this is not valid JSON"},
		{`{"1": {"community": 0}}`, "", "not a list or an object"},
		{`[[1], 2]`, "", "not all of one kind"},
		{"<?xml version=\"1.0\"?>\n<gexf>\n", "", "a graph file"},
		{"Creator \"x\"\ngraph\n[\n node [ id 1 ]\n]\n", "", "a graph file"},
		{`[{}]`, "", "which of the columns"},
	} {
		_, err := read(t, test.text, g, partition.ReadOptions{Column: test.column})
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q: got error %v, want %q", test.text, err, test.want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range partitionForms {
		f.Add(text)
	}
	g := namedGraph(f, "1", "2", "3")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := read(t, text, g, partition.ReadOptions{Levels: true})
		if err == nil && (len(file.Communities) != 3 || len(file.Labels) != file.Communities.Count()) {
			t.Errorf("got %+v", file)
		}
	})
}

func BenchmarkRead(b *testing.B) {
	const n = 2_000_000
	numbered := testgraph.Build(b, csr.Batch{}, csr.Options{Vertices: n})
	names := make([]int64, n)
	for v := range names {
		names[v] = int64(v) * 7919 % n
	}
	shuffled := testgraph.Build(b, csr.Batch{}, csr.Options{Names: csr.IntegerNames(names)})
	columns := communityColumn(labelled(n, func(v int) int { return v % 1000 }))
	for _, test := range []struct {
		name   string
		format partition.Format
		g      *csr.Graph
	}{{"TSV", partition.TSV, numbered}, {"shuffled", partition.TSV, shuffled}, {"JSON", partition.JSON, numbered}} {
		text, _ := written(b, test.g, columns, partition.WriteOptions{Format: test.format})
		b.Run(test.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := read(b, text, numbered, partition.ReadOptions{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
