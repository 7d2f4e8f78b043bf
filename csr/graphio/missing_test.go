package graphio

import (
	"context"
	"fmt"
	"strings"
	"testing"
)

var dropMissing = Options{Missing: MissingDrop}

func ExampleMissing() {
	const trips = "from,to,weight\nann,bo,2\nbo,cy,NA\ndi,,1\n"
	g, info, err := Read(context.Background(), strings.NewReader(trips), "trips.csv", Options{Missing: MissingDrop})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(g.Vertices(), "vertices and", g.Edges(), "edge")
	fmt.Println(strings.Join(info.Notes, "\n"))
	// Output:
	// 4 vertices and 1 edge
	// 1 edge with a missing end left out; an end that is there remains a vertex
	// 1 edge whose weight is missing left out; the ends remain as vertices
}

func TestEveryMissingValueFollowsOneRule(t *testing.T) {
	for _, mark := range []string{"", "NA", "NaN", "nan", "null", "NULL", "None", "N/A", "#N/A", "#REF!", "<NA>", `\N`} {
		for _, c := range []struct{ title, text, want string }{
			{"target", "from,to\n1,2\n3,?\n", "1 2 3 | 1-2"},
			{"source", "1,2\n?,3\n2,4\n", "1 2 3 4 | 1-2 2-4"},
			{"both ends", "from,to,weight\n1,2,5\n?,?,3\n", "1 2 | 1-2:5"},
			{"among quoted names", "\"from\",\"to\"\n\"a\",\"b\"\n\"c\",?\n", "a b c | a-b"},
			{"weight", "from,to,weight\na,b,2\nb,c,?\n", "a b c | a-b:2"},
			{"weight without a header", "2\t3\t5\n1\t2\t?\n", "1 2 3 | 2-3:5"},
			{"past the sample", "from,to,weight\n" + strings.Repeat("1,2,0\n", 50_000) + "2,?,1\n3,4,?\n", "1 2 3 4 |"},
			{"throughout the sample", "from,to,weight\n" + strings.Repeat("1,2,?\n", 2000) + "2,3,4\n", "1 2 3 | 2-3:4"},
		} {
			text := strings.ReplaceAll(c.text, "?", mark)
			if _, _, err := Read(t.Context(), strings.NewReader(text), "g", Options{}); !strings.Contains(fmt.Sprint(err), "--missing drop") {
				t.Errorf("%q as %s: the refusal is %v", mark, c.title, err)
			}
			g, info, err := Read(t.Context(), strings.NewReader(text), "g", dropMissing)
			if err != nil {
				t.Errorf("%q as %s: %v", mark, c.title, err)
			} else if spell(g) != c.want || !strings.Contains(fmt.Sprint(info.Notes), "missing") {
				t.Errorf("%q as %s: read %s with notes %q, want %s", mark, c.title, spell(g), info.Notes, c.want)
			}
		}
	}
}

func TestDroppedRows(t *testing.T) {
	const end, weight = "missing end", "weight is missing"
	checkSamples(t, "g", []sample{
		{title: "words", text: "from,to\na,b\nc,NA\nnull,d\n", options: dropMissing, want: "a b c d | a-b", notes: says("2 edges with a " + end)},
		{title: "Namibia in quotes", text: "from,to\nZA,\"NA\"\n\"NA\",NA\n", options: dropMissing, want: "ZA NA | ZA-NA", notes: says(end)},
		{title: "two sides", text: "from,to\na,x\nb,\n,y\n", options: Options{Missing: MissingDrop, Bipartite: true}, want: "a x* b y* | a-x", notes: says(end)},
		{title: "no weights at all", text: "from,to,weight\na,b,\n", options: dropMissing, want: "a b | a-b"},
		{title: "weights ignored", text: "from,to,weight\na,b,NA\n", options: Options{Missing: MissingDrop, Unweighted: true}, want: "a b | a-b"},
		{title: "lists", text: "1 2 NA\n2 3 4\n", options: Options{Missing: MissingDrop, Format: "adjlist"}, want: "1 2 3 4 | 1-2 2-3 2-4", notes: says(end)},
		{title: "mtx", text: banner + "coordinate real symmetric\n3 3 2\n2 1 nan\n3 2 4\n", options: dropMissing, want: "1 2 3 | 2-3:4", notes: says(weight)},
		{title: "Pajek", text: "*Vertices 3\n*Edges\n1 2 NA\n2 3 4\n", options: dropMissing, want: "1 2 3 | 2-3:4", notes: says(weight)},
		{title: "GML", text: gmlNodes + "edge [ source 1 target 2 weight NAN ] ]", options: dropMissing, want: "1 2 |", notes: says(weight)},
	})
}

func TestAWordLikeNAAmongWordsGetsAWarning(t *testing.T) {
	g, info, err := Read(t.Context(), strings.NewReader("from,to\nZA,NA\nNA,BW\n"), "g", Options{})
	if err != nil || spell(g) != "ZA NA BW | ZA-NA NA-BW" || !strings.Contains(fmt.Sprint(info.Warnings), "--missing drop") {
		t.Errorf("warnings %q, %v", info.Warnings, err)
	}
}
