package graphio

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/table"
)

// manyVertices matches counts that are allowed, but too slow to fuzz.
var manyVertices = regexp.MustCompile(`(^|\D)0*[1-9]\d{4,7}(\D|$)`)

// fuzzFormat demands of any text a sound graph, the same when streamed, or a fault of one line.
func fuzzFormat(f *testing.F, format Format, seeds []sample) {
	for i, seed := range seeds {
		f.Add(seed.text, uint8(i))
		f.Add(seed.text, uint8(0))
	}
	f.Fuzz(func(t *testing.T, text string, flags uint8) {
		if manyVertices.MatchString(text) {
			return
		}
		options := Options{Format: format, Directed: flags&1 != 0, Unweighted: flags&2 != 0, Bipartite: flags&12 == 12, Header: Header(flags >> 5 % 3)}
		g, _, err := Read(t.Context(), strings.NewReader(text), "g", options)
		if err != nil {
			fault := (*table.Error)(nil)
			expected := errors.As(err, &fault) || strings.Contains(err.Error(), "add up to infinity") || strings.HasPrefix(text, "\x89PLV")
			if !expected || strings.ContainsAny(err.Error(), "\r\n") {
				t.Fatal(err)
			}
			return
		}
		checkSound(t, g)
		if streamed := readStreamed(t, text, options); spell(streamed) != spell(g) {
			t.Fatalf("read %s, streamed %s", spell(g), spell(streamed))
		}
	})
}

func checkSound(t *testing.T, g *csr.Graph) {
	names := make([]string, g.Vertices())
	for v := range names {
		names[v] = g.Name(v)
		neighbours, weights := g.Row(v)
		if slices.ContainsFunc(weights, func(weight float64) bool { return !(weight > 0 && weight <= math.MaxFloat64) }) {
			t.Fatalf("weights %v", weights)
		}
		if sides := g.Sides(); sides != nil && slices.ContainsFunc(neighbours, func(u uint32) bool { return sides[u] == sides[v] }) {
			t.Fatalf("an edge stays on one side in %s", spell(g))
		}
	}
	if name, found := repeated(names); found {
		t.Fatalf("two vertices are named %q", name)
	}
}

var tableSamples = []sample{
	{text: "# c\n0 1 2.5\n1\t2\n"},
	{text: "3 2\r\n1 2\r\n2 3\r\n"},
	{text: "\ufeffsep=;\nTitle\nTarget;Source;Weight\n\"a\nb\";c;1,5\n;;\n"},
	{text: ",from,to,Type\n0,'=a,#b,Directed\n1,007,-7,\n"},
	{text: "#a #b {'weight': 2}\n#b c {}\n"},
}

func FuzzEdgeList(f *testing.F)     { fuzzFormat(f, "edgelist", tableSamples) }
func FuzzKONECT(f *testing.F)       { fuzzFormat(f, "konect", konectSamples) }
func FuzzMETIS(f *testing.F)        { fuzzFormat(f, "metis", metisSamples) }
func FuzzMatrixMarket(f *testing.F) { fuzzFormat(f, "mtx", matrixSamples) }
func FuzzDIMACS(f *testing.F)       { fuzzFormat(f, "dimacs", dimacsSamples) }
func FuzzPajek(f *testing.F)        { fuzzFormat(f, "pajek", pajekSamples) }
func FuzzGML(f *testing.F)          { fuzzFormat(f, "gml", gmlSamples) }
func FuzzGraphML(f *testing.F)      { fuzzFormat(f, "graphml", graphMLSamples) }
func FuzzGEXF(f *testing.F)         { fuzzFormat(f, "gexf", gexfSamples) }
func FuzzDetection(f *testing.F)    { fuzzFormat(f, "", slices.Concat(tableSamples, metisSamples)) }

// FuzzFastPath holds the fast path to the scanner's reading of the same row.
func FuzzFastPath(f *testing.F) {
	for i, row := range []string{"1 2\n", "12345678\t4294967295 2.5e1 \r\n", "0,10,3,4\n", "1;2;1.000\n"} {
		f.Add(row, uint8(i))
	}
	f.Fuzz(func(t *testing.T, text string, flags uint8) {
		form := layout{target: 1, weight: 2, minWidth: 2 + int(flags>>2&1), maxWidth: 4, mark: decimalMark("\x00.,,"[flags>>3&3])}
		form.Separator = "  ,;"[flags&3]
		fast, slow := rowParser{layout: form}, rowParser{layout: form}
		length := fast.parsePlain([]byte(text), 0)
		for slow.scanner = (table.Scanner{Dialect: form.Dialect, Rest: text[:length]}); slow.scanner.Rest != ""; {
			if err := slow.scanRow(); err != nil {
				t.Fatal(err)
			}
		}
		result := func(p rowParser) string { return fmt.Sprint(p.edges, p.weights, p.counts, p.scanner.Lines) }
		if result(fast) != result(slow) {
			t.Fatalf("fast %s, slow %s", result(fast), result(slow))
		}
	})
}

func TestLeadingDigits(t *testing.T) {
	const digits = "9081726354091827"
	for length := range len(digits) + 1 {
		want, _ := strconv.ParseUint(digits[:length], 10, 64)
		for next := range 256 {
			for _, tail := range []string{"", "55555555"} {
				value, end := leadingDigits([]byte("x"+digits[:length]+string([]byte{byte(next)})+tail), 1)
				if (next < '0' || next > '9') && (value != want || end != 1+length) {
					t.Fatalf("%d digits before byte %d: %d up to %d", length, next, value, end)
				}
			}
		}
	}
}
