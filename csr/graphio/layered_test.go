package graphio_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/plv"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// layeredRows reads a text, and returns "source-target weight [layer] @time" for each edge, with only the parts that it has.
func layeredRows(t *testing.T, text string, options graphio.Options) (string, *csr.Layered, error) {
	t.Helper()
	_, edges, _, err := graphio.ReadLayered(t.Context(), strings.NewReader(text), "input", options)
	if err != nil {
		return "", nil, err
	}
	var rows []string
	for i, edge := range edges.Edges {
		row := fmt.Sprintf("%s-%s", edges.AppendName(nil, int(edge.From)), edges.AppendName(nil, int(edge.To)))
		if edges.Weights != nil {
			row += fmt.Sprint(" ", edges.Weights[i])
		}
		if edges.Layers != nil {
			row += " [" + edges.LayerNames[edges.Layers[i]] + "]"
		}
		if edges.Times != nil {
			row += fmt.Sprint(" @", edges.Times[i])
		}
		rows = append(rows, row)
	}
	return strings.Join(rows, "; "), edges, nil
}

func TestReadLayered(t *testing.T) {
	type o = graphio.Options
	const signed = graphio.NegativeSigned
	for _, test := range []struct {
		text    string
		options graphio.Options
		want    string
	}{
		{"source,target,kind\na,b,x\nb,c,y\na,b,y\n", o{Layer: "kind"}, "a-b [x]; b-c [y]; a-b [y]"},
		{"when,who,whom\n5,1,2\n6,2,3\n", o{Time: "when"}, "1-2 @5; 2-3 @6"},
		{"start,end,a,b\n5,6,p,q\n6,7,q,r\n", o{Time: "start", Source: "a", Target: "b"}, "p-q @5; q-r @6"},
		{"source,target,value\na,b,3\nb,c,4\n", o{Time: "value"}, "a-b @3; b-c @4"},
		{"1 2 7\n2 3 8\n", o{Time: "3"}, "1-2 @7; 2-3 @8"},
		{"3 3 2\n1 2 7\n2 3 8\n", o{Time: "3"}, "3-3 @2; 1-2 @7; 2-3 @8"},
		{"1 1 2 0.5\n2 2 3 4\n", o{Layer: "1"}, "1-2 0.5 [1]; 2-3 4 [2]"},
		{"1 2 9 0.5\n2 3 9 4\n", o{Layer: "3"}, "1-2 0.5 [9]; 2-3 4 [9]"},
		{"1 2 0.5 9\n2 3 4 9\n", o{Layer: "4"}, "1-2 0.5 [9]; 2-3 4 [9]"},
		{"a likes b\nb likes c\n", o{Layer: "2"}, "a-b [likes]; b-c [likes]"},
		{"from,to,t\na,b,1970-01-02\nb,c,1970-01-01 01:00:00+00:30\nc,d,1970-01-03\n", o{Time: "t"}, "a-b @86400; b-c @1800; c-d @172800"},
		{"from;to;t\na;b;1,5\nb;c;-2,125\n", o{Time: "t"}, "a-b @1.5; b-c @-2.125"},
		{"from,to,l\na,b,\"NA\"\nb,c,\"x, y\"\n", o{Layer: "l"}, "a-b [NA]; b-c [x, y]"},
		{"from,to,l,t\na,b,x,1\nb,c,,2\nc,,x,3\nd,e,y,NA\ne,f,y,4\n", o{Layer: "l", Time: "t", Missing: graphio.MissingDrop}, "a-b [x] @1; e-f [y] @4"},
		{"from,to,weight,l\na,b,-1,x\nb,b,2,y\nb,c,0,y\nc,d,3,z\n", o{Layer: "l", Negative: graphio.NegativeDrop, DropLoops: true}, "c-d 3 [z]"},
		{"from,to,weight,l\na,b,-1,x\nb,c,2,y\n", o{Layer: "l", MinWeight: 2, Unweighted: true}, "b-c [y]"},
		{"from,to,l\na,b,x\n", o{Layer: "l", Duplicates: csr.DuplicatesSum}, "a-b 1 [x]"},
		{`{"source":"a","target":"b","l":"x"}` + "\n" + `{"source":"b","target":"c","l":"y"}` + "\n", o{Layer: "l"}, "a-b [x]; b-c [y]"},
		{`[{"source":"a","target":"b","l":"x","value":5},{"source":"b","target":"c","l":"y","value":6,"directed":true},{"source":"a","target":"c","l":"z","value":7}]`,
			o{Layer: "l", Time: "value"}, "a-b [x] @5; b-c [y] @6; a-c [z] @7"},
		{`graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] edge [ source 1 target 2 weight 2 Day "1970-01-02" ] ]`,
			o{Time: "day", Missing: graphio.MissingDrop}, "1-2 2 @86400"},
		{`<graphml><key id="d0" attr.name="kind"/><graph><node id="a"/><node id="b"/><edge source="a" target="b"><data key="d0">x</data></edge></graph></graphml>`,
			o{Layer: "kind"}, "a-b [x]"},
		{`<graphml><key id="kind"><default>x</default></key><key id="t"><default>5</default></key><graph><node id="a"/><node id="b"/>` +
			`<edge source="a" target="b"/><edge source="b" target="a"><data key="kind">y</data></edge></graph></graphml>`,
			o{Layer: "kind", Time: "t"}, "a-b [x] @5; b-a [y] @5"},
		{`<gexf><graph><nodes><node id="a"/><node id="b"/></nodes><edges><edge source="a" target="b" kind="x" start="7"/></edges></graph></gexf>`,
			o{Layer: "kind", Time: "start"}, "a-b [x] @7"},
		{`[{"source":"a","target":"b","key":"x"},{"source":"a","target":"b","key":NaN}]`, o{Layer: "key", Missing: graphio.MissingDrop}, "a-b [x]"},
		{"from\tto\tt\na\tb\t1,125\nb\tc\t2,5\n", o{Time: "t"}, "a-b @1.125; b-c @2.5"},
		{"from;to;t\na;b;1,125\nb;c;1,125.5\n", o{Time: "t"}, "a-b @1125; b-c @1125.5"},
		{"1 2 -0.5\n2 3 0.1\n3 4 2\n", o{Negative: signed, MinWeight: 0.2}, "1-2 -0.5; 3-4 2"},
		{"a b -0.5\nb c 3\n", o{Negative: signed, Unweighted: true}, "a-b -1; b-c 1"},
		{",a,b,c\na,1,-0.5,0\nb,-0.5,1,0.25\nc,0,0.25,1\n", o{Negative: signed, DropLoops: true}, "a-b -0.5; b-c 0.25"},
		{"%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 -2\n3 2 1\n", o{Negative: signed}, "2-1 -2; 3-2 1"},
		{"*Vertices 3\n*Edges\n1 2 -2\n2 3 1\n", o{Negative: signed}, "1-2 -2; 2-3 1"},
		{"graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight -3 ] ]", o{Negative: signed}, "1-2 -3"},
		{"% sym signed\n1 2 -1\n2 3 1\n", o{Negative: signed}, "1-2 -1; 2-3 1"},
	} {
		if got, _, err := layeredRows(t, test.text, test.options); err != nil || got != test.want {
			t.Errorf("%q gives %q, %v; want %q", test.text, got, err, test.want)
		}
	}
}

func TestReadLayeredRefuses(t *testing.T) {
	type o = graphio.Options
	for _, test := range []struct {
		text    string
		options graphio.Options
		want    string
	}{
		{"from,to,t\na,b,1\nb,c,noon\n", o{Time: "t"}, `input:3: "b,c,noon": the time "noon" cannot be read`},
		{"from,to,t\na,b,31/01/2024\n", o{Time: "t"}, "cannot be read"},
		{"from,to,t\na,b,2024-01-30\na,b,2024-02-30\n", o{Time: "t"}, "cannot be read"},
		{"from,to,t\na,b,inf\n", o{Time: "t"}, "cannot be read"},
		{"from,to,t\na,b,1\nb,c\n", o{Time: "t"}, "--missing drop"},
		{"from,to,t\na,b,2024-01-01\nb,c,2024\n", o{Time: "t"}, `input:3: "b,c,2024": this time is a number, but that of line 2 is a date`},
		{"from,to,l\na,b,x\nb,c,NA\n", o{Layer: "l"}, `the layer "NA" is a missing value`},
		{"from,to,l\na,b,x\nb,c\n", o{Layer: "l"}, `the layer "" is a missing value`},
		{"from,to,l\na,b,x\n", o{Layer: "kind"}, `--layer: there is no column "kind"`},
		{"from,to\na,b\n", o{Layer: "to"}, "holds an end"},
		{"from,to,l\na,b,1\n", o{Layer: "l", Time: "3"}, "the same column"},
		{"from,to,l\na,b,1\n", o{Layer: "l", Weight: "l"}, "pick another"},
		{"from,to,l\na,b,1\n", o{Layer: "l", Directed: true}, "undirected"},
		{"from,to,weight,l\na,b,1,x\na,b,-1,x\n", o{Layer: "l"}, "--negative signed"},
		{"%%MatrixMarket matrix coordinate real general\n2 2 1\n2 1 1\n", o{Layer: "3"}, "mtx has none"},
		{"target,weight,l\na,1,x\nb,2,x\n", o{Layer: "l"}, "the ends are in doubt"},
		{`[{"source":"a","target":"b"}]`, o{Layer: "l"}, `no attribute "l"`},
		{`[{"source":"a","target":"b"}]`, o{Layer: "l", Missing: graphio.MissingDrop}, "every edge lacks its layer"},
		{`[{"source":"a","target":"b","t":1},{"source":"a","target":"b","t":"2024-01-01"}]`, o{Time: "t"}, "in one way"},
	} {
		if _, _, err := layeredRows(t, test.text, test.options); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q gives %v; want %q", test.text, err, test.want)
		}
	}
	if _, _, err := graphio.Read(t.Context(), strings.NewReader("1 2 -1\n"), "input", o{Negative: graphio.NegativeSigned}); err == nil {
		t.Error("Read gave a plain graph for signed weights")
	}
}

func TestLookalikeLayersAreNoted(t *testing.T) {
	_, _, info, err := graphio.ReadLayered(t.Context(), strings.NewReader("from,to,l\na,b,Work\nb,c,work\n"), "input", graphio.Options{Layer: "l"})
	if err != nil || !strings.Contains(fmt.Sprint(info.Notes), "are two layers") {
		t.Errorf("got the notes %q and %v", info.Notes, err)
	}
}

// The table has several chunks, rows for both the fast path and the scanner, and a late word among its numbers.
func TestTagsStayWithTheirEdges(t *testing.T) {
	rows := testgraph.Sized(25_000, 60_000)
	var text strings.Builder
	var want []string
	text.WriteString("time,source,layer,target,weight\n")
	for i := range rows {
		source, weight, padding := fmt.Sprint(i%977), i%7-3, ""
		if i == rows-5 {
			source = "word"
		}
		if i%50 == 0 {
			padding = " "
		}
		fmt.Fprintf(&text, "%d,%s,%slayer %d,%d,%d\n", i/3, source, padding, i*i%(1+i/5000), i%1009, weight)
		if weight != 0 {
			want = append(want, fmt.Sprintf("%s-%d %d [layer %d] @%d", source, i%1009, weight, i*i%(1+i/5000), i/3))
		}
	}
	var firstNames []string
	for _, threads := range []int{1, 3} {
		options := graphio.Options{Layer: "layer", Time: "time", Negative: graphio.NegativeSigned, Threads: threads}
		got, edges, err := layeredRows(t, text.String(), options)
		if err != nil || got != strings.Join(want, "; ") {
			t.Fatalf("%d threads give other edges, or the error %v", threads, err)
		}
		if firstNames != nil && !slices.Equal(firstNames, edges.LayerNames) {
			t.Errorf("the layers are %v on one thread and %v on %d", firstNames, edges.LayerNames, threads)
		}
		firstNames = edges.LayerNames
		_, _, err = layeredRows(t, text.String()+"2024-01-01,1,x,2,1\n", options)
		if err == nil || !strings.Contains(err.Error(), fmt.Sprint("input:", rows+2)) {
			t.Errorf("a date in the last row gives %v", err)
		}
	}
}

const layeredTable = "source,target,weight,layer,time\n#b,a,-1.5,\"x, y\",2024-01-05\n=c,a,2,\"NA\",1969-12-31T10:00:00.5Z\na,a,1,\"x, y\",2024-01-05\n"

var layeredOptions = graphio.Options{Layer: "layer", Time: "time", Negative: graphio.NegativeSigned}

func TestLayeredEdgesSurviveWriting(t *testing.T) {
	want, edges, err := layeredRows(t, strings.Replace(layeredTable, "#b", `"#b"`, 1), layeredOptions)
	if err != nil || len(edges.Edges) != 3 {
		t.Fatal(want, err)
	}
	for _, format := range []graphio.Format{"plv", "csv", "tsv", "edgelist", "parquet"} {
		var file bytes.Buffer
		if _, err := graphio.WriteLayered(t.Context(), &file, edges, graphio.WriteOptions{Format: format}); err != nil {
			t.Fatal(err)
		}
		options := layeredOptions
		if format == "plv" {
			options = graphio.Options{}
		}
		if got, again, err := layeredRows(t, file.String(), options); err != nil || got != want || !again.Dates {
			t.Errorf("%s gives %q, %v; want %q", format, got, err, want)
		}
	}
	if _, err := graphio.WriteLayered(t.Context(), new(bytes.Buffer), edges, graphio.WriteOptions{Format: "metis"}); err == nil {
		t.Error("METIS was written without the layers")
	}
}

// The file was made from the edges below when version 2 was new, and must never be made again.
func TestVersion2StillOpens(t *testing.T) {
	file, err := os.ReadFile("../testdata/version2.plv")
	if err != nil {
		t.Fatal(err)
	}
	const want = "b-a -1.5 [work] @86400; c-a 2 [home] @0; a-a 1 [work] @86400"
	if got, edges, err := layeredRows(t, string(file), graphio.Options{}); err != nil || got != want || !edges.Dates {
		t.Errorf("got %q, %v", got, err)
	}
	got, edges, err := layeredRows(t, string(file), graphio.Options{SortNames: true, Negative: graphio.NegativeAbs})
	if err != nil || got != strings.Replace(want, "-1.5", "1.5", 1) || string(edges.AppendName(nil, 0)) != "a" || edges.LayerNames[0] != "home" {
		t.Errorf("sorted and without signs, got %q, %v", got, err)
	}
	if _, _, err := graphio.Read(t.Context(), bytes.NewReader(file), "input", graphio.Options{}); !errors.Is(err, plv.ErrLayered) {
		t.Errorf("Read gives %v", err)
	}
	if _, err := csr.ReadPLV(t.Context(), bytes.NewReader(file), 1); !errors.Is(err, plv.ErrLayered) {
		t.Errorf("ReadPLV gives %v", err)
	}

	const checksumFromEnd = 12
	for at := range file {
		damaged := slices.Clone(file)
		damaged[at] ^= 0x41
		for _, text := range [][]byte{damaged, file[:at]} {
			if _, _, _, err := graphio.ReadLayered(t.Context(), bytes.NewReader(text), "input.plv", graphio.Options{Threads: 1}); err == nil {
				t.Errorf("a file that is changed or cut at byte %d was read", at)
			}
		}
		// With a checksum that fits, the file may be another valid one. Listing its rows then checks every index.
		sum := len(file) - checksumFromEnd
		binary.LittleEndian.PutUint32(damaged[sum:], crc32.ChecksumIEEE(damaged[:sum]))
		if at >= len(plv.Magic)+8 {
			_, _, _ = layeredRows(t, string(damaged), graphio.Options{Threads: 1})
		}
	}
}
