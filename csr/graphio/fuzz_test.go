package graphio

import (
	"errors"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// manyVertices matches counts that are allowed, but too slow to fuzz.
var manyVertices = regexp.MustCompile(`(^|\D)0*[1-9]\d{4,7}(\D|$)`)

// fuzzFormat demands of any text a sound graph, the same when streamed, or a fault of one line.
func fuzzFormat(f *testing.F, format Format, seeds []sample) {
	for i, seed := range seeds {
		f.Add(seed.text, uint8(i))
		f.Add(seed.text, uint8(0))
	}
	f.Fuzz(func(t *testing.T, text string, flags uint8) { checkAnyText(t, format, text, flags) })
}

func checkAnyText(t *testing.T, format Format, text string, flags uint8) {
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
			t.Errorf("%v, reading %q as %+v", err, text, options)
		}
		return
	}
	checkSound(t, g)
	if streamed := readStreamed(t, text, options); spell(streamed) != spell(g) {
		t.Fatalf("read %s, streamed %s", spell(g), spell(streamed))
	}
}

// Small tables of odd cells reach the corners of the shape decision sooner than mutated bytes do.
func TestRandomTables(t *testing.T) {
	cells := []string{"0", "0", "1", "1", "2", "3", "0.5", "2.0", "", "a", "b", "c", "NA", "a:", "{}", "#a", "from", "to", "id", "time", "weight", "x1", "x2", "1385982020", "2024-01-01", `"1,2"`, "(1, 2)"}
	formats := []Format{"", "", "", "edgelist", "adjacency", "incidence", "adjlist", "edgeindex"}
	random := rand.New(rand.NewPCG(1, 2))
	for range testgraph.Sized(600, 3000) {
		var text strings.Builder
		separator, width, ragged, variety := []string{",", " ", "\t"}[random.IntN(3)], 1+random.IntN(8), random.IntN(3), 1+random.IntN(len(cells))
		for i := range 1 + random.IntN(8) {
			row := make([]string, max(1, width-random.IntN(1+ragged)))
			for j := range row {
				if row[j] = cells[random.IntN(variety)]; i*j == 0 && variety%2 == 0 {
					row[j] = cells[random.IntN(len(cells))]
				}
			}
			text.WriteString(strings.Join(row, separator) + "\n")
		}
		checkAnyText(t, formats[random.IntN(len(formats))], text.String(), uint8(random.IntN(256)*random.IntN(2)))
	}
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
