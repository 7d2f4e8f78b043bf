package graphio_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// peerGraph is what testdata/readback.py saw in a file.
type peerGraph struct {
	Directed   bool
	Names      []string
	Attributes []map[string]float64
	Edges      [][3]float64
}

func (p peerGraph) facts(withVertices bool) (f facts) {
	for _, edge := range p.Edges {
		f.addEdge(p.Directed, p.Names[int(edge[0])], p.Names[int(edge[1])], edge[2])
	}
	for v := 0; withVertices && v < len(p.Names); v++ {
		f = append(f, fmt.Sprintf("%q", p.Names[v]))
	}
	return f
}

func readWithPeer(t *testing.T, peer string, paths ...string) (graphs []peerGraph) {
	t.Helper()
	var complaints bytes.Buffer
	command := exec.CommandContext(t.Context(), testgraph.Python(t, "scipy, "+peer), append([]string{"testdata/readback.py", peer}, paths...)...)
	command.Stderr = &complaints
	output, err := command.Output()
	if err == nil {
		err = json.Unmarshal(output, &graphs)
	}
	if err != nil {
		t.Fatalf("%v\n%s", err, &complaints)
	}
	return graphs
}

// peerCase is a ring with a self-loop and an isolated vertex, on the hostile
// names that have none of the characters which the format, or the peer, mangles.
type peerCase struct {
	extension string
	directed  bool
	without   func(r rune) bool
}

func (c peerCase) graph(t *testing.T) *csr.Graph {
	names := slices.DeleteFunc(slices.Clone(hostileNames), func(name string) bool {
		return c.without != nil && strings.ContainsFunc(name, c.without)
	})
	edges := "0-0:4 2-1:1e-200 1-3:1e200 1-4:3e9"
	for v := 4; v < len(names); v++ {
		edges += fmt.Sprintf(" %d-%d:%v", v, v/2, float64(v)/3)
	}
	options := csr.Options{Directed: c.directed, Names: csr.TextNames(append(names, "alone"))}
	if c.extension == ".txt" || c.extension == ".mtx" {
		options.Names = csr.NumberedFrom(1)
	}
	return testgraph.Parse(t, edges, options)
}

func TestPeersReadWrittenGraphs(t *testing.T) {
	notPajek := func(r rune) bool { return r < ' ' || r == '"' || r == '\\' }
	notASCII := func(r rune) bool { return r < ' ' || r > '~' } // igraph leaves GML's numeric entities as they are
	ampersand := func(r rune) bool { return r == '&' }          // igraph 0.10 leaves it escaped in an id
	for peer, cases := range map[string][]peerCase{
		"networkx": {
			{".graphml", false, nil}, {".graphml", true, nil}, {".gexf", false, nil}, {".gexf", true, nil},
			{".gml", false, nil}, {".gml", true, nil}, {".net", false, notPajek}, {".net", true, notPajek},
			{".mtx", false, nil}, {".mtx", true, nil}, {".txt", false, nil}, {".csv", false, nil}, {".tsv", false, nil},
		},
		"igraph": {
			{".graphml", false, ampersand}, {".graphml", true, ampersand}, {".gml", false, notASCII}, {".gml", true, notASCII},
			{".net", false, notPajek}, {".net", true, notPajek},
		},
	} {
		t.Run(peer, func(t *testing.T) {
			if peer == "networkx" && !testgraph.Large() {
				t.Skip("slow to start: runs with PLOUVAIN_LARGE=1")
			}
			var paths []string
			for _, c := range cases {
				g, path := c.graph(t), filepath.Join(t.TempDir(), "g"+c.extension)
				community, stability := make([]uint32, g.Vertices()), make([]float64, g.Vertices())
				community[1], stability[1] = 5, 1e-7
				options := graphio.WriteOptions{NoFormulaGuard: true, Attributes: []graphio.Attribute{
					{Name: "community", Integers: community}, {Name: "stability_1", Values: stability},
				}}
				if _, err := graphio.WriteFile(t.Context(), path, g, options); err != nil {
					t.Fatal(err)
				}
				paths = append(paths, path)
			}
			for i, seen := range readWithPeer(t, peer, paths...) {
				comparePeerGraph(t, cases[i], seen)
			}
		})
	}
}

func comparePeerGraph(t *testing.T, c peerCase, seen peerGraph) {
	g, format := c.graph(t), graphio.WriteFormatOf(c.extension)
	all := !isEdgeTable(format)
	if got, want := seen.facts(all).String(), factsOf(g, g.Name, all).String(); got != want || seen.Directed != c.directed {
		t.Errorf("%s, directed %v: got\n%s\nwant\n%s", format, seen.Directed, got, want)
	}
	if a := seen.Attributes[1]; format.HoldsAttributes() && (a["community"] != 5 || a["stability_1"] != 1e-7) {
		t.Errorf("%s: got the attributes %v", format, a)
	}
}

func TestNetworkxReadsMetaGraph(t *testing.T) {
	if !testgraph.Large() {
		t.Skip("starts Python once more: runs with PLOUVAIN_LARGE=1")
	}
	meta, err := testgraph.Parse(t, testgraph.Barbell+" 5-6", csr.Options{}).Contract(t.Context(), []uint32{1, 1, 1, 0, 0, 0, 0}, 1)
	if err != nil {
		t.Fatal(err)
	}
	var paths []string
	for _, name := range []string{"meta.graphml", "meta.gexf", "meta.gml"} {
		path, sizes := filepath.Join(t.TempDir(), name), graphio.Attribute{Name: "size", Integers: []uint32{4, 3}}
		if _, err := graphio.WriteFile(t.Context(), path, meta, graphio.WriteOptions{Attributes: []graphio.Attribute{sizes}}); err != nil {
			t.Fatal(err)
		}
		paths = append(paths, path)
	}
	for i, seen := range readWithPeer(t, "networkx", paths...) {
		if got := fmt.Sprint(seen.Attributes, seen.Edges); got != "[map[size:4] map[size:3]] [[0 0 4] [0 1 1] [1 1 3]]" {
			t.Errorf("%s: got %s", paths[i], got)
		}
	}
}
