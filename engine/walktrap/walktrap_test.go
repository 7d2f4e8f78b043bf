package walktrap

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/dendro"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// sparseGraph has self-loops, isolated vertices, and walks that reach few vertices
// or most. Its heaviest edge weighs 1.
func sparseGraph(t *testing.T, seed uint64) *csr.Graph {
	batch := testgraph.WithWeights(testgraph.Planted(300, 450, 30, 0.3, seed), seed)
	g := testgraph.Build(t, batch, csr.Options{})
	_, _, weights := g.Rows()
	heaviest := slices.Max(weights)
	for v := range g.Vertices() {
		heaviest = max(heaviest, g.Loop(v))
	}
	floats.Scale(1/heaviest, batch.Weights)
	return testgraph.Build(t, batch, csr.Options{Vertices: 300})
}

// densePoints returns the rows of Pᵗ D^(−1/2), between which r is Euclidean.
func densePoints(g *csr.Graph, steps int) *mat.Dense {
	n := g.Vertices()
	transition, scale := mat.NewDense(n, n, nil), mat.NewDiagDense(n, nil)
	for v := range n {
		row := transition.RawRowView(v)
		neighbours, weights := g.Row(v)
		for i, u := range neighbours {
			row[u] = weights[i]
		}
		row[v] = 1
		if ends := len(neighbours) + 2*dendro.Count(g.Loop(v) > 0); ends > 0 {
			row[v] = 2*g.Loop(v) + g.Degree(v)/float64(ends)
		}
		degree := floats.Sum(row)
		floats.Scale(1/degree, row)
		scale.SetDiag(v, 1/math.Sqrt(degree))
	}
	var power, points mat.Dense
	power.Pow(transition, steps)
	points.Mul(&power, scale)
	return &points
}

func TestDistancesMatchTheDenseDefinition(t *testing.T) {
	g := sparseGraph(t, 1)
	for _, steps := range []int{1, 2, 4, 9} {
		points := densePoints(g, steps)
		for _, memory := range []int64{1, 20_000, defaultMemory} {
			var w *ward
			err := sched.Run(t.Context(), 3, func(team *sched.Team) error {
				scaled, err := dendro.Scale(team, g, "walktrap", lightest)
				w = newWard(team, newChain(team, scaled, steps), memory)
				w.measureEdges()
				return err
			})
			if err != nil || len(w.links) != g.Edges()-g.SelfLoops() {
				t.Fatalf("%d links, %v", len(w.links), err)
			}
			for _, l := range w.links {
				u, v := int(w.chain.original[l.ends[0]]), int(w.chain.original[l.ends[1]])
				got, want := math.Sqrt(l.cost*2*float64(g.Vertices())), floats.Distance(points.RawRowView(u), points.RawRowView(v), 2)
				if math.Abs(got-want) > 1e-6 {
					t.Fatalf("%d steps, %d bytes: r(%d, %d) = %v, want %v", steps, memory, u, v, got, want)
				}
			}
		}
	}
}

// sigma is the mean squared distance from a vertex to the centre of its community.
func sigma(points *mat.Dense, p partition.Partition) (sum float64) {
	centre := make([]float64, len(p))
	for _, members := range p.Members() {
		clear(centre)
		for _, v := range members {
			floats.AddScaled(centre, 1/float64(len(members)), points.RawRowView(int(v)))
		}
		for _, v := range members {
			for k, value := range points.RawRowView(int(v)) {
				sum += (value - centre[k]) * (value - centre[k])
			}
		}
	}
	return sum / float64(len(p))
}

func TestEachMergeCostsTheChangeInSigma(t *testing.T) {
	for i, options := range []Options{{}, {Steps: 2}, {Steps: 7}, {MaxMemory: 1}, {MaxMemory: 20_000}} {
		if i > 0 && testing.Short() {
			break
		}
		g := sparseGraph(t, uint64(i))
		d, err := Cluster(t.Context(), g, options)
		if err != nil || len(d.Merges) < 250 {
			t.Fatal(d, err)
		}
		points := densePoints(g, options.steps())
		var height, before float64
		for done, merge := range d.Merges {
			p, err := d.Cut(d.Vertices - done - 1)
			if err != nil {
				t.Fatal(err)
			}
			after := sigma(points, p)
			if got, want := merge.Height-height, after-before; math.Abs(got-want) > 1e-4*want+1e-13 {
				t.Fatalf("%+v: merge %d costs %v, but σ rises by %v", options, done, got, want)
			}
			height, before = merge.Height, after
		}
	}
}

func TestMemoryLimitKeepsTheMerges(t *testing.T) {
	g := testgraph.Build(t, testgraph.WithWeights(testgraph.Planted(250, 1200, 8, 0.2, 1), 1), csr.Options{})
	cluster := func(options Options) *partition.Dendrogram {
		d, err := Cluster(t.Context(), g, options)
		if err != nil {
			t.Fatal(err)
		}
		return d
	}
	unlimited := cluster(Options{})
	for _, memory := range []int64{1, 50_000} {
		limited := cluster(Options{MaxMemory: memory, Threads: 1})
		sameNodes := func(a, b partition.Merge) bool { return a.Left == b.Left && a.Right == b.Right }
		if !slices.EqualFunc(limited.Merges, unlimited.Merges, sameNodes) {
			t.Errorf("%d bytes give other merges", memory)
		}
		if !reflect.DeepEqual(cluster(Options{MaxMemory: memory, Threads: 7}), limited) {
			t.Errorf("with %d bytes the result depends on the threads", memory)
		}
	}
}

func TestCacheForgetsTheLeastRecentlyUsed(t *testing.T) {
	c := newCache(4, 1000)
	for _, community := range []uint32{0, 1} {
		c.put(community, newVector(nil, make([]float32, 100)))
	}
	c.touch(0)
	c.put(2, newVector(nil, make([]float32, 100)))
	if !c.has(0) || c.has(1) || !c.has(2) || c.free != 200 {
		t.Errorf("holds %v, %v, %v with %d bytes free", c.has(0), c.has(1), c.has(2), c.free)
	}
}

func TestNegativeOptionsAreErrors(t *testing.T) {
	for _, options := range []Options{{Steps: -1}, {MaxMemory: -1}} {
		if _, err := Cluster(t.Context(), testgraph.Parse(t, testgraph.Barbell, csr.Options{}), options); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
}
