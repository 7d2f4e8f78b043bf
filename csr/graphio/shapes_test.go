package graphio

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// The barbell is two triangles and a bridge.
//
//	0       4
//	| > 2-3 < |
//	1       5
const barbell = "0 1 2 3 4 5 | 0-1 0-2 1-2 2-3 3-4 3-5 4-5"

var barbellEdges = [][2]int{{0, 1}, {0, 2}, {1, 2}, {3, 4}, {3, 5}, {4, 5}, {2, 3}}

// barbellRows writes a row for each edge. In row, {U} and {V} stand for its ends,
// {I} for its number, and {T} for a time.
func barbellRows(row string) (text string) {
	for i, edge := range barbellEdges {
		text += strings.NewReplacer("{U}", strconv.Itoa(edge[0]), "{V}", strconv.Itoa(edge[1]), "{I}", strconv.Itoa(i), "{T}", strconv.Itoa(100+20*(i/2))).Replace(row) + "\n"
	}
	return text
}

const (
	path         = "a b c | a-b:2 b-c:3"
	numberedPath = "0 1 2 | 0-1:2 1-2:3"
	square       = "square matrix"
)

var shapeSamples = []sample{
	{title: "names on both sides", text: ",a,b,c\na,0,2,0\nb,2,0,3\nc,0,3,0\n", want: path, notes: says(square)},
	{title: "named corner", text: "gene\ta\tb\tc\na\t0\t2\t0\nb\t2\t0\t3\nc\t0\t3\t0\n", want: path, notes: says(square)},
	{title: "R's matrix", text: "\"a\" \"X1.b\" \"c\"\n\"a\" 0 2 0\n\"1-b\" 2 0 3\n\"c\" 0 3 0\n", want: "a 1-b c | a-1-b:2 1-b-c:3", notes: says(square)},
	{title: "names on top", text: "a,b,c\n0,2,0\n2,0,3\n0,3,0\n", want: path, notes: says(square)},
	{title: "names at the left", text: "a,0,2,0\nb,2,0,3\nc,0,3,0\n", want: path, notes: says(square)},
	{title: "no names", text: "0 2e0 0\n2 0 3\n0 3.0 0\n", want: numberedPath, notes: says(square)},
	{title: "numbers as names", text: ",0,1,2\n0,0,2,0\n1,2,0,3\n2,0,3,0\n", want: numberedPath, notes: says(square)},
	{title: "columns in another order", text: ",c,a,b\na,0,0,2\nb,3,2,0\nc,0,0,3\n", want: path, notes: says(square)},
	{title: "one triangle", text: "Trade\n,a,b,c\na,,,\nb,2,,\nc,NA,3,\n", want: path, notes: says("title", "such as NA", square)},
	{title: "names like a header's", text: ",from,to,c\nfrom,0,1,0\nto,1,0,1\nc,0,1,0\n", want: "from to c | from-to to-c", notes: says(square)},
	{title: "truth values", text: ",a,b,c\na,False,True,False\nb,True,False,False\nc,False,False,False\n", want: "a b c | a-b", notes: says(square)},
	{title: "decimal commas", text: ";a;b\na;0;0,5\nb;0,5;0\n", want: "a b | a-b:0.5", notes: says(square)},
	{title: "arcs", text: ",a,b,c\na,0,2,0\nb,1,0,0\nc,0,3,0\n", options: asArcs, want: "a b c | a>b:2 b>a c>b:3", notes: says(square)},
	{title: "symmetric as arcs", text: ",a,b\na,0,2\nb,2,0\n", options: asArcs, want: "a b | a>b:2 b>a:2", notes: says(square, "two arcs")},
	{title: "rounded correlations", text: ",a,b\na,1,0.5\nb,0.50000001,1\n", want: "a b | a-a a-b:0.5 b-b", notes: says(square, "diagonal of ones")},
	{
		title: "signed correlations", text: ",a,b,c\na,1,-0.5,0.1\nb,-0.5,1,0.7\nc,0.1,0.7,1\n", options: Options{Negative: NegativeAbs, MinWeight: 0.3, DropLoops: true},
		want: "a b c | a-b:0.5 b-c:0.7", notes: says(square, "1 negative weight made positive", "1 edge of weight below 0.3", "3 self-loops"),
	},
	{title: "short row", text: ",a,b,c\na,0,2,0\nb,2,0,3\nc,0,3\n", want: `!4: "c,0,3": the row has 2 cells, but the matrix has 3 columns`},
	{title: "missing row", text: ",a,b,c,d\na,0,1,0,0\nb,1,0,1,0\nc,0,1,0,1\n", want: "! the 3 rows and 4 columns have mostly the same names"},
	{title: "totals", text: ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\nTotal,3,4,5\n", want: "! the 4 rows and 3 columns have mostly the same names"},
	{title: "size above names", text: "4\na 0 1 0 0\nb 1 0 3 0\nc 0 3 0 1\nd 0 0 1 0\n", want: "a b c d | a-b b-c:3 c-d", notes: says("title", "square matrix")},
	{title: "size above cells", text: "4\n0 1 0 0\n1 0 3 0\n0 3 0 1\n0 0 1 0\n", want: "0 1 2 3 | 0-1 1-2:3 2-3", notes: says("title", "square matrix")},
	{title: "units row", text: "id,a,b,c,d\nunit,kg,kg,kg,kg\na,0,1,2,1\nb,1,0,3,1\nc,2,3,0,1\nd,1,1,1,0\n", want: `!1: "id,a,b,c,d": the names on top come again in column 1`},
	{title: "row names last", text: "a,b,c,id\n0,1,2,a\n1,0,3,b\n2,3,0,c\n", want: `!1: "a,b,c,id": the names on top come again in column 4`},
	{title: "damaged cell", text: "a,b,c,d\n0,1,0,0\n1,0,#REF!,0\n0,1,0,1\n0,0,1,0\n", want: `!3: "1,0,#REF!,0": cell 3: the weight "#REF!" is a missing value`},
	{title: "remarks", text: "a,b,c,d,note\n0,1,0,0,x\n1,0,1,0,y\n0,1,0,1,x\n0,0,1,0,y\n", want: `!2: "0,1,0,0,x": cell 5: "x" is not a number`},
	{title: "bare triangle", text: "0\n1 0\n0 1 0\n1 1 1 0\n", want: `!1: "0": each row is one cell longer`},
	{title: "word in a cell", text: ",a,b\na,0,x\nb,1,0\n", options: Options{Format: "adjacency"}, want: `!2: "a,0,x": cell 2: "x" is not a number`},
	{title: "name twice", text: ",a,a\na,0,1\nb,1,0\n", options: Options{Format: "adjacency"}, want: `! two rows or two columns`},

	{title: "incidence", text: ",x,y\na,1,0\nb,1,1\nc,0,1\n", want: "a b c x* y* | a-x b-x b-y c-y", notes: says("3 rows and 2 columns")},
	{title: "square incidence", text: ",x,y,z\na,1,0,0\nb,0,1,0\nc,0,0,1\n", want: "a b c x* y* z* | a-x b-y c-z", notes: says("two sides")},
	{title: "incidence without names", text: "1 0 0 1\n0 1 0 0\n0 0 1 0\n", want: "row:0 row:1 row:2 col:0* col:1* col:2* col:3* | row:0-col:0 row:0-col:3 row:1-col:1 row:2-col:2", notes: says("two sides", "same names")},
	{title: "incidence on request", text: "5 7\n0 2\n", options: Options{Format: "incidence"}, want: "row:0 row:1 col:0* col:1* | row:0-col:0:5 row:0-col:1:7 row:1-col:1:2", notes: says("same names")},

	{title: "lists", text: "0 1 2\n1 2\n2 3\n3 4 5\n4 5\n5\n", want: barbell, notes: says("neighbours")},
	{title: "networkx's lists", text: "#x.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n0 1\n1\n2\n", want: "0 1 2 | 0-1", notes: says("neighbours")},
	{title: "lists of names", text: "a;b;c\nb;c\nc;d\nd;e;f\ne;f\n", want: "a b c d e f | a-b a-c b-c c-d d-e d-f e-f", notes: says("neighbours")},
	{title: "lists with colons", text: "0: 1 2\n1: 2\n3:\n", want: "0 1 2 3 | 0-1 0-2 1-2", notes: says("neighbours")},
	{title: "lists in one cell", text: "node\tneighbours\na\tb, c\nb\ta,c\nc\t[a]\nd\n", want: "a b c d | a-b a-c b-c", notes: says("neighbours", "collapsed")},
	{title: "a star's list", text: "a b c d\nb\nc\nd\n", want: "a b c d | a-b a-c a-d", notes: says("neighbours")},
	{title: "a triangle's lists", text: "0 1 2\n1 2\n2\n", want: "0 1 2 | 0-1 0-2 1-2", notes: says("neighbours")},
	{title: "lists on two sides", text: "1 1 2\n2\n", options: Options{Format: "adjlist", Bipartite: true}, want: "row:1 row:2 col:1* col:2* | row:1-col:1 row:1-col:2", notes: says("same names")},
	{title: "multiline lists", text: "#x.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n0 1\n1 {}\n1 0\n", want: `!5: "1 {}": networkx's multiline`},

	{title: "edge index", text: "0,0,1,3,3,4,2\n1,2,2,4,5,5,3\n", want: barbell, notes: says("sources")},
	{title: "edge index from pandas", text: ",0,1,2,3,4,5,6\n0,0,0,1,3,3,4,2\n1,1,2,2,4,5,5,3\n", want: barbell, notes: says("sources")},
	{title: "edge index with weights", text: "a b\nb c\n2 3\n", options: Options{Format: "edgeindex"}, want: path},
	{title: "edge index below a title", text: "Edges\n0,0,1,3,3,4,2\n1,2,2,4,5,5,3\n", want: barbell, notes: says("title", "sources")},
	{title: "damaged edge index", text: "0,,1,3,3,4,2\n1,2,2,4,5,5,3\n", want: "! edge 2: an edge needs two ends"},
	{title: "uneven edge index", text: "0 1 2\n1 2\n", options: Options{Format: "edgeindex"}, want: `!2: "1 2": the row has 2 cells`},

	{title: "R's row names", text: "\"V1\" \"V2\"\n" + barbellRows(`"{I}" {U} {V}`), want: barbell, notes: says(`"V1" and "V2"`)},
	{title: "R without quotes", text: "from\tto\n" + barbellRows("{I}\t{U}\t{V}"), want: barbell},
	{title: "header behind a mark", text: "#Interaction\tAlias A\tAlias B\tGene A id\tGene B id\n" + barbellRows("9{I}\t-\tx\t{U}\t{V}"), want: barbell, notes: says("header", `"Gene A id" and "Gene B id"`, `"#Interaction" holds numbers`)},
	{title: "Unix time first", text: barbellRows("1385982{T} {U} {V}"), want: barbell, notes: says("columns 2 and 3")},
	{title: "date and time first", text: barbellRows("2024-05-01 12:00:0{I} {U} {V}"), want: barbell, notes: says("columns 3 and 4")},
	{title: "time by name", text: "time,who,whom\n" + barbellRows("{T},{U},{V}"), want: barbell, notes: says("header", `"who" and "whom"`, `"time" holds numbers`)},
	{title: "Cytoscape", text: "SUID,interaction,name\n" + barbellRows("8{I},pp,{U} (pp) {V}"), want: barbell, notes: says("header", `column "name"`)},
	{title: "Neo4j", text: "_id,name,_start,_end\n0,a,,\n1,b,,\n2,c,,\n,,0,1\n", want: "0 1 2 | 0-1"},
	{title: "tuples", text: "(0, 0) (0, 1) {'weight': 2}\n(0, 1) (1, 'a') {'weight': 3}\n", want: "(0, 0) (0, 1) (1, 'a') | (0, 0)-(0, 1):2 (0, 1)-(1, 'a'):3", notes: says("column 3")},
	{title: "names of two words", text: "a x b x 2\nb x c y 3\nc y a x 1\n", want: "a x b x c y | a x-b x:2 a x-c y b x-c y:3", notes: says("2 words", "column 5")},
	{title: "names of many words", text: "a b {}\nb a c {}\nb a c a d {}\na d b e {}\na b {}\n", want: `!2: "b a c {}": the names hold spaces`},
	{title: "names of any words", text: "a b {}\nb New York {}\n", want: `!2: "b New York {}": the names hold spaces`},
}

func TestShapes(t *testing.T) { checkSamples(t, "g", shapeSamples) }

func TestLayoutGivesRolesAndEvidence(t *testing.T) {
	_, info, err := Read(t.Context(), strings.NewReader(barbellRows("1385982{T} {U} {V} 0.5")), "g", Options{})
	want := Layout{Shape: "edge table", Source: "column 2", Target: "column 3", Weight: "column 4", Evidence: []string{"columns 2 and 3 hold like numbers"}}
	if err != nil || fmt.Sprint(info.Layout) != fmt.Sprint(want) {
		t.Errorf("got %q, %v", info.Layout, err)
	}
}

func TestTwoKindsOfID(t *testing.T) {
	const rows = "\n1,2\n1,3\n2,3\n"
	for text, warned := range map[string]bool{
		"userId,movieId" + rows: true, "author,paper" + rows: true, "#user,item" + rows: true,
		"user_id,friend_id" + rows: false, "id1,id2" + rows: false, "source_id,target_id" + rows: false, "userId,movieId\n1,8\n2,9\n": false,
	} {
		for _, bipartite := range []bool{false, true} {
			_, info, err := Read(t.Context(), strings.NewReader(text), "g", Options{Bipartite: bipartite})
			if err != nil || strings.Contains(fmt.Sprint(info.Warnings), "share 1 id, each now one vertex; --bipartite") != (warned && !bipartite) {
				t.Errorf("%q, bipartite %v: %q, %v", text, bipartite, info.Warnings, err)
			}
		}
	}
}

// Rows longer than the usual sample, and more rows than a chunk holds, give the graph of the edge list.
func TestLargeShapesAtAnyThreadCount(t *testing.T) {
	const n = 400
	want := testgraph.Build(t, testgraph.Planted(n, 80_000, 10, 0.2, 1), csr.Options{DropLoops: true})
	var matrix, lists, sources, targets []byte
	for v := range n {
		neighbours, _ := want.Row(v)
		cells := slices.Repeat([]string{"0.00"}, n)
		lists = fmt.Append(lists, v)
		for _, u := range neighbours {
			cells[u], lists = "1.00", fmt.Append(lists, " ", u)
			sources, targets = fmt.Appendf(sources, "%.8f ", float64(v)), fmt.Appendf(targets, "%.8f ", float64(u))
		}
		matrix, lists = fmt.Appendln(matrix, strings.Join(cells, ",")), append(lists, '\n')
	}
	for format, text := range map[Format]string{"adjacency": string(matrix), "adjlist": string(lists), "edgeindex": string(sources) + "\n" + string(targets)} {
		g, info, err := Read(t.Context(), strings.NewReader(text), "g", Options{Threads: 5})
		if err != nil || info.Format != format || !bytes.Equal(fingerprint(g), fingerprint(want)) {
			t.Errorf("%s: read as %s, %v", format, info.Format, err)
		}
		if !bytes.Equal(fingerprint(readStreamed(t, text, Options{Threads: 1})), fingerprint(want)) {
			t.Errorf("%s: streaming gives another graph", format)
		}
	}
}
