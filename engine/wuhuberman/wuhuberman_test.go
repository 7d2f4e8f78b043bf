package wuhuberman

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/engine/internal/dendro"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// The oracle is gonum's dense solver.
func TestVoltagesSolveKirchhoffsEquations(t *testing.T) {
	const n, source, sink = 144, 5, 77
	batch := testgraph.Torus(12)
	batch.Edges = append(batch.Edges, csr.Edge{From: 9, To: 9}, csr.Edge{From: 3, To: 100})
	g := testgraph.Build(t, testgraph.WithWeights(batch, 1), csr.Options{})
	equations, sums, want := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil), mat.NewVecDense(n, nil)
	for v := range n {
		if equations.Set(v, v, 1); v != source && v != sink {
			neighbours, weights := g.Row(v)
			for i, u := range neighbours {
				equations.Set(v, int(u), -weights[i]/(g.Degree(v)-2*g.Loop(v)))
			}
		}
	}
	sums.SetVec(source, 1)
	if err := want.SolveVec(equations, sums); err != nil {
		t.Fatal(err)
	}
	err := sched.Run(t.Context(), 1, func(team *sched.Team) error {
		scaled, err := dendro.Scale(team, g, "wu-huberman", dendro.Lightest)
		if err != nil {
			return err
		}
		degrees, _ := scaled.Degrees()
		c := newCircuit(team, scaled, degrees)
		c.voltages(0, 1) // must leave nothing behind
		for v, got := range c.voltages(source, sink) {
			if !(math.Abs(got-want.AtVec(v)) < 1e-5) {
				t.Errorf("vertex %d is at %v, want %v", v, got, want.AtVec(v))
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func cut(tb testing.TB, g *csr.Graph, communities int) partition.Partition {
	tb.Helper()
	d, err := Cluster(tb.Context(), g, Options{Communities: communities})
	if err != nil {
		tb.Fatal(err)
	}
	p, err := d.Cut(communities)
	if err != nil {
		tb.Fatal(err)
	}
	return p
}

// The poles depend on the vertices' numbers, so the members are shuffled.
func TestKarateClubs(t *testing.T) {
	g, _, err := graphio.ReadFile(t.Context(), testgraph.DataFile(t, "graphs/karate.graph"), graphio.Options{})
	if err != nil {
		t.Fatal(err)
	}
	instructors := []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 12, 13, 14, 17, 18, 20, 22} // the club that Zachary (1977) saw them join
	number, source := make([]uint32, g.Vertices()), random.New(1)
	for v := range number {
		number[v] = uint32(v)
	}
	for shuffle := range 100 {
		var batch csr.Batch
		for _, edge := range testgraph.List(g).Edges {
			batch.Edges = append(batch.Edges, csr.Edge{From: number[edge[0]], To: number[edge[1]]})
		}
		p, wrong := cut(t, testgraph.Build(t, batch, csr.Options{}), 2), 0
		for v := range number {
			if slices.Contains(instructors, v+1) != (p[number[v]] == p[number[0]]) {
				wrong++
			}
		}
		if wrong > 2 {
			t.Errorf("shuffle %d: %d members are in the wrong club", shuffle, wrong)
		}
		random.Shuffle(&source, number)
	}
}

func TestPlantedGroups(t *testing.T) {
	const n, groups = 1200, 6
	p := cut(t, testgraph.Build(t, testgraph.Planted(n, 12*n, groups, 0.1, 1), csr.Options{}), groups)
	right := 0
	for v := range p {
		if p[v] == p[v%groups] {
			right++
		}
	}
	if sizes := p.Sizes(); right < n*97/100 || sizes[groups-1] < n/groups*9/10 {
		t.Errorf("%d of %d vertices are with their group; the sizes are %v", right, n, sizes)
	}
}
