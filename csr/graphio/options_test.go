package graphio

import (
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
)

func TestRulesForWeightsHoldInEveryFormat(t *testing.T) {
	for format, text := range map[string]string{
		"table":  "from,to,weight\n1,2,-2\n2,3,0.5\n3,4,3\n",
		"METIS":  "4 3 1\n2 -2\n1 -2 3 0.5\n2 0.5 4 3\n3 3\n",
		"mtx":    banner + "coordinate real symmetric\n4 4 3\n2 1 -2\n3 2 0.5\n4 3 3\n",
		"DIMACS": "p edge 4 3\ne 1 2 -2\ne 2 3 0.5\ne 3 4 3\n",
		"Pajek":  "*Vertices 4\n*Edges\n1 2 -2\n2 3 0.5\n3 4 3\n",
		"GML":    gmlNodes + "node [ id 3 ] node [ id 4 ] edge [ source 1 target 2 weight -2 ] edge [ source 2 target 3 weight 0.5 ] edge [ source 3 target 4 weight 3 ] ]",
	} {
		name := map[bool]string{true: "g.graph", false: "g"}[format == "METIS"]
		checkSamples(t, name, []sample{
			{title: format + " drop", text: text, options: Options{Negative: NegativeDrop}, want: "1 2 3 4 | 2-3:0.5 3-4:3", notes: says("1 edge of negative weight left out")},
			{title: format + " abs", text: text, options: Options{Negative: NegativeAbs, MinWeight: 2}, want: "1 2 3 4 | 1-2:2 3-4:3", notes: says("positive", "1 edge of weight below 2")},
			{title: format + " threshold", text: text, options: Options{MinWeight: 1, Unweighted: true}, want: "1 2 3 4 | 3-4", notes: says("2 edges of weight below 1")},
		})
	}
	checkSamples(t, "g", []sample{
		{title: "no weights", text: "1 2\n", options: Options{MinWeight: 2}, want: "! every edge weighs 1"},
		{title: "no number", text: "1 2\n", options: Options{MinWeight: math.NaN()}, want: "! --min-weight must be"},
	})
}

func TestEncodings(t *testing.T) {
	in := func(encoding string) Options { return Options{Encoding: encoding} }
	checkSamples(t, "g", []sample{
		{title: "GBK", text: "\xb1\xb1\xbe\xa9,\xc9\xcf\xba\xa3\n", options: in("GBK"), want: "北京 上海 | 北京-上海"},
		{title: "Shift JIS with a bar inside a character", text: "\x83\x7c|\x95\x5c\n", options: in("cp932"), want: "ポ 表 | ポ-表"},
		{title: "EUC-KR", text: "\xbc\xad\xbf\xef a\n", options: in("euc_kr"), want: "서울 a | 서울-a"},
		{title: "compressed Cyrillic", text: gzipped(t, "*Vertices 1\n1 \xcc\xe8\xf0\n"), options: in("cp1251"), want: "Мир |"},
		{title: "a mark outranks it", text: "\ufeffМир a\n", options: in("gbk"), want: "Мир a | Мир-a"},
		{title: "wrong", text: strings.Repeat("a b\n", 100_000) + "\xff\xff b\n", options: in("euc-kr"), want: "! line 100001 is not valid euc-kr"},
		{title: "not named", text: "\xb1\xb1 a\n", want: "±± a | ±±-a", notes: says("--encoding gbk")},
	})
}

func TestZerosAfterGzip(t *testing.T) {
	first, second := gzipped(t, "1 2\n"), gzipped(t, "2 3\n")
	checkSamples(t, "g", []sample{
		{title: "padded", text: first + second + "\x00\x00\x00", want: "1 2 3 | 1-2 2-3"},
		{title: "garbage", text: first + "\x00more than ten bytes", want: "! the gzip data is cut short or damaged"},
	})
}

func TestSortedNames(t *testing.T) {
	var stored strings.Builder
	if err := testgraph.Parse(t, "0-2:2 1-2", csr.Options{Names: csr.TextNames([]string{"c", "a", "b"})}).WritePLV(t.Context(), &stored); err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{"from,to,weight\nc,b,2\nb,a,1\n", "from,to,weight\nb,a,1\nb,c,2\n", "*Vertices 3\n1 b\n2 c\n3 a\n*Edges\n1 2 2\n1 3\n", stored.String()} {
		checkSamples(t, "g", []sample{{text: text, options: Options{SortNames: true}, want: "a b c | a-b b-c:2"}})
	}
}

func TestVertexAttribute(t *testing.T) {
	const gml = `graph [ node [ id 9 value 4 ] node [ id 2 ] node [ id 1 value "x" ] ]`
	for text, want := range map[string]string{
		gml: `["x" "" "4"]`,
		graphMLText(`<key id="d" for="node" attr.name="Value"><default>7</default></key>`, `<node id="c"><data key="d">1</data></node>`): `["7" "7" "1"]`,
	} {
		_, info, err := Read(t.Context(), strings.NewReader(text), "g", Options{Attribute: "value"})
		if got := fmt.Sprintf("%q", info.Attribute); err != nil || got != want {
			t.Errorf("got %s, %v; want %s", got, err, want)
		}
	}
	checkSamples(t, "g", []sample{
		{title: "unknown", text: gml, options: Options{Attribute: "club"}, want: `! no vertex has the attribute "club"; the file has ["value"]`},
		{title: "none", text: "1 2\n", options: Options{Attribute: "club"}, want: "! edgelist has no vertex attributes"},
	})
}

func TestWritersNoteWhatStrictReadersRefuse(t *testing.T) {
	g := testgraph.Parse(t, "0-1:2e9", csr.Options{Names: csr.TextNames([]string{"a b", "c"})})
	for format, phrase := range map[Format]string{"metis": "past the 2147483647 of 32-bit METIS", "graphml": `in an id such as "a b"`} {
		if notes, err := Write(t.Context(), io.Discard, g, WriteOptions{Format: format}); err != nil || !strings.Contains(strings.Join(notes, "\n"), phrase) {
			t.Errorf("%s: %q, %v", format, notes, err)
		}
	}
}
