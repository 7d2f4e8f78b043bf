package gonumgraph_test

import (
	"bytes"
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/community"
	"gonum.org/v1/gonum/graph/multi"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/gonumgraph"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

func planted(t *testing.T, directed bool) *csr.Graph {
	edges := testgraph.WithWeights(testgraph.Planted(80, 600, 4, 0.2, 1), 2)
	return testgraph.Build(t, edges, csr.Options{Vertices: 82, Directed: directed})
}

func TestRoundTrip(t *testing.T) {
	for _, g := range []*csr.Graph{planted(t, false), planted(t, true), planted(t, true).WithoutWeights(), testgraph.Parse(t, "", csr.Options{})} {
		back, _, err := gonumgraph.From(t.Context(), gonumgraph.To(g), 2)
		if err != nil {
			t.Fatal(err)
		}
		var got, want bytes.Buffer
		if err := errors.Join(back.WritePLV(t.Context(), &got), g.WritePLV(t.Context(), &want)); err != nil || got.String() != want.String() {
			t.Errorf("a graph of %d edges changed (%v)", g.Edges(), err)
		}
	}
}

func TestGonumAgreesOnModularity(t *testing.T) {
	for _, directed := range []bool{false, true} {
		g, quality := planted(t, directed).WithoutLoops(), partition.Quality{Resolution: 1.5}
		view := gonumgraph.To(g)
		communities, err := gonumgraph.Communities(t.Context(), view, engine.Options{Quality: quality})
		if err != nil {
			t.Fatal(err)
		}
		p := make(partition.Partition, g.Vertices())
		for c, members := range communities {
			for _, node := range members {
				p[node.ID()] = uint32(c)
			}
		}
		ours, _ := quality.Score(t.Context(), g, p, 1)
		if theirs := community.Q(view, communities, 1.5); ours < 0.3 || math.Abs(ours-theirs) > 1e-12 {
			t.Errorf("directed %v: our Q is %v, and gonum's %v", directed, ours, theirs)
		}
	}
}

func TestViewServesGonumAlgorithms(t *testing.T) {
	arcs := gonumgraph.To(testgraph.Parse(t, "0-1 1-2 2-0 2-3 3-3", csr.Options{Directed: true})).(graph.WeightedDirected)
	if len(topo.TarjanSCC(arcs)) != 2 || arcs.To(3).Len() != 2 || arcs.HasEdgeFromTo(3, 2) || !arcs.HasEdgeBetween(3, 2) {
		t.Error("the directed view is wrong")
	}
	edges := gonumgraph.To(testgraph.Parse(t, testgraph.Triangles, csr.Options{Vertices: 7})).(graph.WeightedUndirected)
	if len(topo.ConnectedComponents(edges.(graph.Undirected))) != 3 || edges.WeightedEdgeBetween(2, 0).Weight() != 1 {
		t.Error("the undirected view is wrong")
	}
	if edges.Node(7) != nil || edges.Edge(0, 3) != nil || edges.Edge(0, 1<<32+1) != nil || edges.From(-1).Len() != 0 {
		t.Error("the view has what the graph has not")
	}
}

func TestMultigraphAndBadWeights(t *testing.T) {
	lines := multi.NewWeightedUndirectedGraph()
	for _, weight := range []float64{2, 3} {
		lines.SetWeightedLine(lines.NewWeightedLine(multi.Node(-5), multi.Node(1<<40), weight))
	}
	if g, _, err := gonumgraph.From(t.Context(), lines, 1); err != nil || g.Degree(0) != 5 || g.Name(0) != "-5" {
		t.Errorf("parallel lines must add up under their IDs (%v)", err)
	}
	negative := simple.NewWeightedUndirectedGraph(0, 0)
	negative.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(7), T: simple.Node(9), W: -1})
	if _, err := gonumgraph.Communities(t.Context(), negative, engine.Options{}); err == nil || !strings.Contains(err.Error(), "7 to 9 weighs -1") {
		t.Errorf("got %v", err)
	}
}
