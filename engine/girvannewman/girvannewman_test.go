package girvannewman

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/dendro"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
)

func toGonum(g *csr.Graph) *simple.UndirectedGraph {
	plain := simple.NewUndirectedGraph()
	for v := range g.Vertices() {
		plain.AddNode(simple.Node(v))
		neighbours, _ := g.Row(v)
		for _, u := range neighbours {
			if int(u) < v {
				plain.SetEdge(simple.Edge{F: simple.Node(u), T: simple.Node(v)})
			}
		}
	}
	return plain
}

func TestBetweennessAgreesWithGonum(t *testing.T) {
	for _, batch := range []csr.Batch{testgraph.Torus(7), testgraph.Ring(4, 6), testgraph.Planted(150, 900, 3, 0.2, 1)} {
		g := testgraph.Build(t, batch, csr.Options{})
		offsets, targets, _ := g.Rows()
		var got []float64
		err := sched.Run(t.Context(), 3, func(team *sched.Team) (err error) {
			got, err = make(counter, 3).betweenness(team, &dendro.Graph{Offsets: offsets, Targets: targets, Loops: make([]float64, g.Vertices())})
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
		ordered := network.EdgeBetweenness(toGonum(g))
		for v := range int64(g.Vertices()) {
			for arc := offsets[v]; arc < offsets[v+1]; arc++ {
				u := int64(targets[arc])
				if want := ordered[[2]int64{min(u, v), max(u, v)}] / 2; math.Abs(got[arc]-want) > 1e-9 {
					t.Fatalf("edge %d-%d has betweenness %v, want %v", v, u, got[arc], want)
				}
			}
		}
	}
}

// The plain method recomputes everything after each removal. Random weights leave no ties.
func TestSplitsAreThoseOfThePlainMethod(t *testing.T) {
	const n = 24
	for seed := range uint64(8) {
		g := testgraph.Build(t, testgraph.WithWeights(testgraph.Planted(n, 45, 3, 0.15, seed), seed), csr.Options{Vertices: n})
		d, err := Cluster(t.Context(), g, Options{})
		if err != nil {
			t.Fatal(err)
		}
		for plain := toGonum(g); plain.Edges().Len() > 0; {
			var weakest [2]int64
			var highest float64
			for edge, betweenness := range network.EdgeBetweenness(plain) {
				neighbours, weights := g.Row(int(edge[0]))
				if score := betweenness / weights[slices.Index(neighbours, uint32(edge[1]))]; score > highest {
					weakest, highest = edge, score
				}
			}
			plain.RemoveEdge(weakest[0], weakest[1])
			labels := make([]int, n)
			for label, nodes := range topo.ConnectedComponents(plain) {
				for _, node := range nodes {
					labels[node.ID()] = label
				}
			}
			want := partition.FromLabels(labels)
			if got, err := d.Cut(want.Count()); err != nil || !slices.Equal(got, want) {
				t.Fatalf("seed %d: got %v, %v; want %v", seed, got, err, want)
			}
		}
	}
}

// Each square of a chain doubles the number of shortest paths.
func TestTooManyPathsIsAnError(t *testing.T) {
	var batch csr.Batch
	for square := range uint32(1030) {
		for _, middle := range []uint32{3*square + 1, 3*square + 2} {
			batch.Edges = append(batch.Edges, csr.Edge{From: 3 * square, To: middle}, csr.Edge{From: middle, To: 3*square + 3})
		}
	}
	if _, err := Cluster(t.Context(), testgraph.Build(t, batch, csr.Options{}), Options{}); !errors.Is(err, errTooManyPaths) {
		t.Errorf("got %v", err)
	}
}
