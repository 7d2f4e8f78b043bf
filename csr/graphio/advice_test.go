package graphio

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"testing"
)

// advisedFlags matches a run of flags in a message.
var advisedFlags = regexp.MustCompile(`(--(source|target|weight) \d+ ?|--(format|negative|missing) [a-z]+|--(unweighted|directed)\b)+`)

// follow adds flags to options, as the command would.
func follow(options Options, flags string) Options {
	words := append(strings.Fields(flags), "")
	for i, word := range words {
		switch word {
		case "--source":
			options.Source = words[i+1]
		case "--target":
			options.Target = words[i+1]
		case "--weight":
			options.Weight = words[i+1]
		case "--format":
			options.Format = Format(words[i+1])
		case "--negative":
			options.Negative = map[string]Negative{"drop": NegativeDrop, "abs": NegativeAbs, "signed": NegativeSigned}[words[i+1]]
		case "--missing":
			options.Missing = MissingDrop
		case "--unweighted":
			options.Unweighted = true
		case "--directed":
			options.Directed = true
		}
	}
	return options
}

// Each piece of advice in a refusal, taken from the message itself, gives the graph that it promises.
func TestAdviceGivesTheRightGraph(t *testing.T) {
	const (
		indexAsEnd = "0 1 2 3 4 5 6 | 0-0 0-1:2 1-2:2 2-6:3 3-3:4 3-4:5 4-5:5"
		matrix     = ",a,b,c\na,0,2,0\nb,2,0,3\nc,0,3,0\n"
	)
	for _, c := range []struct {
		title, name, text string
		options           Options
		want              []string // for each piece of advice in turn
	}{
		{title: "row index", text: barbellRows("{I},{U},{V}"), want: []string{barbell, indexAsEnd}},
		{title: "row index and weight", text: barbellRows("{I},{U},{V},2"), want: []string{"0 1 2 3 4 5 | 0-1:2 0-2:2 1-2:2 2-3:2 3-4:2 3-5:2 4-5:2", indexAsEnd}},
		{title: "times", text: barbellRows("{T},{U},{V},2A,2B"), want: []string{barbell, "0 1 2 3 4 100 120 140 160 | 0-100:3 1-120:2 2-160:3 3-120:4 3-140:5 4-140:5"}},
		{title: "layer first", text: "x,a,b\ny,b,c\nx,c,a\n", want: []string{"a b c | a-b a-c b-c", "x a y b c | x-a x-c y-b"}},
		{title: "relation", text: "a -> b\nb -> c\n", want: []string{"a b c | a-b b-c"}},
		{title: "relations", text: "a pp b\nb pd c\nc pp a\n", want: []string{"a b c | a-b a-c b-c", "a pp b pd c | a-pp pp-c b-pd"}},
		{title: "node table", text: "id,label,size\n1,a,5\n2,b,6\n3,c,5\n", want: []string{"1 a 2 b 3 c | 1-a 2-b 3-c"}},
		{title: "lists or weights", text: "0 1 2\n1 2\n2 3\n3 4 5\n4 5 6\n5 6\n", want: []string{"0 1 2 3 4 5 6 | 0-1 0-2 1-2 2-3 3-4 3-5 4-5 4-6 5-6", "0 1 2 3 4 5 6 | 0-1:2 1-2 2-3 3-4:5 4-5:6 5-6"}},
		{title: "a wider row", text: "0 1 2\n1 2 3 4\n", want: []string{"0 1 2 3 4 | 0-1 0-2 1-2 1-3 1-4"}},
		{title: "matrix as edges", text: matrix, options: Options{Format: "edgelist"}, want: []string{path}},
		{title: "not square", text: ",x,y\na,1,0\nb,1,1\nc,0,1\n", options: Options{Format: "adjacency"}, want: []string{"a b c x* y* | a-x b-x b-y c-y"}},
		{title: "rows for some columns", text: ",a,b,c,d\na,0,1,0,0\nb,1,0,0,0\nc,0,0,0,1\n", want: []string{"a b c d | a-b c-d", "row:a row:b row:c col:a* col:b* col:c* col:d* | row:a-col:b row:b-col:a row:c-col:d"}},
		{title: "sources by targets", text: "source,b,c,d\na,2,0,0\nb,0,3,0\nc,0,0,0\n", want: []string{"a b c d | a-b:2 b-c:3", "row:a row:b row:c col:b* col:c* col:d* | row:a-col:b:2 row:b-col:c:3"}},
		{title: "totals", text: ",x,All\na,1,1\nb,0,0\nc,1,1\n", want: []string{"a b c x* All* | a-x a-All c-x c-All"}},
		{title: "signed", text: "from,to,weight\na,b,-2\nb,c,3\n", want: []string{"a b c | b-c:3", path, "[-2 3]"}},
		{title: "signed matrix", text: strings.ReplaceAll(matrix, "2", "-2"), want: []string{"a b c | b-c:3", path, "[-2 3]"}},
		{title: "not a number", text: "from,to,weight\na,b,NaN\n", want: []string{"a b |", "a b | a-b"}},
		{title: "no end", text: "from,to\na,b\nc,\n", want: []string{"a b c | a-b"}},
		{title: "complex", text: banner + "coordinate complex hermitian\n2 2 1\n2 1 1 -1\n", want: []string{"1 2 | 1-2"}},
		{title: "skew", text: banner + "coordinate real skew-symmetric\n2 2 1\n2 1 -1\n", want: []string{"1 2 | 1-2"}},
		{title: "flow", text: "p min 2 1\na 1 2 0 4 9\n", want: []string{"1 2 | 1-2"}},
		{title: "changing weight", text: gmlNodes + "edge [ source 1 target 2 weight 1 weight 2 ] ]", want: []string{"1 2 | 1-2"}},
		{title: "edges named like METIS", name: "g.graph", text: "a b\nb c\n", want: []string{"a b c | a-b b-c"}},
		{title: "numbers named like METIS", name: "g.graph", text: "1 2\n2 3\n3 1\n", want: []string{"1 2 3 | 1-2 1-3 2-3"}},
		{title: "METIS arcs", name: "g.graph", text: "3 2\n2\n3\n\n", want: []string{"1 2 3 | 1>2 2>3"}},
		{title: "no banner", text: "1 2\n", options: Options{Format: "mtx"}, want: []string{"1 2 | 1-2"}},
		{title: "no KONECT header", text: "1 2\n", options: Options{Format: "konect"}, want: []string{"1 2 | 1-2"}},
	} {
		t.Run(c.title, func(t *testing.T) {
			_, _, refusal := Read(t.Context(), strings.NewReader(c.text), cmp.Or(c.name, "g"), c.options)
			advice := advisedFlags.FindAllString(fmt.Sprint(refusal), -1)
			if len(advice) != len(c.want) {
				t.Fatalf("want %d pieces of advice in: %v", len(c.want), refusal)
			}
			for i, flags := range advice {
				g, signed, _, err := ReadLayered(t.Context(), strings.NewReader(c.text), cmp.Or(c.name, "g"), follow(c.options, flags))
				switch {
				case err != nil:
					t.Errorf("%s: %v", flags, err)
				case signed != nil:
					if got := fmt.Sprint(signed.Weights); got != c.want[i] {
						t.Errorf("%s gives the weights %s, want %s", flags, got, c.want[i])
					}
				case spell(g) != c.want[i]:
					t.Errorf("%s gives %s\nwant %s", flags, spell(g), c.want[i])
				}
			}
		})
	}
}
