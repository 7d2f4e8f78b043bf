package graphio

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
)

// spell writes a graph as "a b c | a-b b-c:2": its vertices in order, with a
// star on those of the second side, then its edges by their first end.
func spell(g *csr.Graph) string {
	var words, edges []string
	for v := range g.Vertices() {
		if words = append(words, g.Name(v)); g.Sides() != nil && g.Sides()[v] == 1 {
			words[v] += "*"
		}
		put := func(u int, weight float64) {
			edge := g.Name(v) + map[bool]string{false: "-", true: ">"}[g.Directed()] + g.Name(u)
			if weight != 1 {
				edge += fmt.Sprint(":", weight)
			}
			edges = append(edges, edge)
		}
		if g.Loop(v) > 0 {
			put(v, g.Loop(v))
		}
		neighbours, weights := g.Row(v)
		for i, u := range neighbours {
			if weight := 1.0; g.Directed() || int(u) > v {
				if weights != nil {
					weight = weights[i]
				}
				put(int(u), weight)
			}
		}
	}
	return strings.Join(slices.Concat(words, []string{"|"}, edges), " ")
}

// sample is a file and what must come of it.
type sample struct {
	title, text string
	options     Options
	// want is the graph as spell writes it or, after "!", the start of the error from its line number on.
	want string
	// notes holds a phrase of each note, in order.
	notes []string
}

func says(phrases ...string) []string { return phrases }

func checkSamples(t *testing.T, name string, samples []sample) {
	t.Helper()
	for _, s := range samples {
		t.Run(s.title, func(t *testing.T) {
			g, info, err := Read(t.Context(), strings.NewReader(s.text), name, s.options)
			if want, fails := strings.CutPrefix(s.want, "!"); fails {
				if err == nil {
					t.Fatalf("read %s with notes %q, want the error %s", spell(g), info.Notes, want)
				} else if !strings.HasPrefix(err.Error(), name+":"+want) || strings.ContainsAny(err.Error(), "\r\n") {
					t.Fatalf("error %s\nwant  %s:%s", err, name, want)
				}
				return
			} else if err != nil {
				t.Fatal(err)
			}
			if got := spell(g); got != s.want {
				t.Errorf("read %s\nwant %s", got, s.want)
			}
			if !slices.EqualFunc(info.Notes, s.notes, strings.Contains) {
				t.Errorf("notes %q\nwant  %q", info.Notes, s.notes)
			}
		})
	}
}

func TestConventions(t *testing.T) {
	const (
		triangles = "0 1\n0 2\n1 2\n3 4\n3 5\n4 5\n"
		before    = "0 1 2 3 4 5 | 0-1 0-2 1-2 "
		after     = "3-4 3-5 4-5"
		repeats   = triangles + "2 3\n3 2\n2 3\n3 2\n2 3\n"
	)
	weighted := strings.ReplaceAll(triangles, "\n", " 1\n")
	samples := []sample{
		{title: "repeats collapse", text: repeats, want: before + "2-3 " + after, notes: says("4 repeated or reversed edges collapsed")},
		{title: "repeats summed on request", text: repeats, options: Options{Duplicates: csr.DuplicatesSum}, want: before + "2-3:5 " + after, notes: says("summed")},
		{title: "weighted repeats add up", text: "a b 1\nb a 2\n", want: "a b | a-b:3", notes: says("column 3", "summed")},
		{title: "weighted repeats collapsed on request", text: "a b 1\nb a 2\n", options: Options{Duplicates: csr.DuplicatesCollapse}, want: "a b | a-b:2", notes: says("column 3", "collapsed")},
		{title: "loop kept", text: "0 0\n0 1\n", want: "0 1 | 0-0 0-1"},
		{title: "loop dropped", text: "2 2\n0 1\n", options: Options{DropLoops: true}, want: "0 1 2 | 0-1", notes: says("1 self-loop dropped")},
		{title: "no weight at all", text: "0 1 0\n", want: "0 1 |", notes: says("column 3", "1 edge of weight 0")},
		{title: "bridge of 0", text: weighted + "2 3 0\n", want: before + after, notes: says("column 3", "weight 0")},
		{title: "only the bridge has a weight", text: triangles + "2 3 4\n", want: before + "2-3:4 " + after, notes: says("column 3", "6 rows without a weight")},
		{title: "extreme weights", text: "0 1 1e-200\n1 2 1e200\n", want: "0 1 2 | 0-1:1e-200 1-2:1e+200", notes: says("column 3")},
		{title: "arcs", text: "0 1\n1 0\n1 2\n", options: Options{Directed: true}, want: "0 1 2 | 0>1 1>0 1>2"},
		{title: "declared arcs", text: "# Directed graph: x\n0 1\n", want: "0 1 | 0-1", notes: says("declares arcs")},
		{title: "isolated vertices", text: "8 7\n" + triangles + "2 3\n", want: "0 1 2 3 4 5 6 7 | 0-1 0-2 1-2 2-3 " + after, notes: says("counts of vertices")},
		{title: "bad weight ignored on request", text: "0 1 -1\n", options: Options{Unweighted: true}, want: "0 1 | 0-1", notes: says("as the ends")},
		{title: "sum overflows", text: "0 1 1e308\n1 0 1e308\n", want: "! repeated edges at vertex 0 add up to infinity"},
		{title: "contradiction", text: "0 1 1\n", options: Options{Unweighted: true, Weight: "3"}, want: "! --weight and --unweighted"},
	}
	for _, bad := range []string{"-1", "NaN", "Inf", "1e999", "1e-999", "0x10", "heavy"} {
		want := fmt.Sprintf(`!7: "2 3 %s": the weight %[1]q is `, bad)
		samples = append(samples,
			sample{title: "weight " + bad, text: weighted + "2 3 " + bad + "\n", want: want},
			sample{title: "lone weight " + bad, text: triangles + "2 3 " + bad + "\n", want: want},
			sample{title: "first weight " + bad, text: "2 3 " + bad + "\n" + weighted, want: strings.Replace(want, "7", "1", 1)})
	}
	checkSamples(t, "graph.txt", samples)
}

func TestFilesThatAreNoGraphs(t *testing.T) {
	checkSamples(t, "graph", []sample{
		{title: "empty", text: "", want: "! the file is empty"},
		{title: "only comments", text: "# nothing here\n\n", want: "! the file holds no edges"},
		{title: "only a header", text: "source,target\n", want: "! the file holds no edges"},
		{title: "one column", text: "a\nb\nc\nd\ne\nf\ng\n", want: `!1: "a": an edge needs two ends`},
		{title: "binary", text: "\x7fELF\x02\x01 \x01\x00\x00\x00\x00", want: `!1: "\x7fELF`},
		{title: "web page", text: "<!DOCTYPE html>\n<p>not found</p>\n", want: `!1: "<!DOCTYPE html>": this is a web page`},
		{title: "DOT", text: "digraph G {\na -> b\n}\n", want: `!1: "digraph G {": the DOT language`},
		{title: "LGL", text: "# a\nb 1\nc 2\n# b\nc 1\n# c\nd 1\n", want: `!1: "# a": this looks like LGL`},
		{title: "open quote", text: "a,b\n\"c,d\ne,f\n", want: `!2: "\"c,d": a quote is not closed`},
		{title: "long name", text: "a b\nb " + strings.Repeat("x", load.MaxName+1) + "\n", want: `!2: "b xxx`},
		{title: "endless comments", text: strings.Repeat("# words\n", 1<<16) + "1 2\n", want: "! the first 256 KB hold no whole row"},
		{title: "arrows", text: "1 -> 2\n2 -> 3\n", want: `!1: "1 -> 2": every row has "->" in column 2`},
		{title: "interactions", text: "a pp b\nb pp c\n", want: `!1: "a pp b": every row has "pp" in column 2`},
		{title: "mixed interactions", text: "a pp b\nb pd c\nc pp a\n", want: `!1: "a pp b": the ends are in doubt`},
		{title: "TGF", text: "1 Ann\n2 Bo\n#\n1 2\n", want: `!1: "1 Ann": this looks like Trivial`},
		{title: "GDF", text: "nodedef>name,label\na,A\n", want: `!1: "nodedef>name,label": GDF cannot`},
		{title: "DL", text: "DL n=3\ndata:\n1 2\n", want: `!1: "DL n=3": UCINET`},
		{title: "tuples", text: "(0, 1)\n(1, 2)\n", want: `!1: "(0, 1)": these look like printed tuples`},
		{title: "list of tuples", text: "[(0, 1), (1, 2)]", want: `!1: "[(0, 1), (1, 2)]": these look like printed tuples`},
		{title: "neighbours", text: "0: 1, 2\n1: 0, 2\n2: 0, 1\n", want: `!1: "0: 1, 2": these look like lists of neighbours`},
		{title: "closing semicolons", text: "1 2;\n2 3;\n", want: `!1: "1 2;": blanks separate the numbers`},
		{title: "no target", text: "source,weight\na,1\n", want: `!1: "source,weight": the header names no two ends`},
	})
}
