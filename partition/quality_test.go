package partition_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/community"
	"gonum.org/v1/gonum/graph/simple"
	"pgregory.net/rapid"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

// wantQuality holds both Score and Check to a value.
func wantQuality(t *testing.T, g *csr.Graph, p partition.Partition, q partition.Quality, want float64) {
	t.Helper()
	score, err := q.Score(t.Context(), g, p, 3)
	verdict, checkErr := partition.Check(g, p, q)
	if err != nil || checkErr != nil || !(math.Abs(score-want) < 1e-10 && math.Abs(verdict.Quality-want) < 1e-10) {
		t.Fatalf("%+v of %v: Score %v (%v), Check %v (%v), want %v", q, p, score, err, verdict.Quality, checkErr, want)
	}
}

func drawScored(t *testing.T, r *rapid.T, options csr.Options) (*csr.Graph, partition.Partition, float64) {
	n, seed := rapid.IntRange(2, 25).Draw(r, "vertices"), rapid.Uint64().Draw(r, "seed")
	batch := testgraph.Planted(n, 3*n, 2, 0.5, seed)
	batch.Edges = append(batch.Edges, csr.Edge{To: 1})
	if rapid.Bool().Draw(r, "weighted") {
		batch = testgraph.WithWeights(batch, seed)
	}
	if options.Sides != nil {
		for v := range n {
			options.Sides = append(options.Sides, uint8(v%2))
		}
		for i, edge := range batch.Edges {
			batch.Edges[i] = csr.Edge{From: edge.From &^ 1, To: edge.To%uint32(n/2)*2 + 1}
		}
	}
	options.Vertices = n
	return testgraph.Build(t, batch, options),
		rapid.SliceOfN(rapid.Uint32Range(0, 4), n, n).Draw(r, "partition"),
		rapid.Float64Range(0.1, 3).Draw(r, "resolution")
}

// adjacency returns the matrix A, with an undirected self-loop twice on the diagonal.
func adjacency(g *csr.Graph) (a [][]float64, rowSums, columnSums []float64, total float64) {
	n := g.Vertices()
	a, rowSums, columnSums = make([][]float64, n), make([]float64, n), make([]float64, n)
	for v := range a {
		a[v] = make([]float64, n)
		if a[v][v] = g.Loop(v); !g.Directed() {
			a[v][v] *= 2
		}
		neighbours, weights := g.Row(v)
		for i, u := range neighbours {
			if a[v][u] = 1; weights != nil {
				a[v][u] = weights[i]
			}
		}
		for u, weight := range a[v] {
			rowSums[v], columnSums[u], total = rowSums[v]+weight, columnSums[u]+weight, total+weight
		}
	}
	return a, rowSums, columnSums, total
}

func TestQualityIsItsSumOverPairs(t *testing.T) {
	testgraph.Property(t, func(r *rapid.T) {
		function := partition.Function(rapid.IntRange(0, 2).Draw(r, "function"))
		options := csr.Options{Sides: []uint8{}}
		if function != partition.Bipartite {
			options = csr.Options{Directed: rapid.Bool().Draw(r, "directed")}
		}
		g, p, gamma := drawScored(t, r, options)
		a, out, in, total := adjacency(g)
		want := 0.0
		for v := range a {
			for u := range a {
				var expected float64
				switch {
				case function == partition.Modularity:
					expected = out[v] * in[u] / total
				case function == partition.Bipartite && v%2 != u%2:
					expected = out[v] * in[u] / (total / 2)
				case function == partition.CPM && v != u:
					expected = 1
				}
				if p[v] == p[u] {
					want += (a[v][u] - gamma*expected) / total
				}
			}
		}
		wantQuality(t, g, p, partition.Quality{Function: function, Resolution: gamma}, want)
	})
}

func TestModularityAgreesWithGonum(t *testing.T) {
	testgraph.Property(t, func(r *rapid.T) {
		g, p, gamma := drawScored(t, r, csr.Options{DropLoops: true, Directed: rapid.Bool().Draw(r, "directed")})
		var theirs interface {
			graph.Graph
			graph.WeightedBuilder
		} = simple.NewWeightedUndirectedGraph(0, 0)
		if g.Directed() {
			theirs = simple.NewWeightedDirectedGraph(0, 0)
		}
		communities := make([][]graph.Node, p.Count())
		for v, c := range p {
			theirs.AddNode(simple.Node(v))
			communities[c] = append(communities[c], simple.Node(v))
		}
		a, _, _, _ := adjacency(g)
		for v := range a {
			for u, weight := range a[v] {
				if weight > 0 {
					theirs.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(v), T: simple.Node(u), W: weight})
				}
			}
		}
		wantQuality(t, g, p, partition.Quality{Resolution: gamma}, community.Q(theirs, communities, gamma))
	})
}

func TestOneCommunityScoresZeroWithALoop(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Barbell+" 0-0", csr.Options{})
	wantQuality(t, g, make(partition.Partition, 6), partition.Quality{}, 0)
	wantQuality(t, g, partition.Partition{9, 9, 9, 4e9, 4e9, 4e9}, partition.Quality{}, 47./128)
}

func TestCheckCountsDisconnectedCommunities(t *testing.T) {
	for _, directed := range []bool{false, true} {
		g := testgraph.Parse(t, "1-0 2-1 2-3 4-5 6-7", csr.Options{Directed: directed})
		verdict, err := partition.Check(g, partition.Partition{0, 0, 0, 1, 1, 1, 2, 2}, partition.Quality{})
		if err != nil || verdict.Communities != 3 || verdict.Disconnected != 1 {
			t.Errorf("directed %v: %+v, %v", directed, verdict, err)
		}
	}
}

func TestScoreRefusesAnotherGraphsPartition(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Barbell, csr.Options{})
	if _, err := (partition.Quality{}).Score(t.Context(), g, partition.Partition{0}, 1); err == nil {
		t.Error("a partition of one vertex was scored on six")
	}
}

func ExampleFromLabels() {
	p := partition.FromLabels([]string{"pear", "fig", "plum", "fig", "plum"})
	fmt.Println(p, p.Sizes(), p.Members())
	// Output: [2 0 1 0 1] [2 2 1] [[1 3] [2 4] [0]]
}

func TestDirectedBipartiteCountsEachEndOnItsOwnSide(t *testing.T) {
	g := testgraph.Parse(t, "0-0 0-1 0-2", csr.Options{Directed: true, Sides: []uint8{0, 1, 0}})
	wantQuality(t, g, make(partition.Partition, 3), partition.Quality{Function: partition.Bipartite}, 1-5.*1/9)
}
