package graphio

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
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
		if flags&16 != 0 {
			options.Negative, options.SortNames = NegativeAbs, true
		}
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
	if name, found := naming.Repeated(names); found {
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
func FuzzDetection(f *testing.F) {
	fuzzFormat(f, "", slices.Concat(tableSamples, metisSamples, shapeSamples))
}
func FuzzAdjacency(f *testing.F)     { fuzzFormat(f, "adjacency", shapeSamples) }
func FuzzIncidence(f *testing.F)     { fuzzFormat(f, "incidence", shapeSamples) }
func FuzzAdjacencyList(f *testing.F) { fuzzFormat(f, "adjlist", shapeSamples) }
func FuzzEdgeIndex(f *testing.F)     { fuzzFormat(f, "edgeindex", shapeSamples) }
