package cohesive_test

import (
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/engine/cohesive"
	"github.com/plouvain/plouvain/internal/testgraph"
)

type question struct {
	testgraph.EdgeList
	TwoCliques bool `json:"two_cliques"`

	name  string
	graph *csr.Graph
}

func requireAsIgraph(t *testing.T, questions []question) {
	t.Helper()
	for i := range questions {
		questions[i].EdgeList = testgraph.List(questions[i].graph)
	}
	answers := testgraph.Oracle[[]groups](t, "igraph", "testdata/igraph_groups.py", questions)
	for i, q := range questions {
		requireSame(t, q.name, find(t, q.graph, cohesive.Options{Threads: 3}, q.TwoCliques), answers[i])
	}
}

func TestGeneratedGraphsAsIgraph(t *testing.T) {
	build := func(batch csr.Batch) *csr.Graph { return testgraph.Build(t, batch, csr.Options{}) }
	gapped := testgraph.Ring(150, 2)
	for i := range 12 {
		gapped.Edges[i*1801] = csr.Edge{}
	}
	requireAsIgraph(t, []question{
		{name: "sparse", graph: build(testgraph.Planted(2000, 2400, 30, 0.2, 1)), TwoCliques: true},
		{name: "dense", graph: build(testgraph.Planted(100, 2000, 1, 1, 2))},
		{name: "cliques with gaps, in masks of three words", graph: build(gapped), TwoCliques: true},
	})
}

func TestRealGraphsAsIgraph(t *testing.T) {
	var questions []question
	for name, twoCliques := range map[string]bool{"dolphins.gml": true, "power.graph": true, "jazz.graph": false, "CA-GrQc.txt.gz": false} {
		g, _, err := graphio.ReadFile(t.Context(), testgraph.DataFile(t, "graphs/"+name), graphio.Options{})
		if err != nil {
			t.Fatal(err)
		}
		questions = append(questions, question{name: name, graph: g, TwoCliques: twoCliques})
	}
	requireAsIgraph(t, questions)
}
