package spectral

import (
	"math"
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

func path(n int) (batch csr.Batch) {
	for v := range uint32(n - 1) {
		batch.Edges = append(batch.Edges, csr.Edge{From: v, To: v + 1})
	}
	return batch
}

// denseEigenpairs solves the normalised Laplacian with gonum.
func denseEigenpairs(t *testing.T, g *csr.Graph) (values []float64, vectors mat.Dense) {
	laplacian := mat.NewSymDense(g.Vertices(), nil)
	for v := range g.Vertices() {
		laplacian.SetSym(v, v, 1-2*g.Loop(v)/g.Degree(v))
		neighbours, weights := g.Row(v)
		for i, u := range neighbours {
			weight := 1.0
			if weights != nil {
				weight = weights[i]
			}
			laplacian.SetSym(v, int(u), -weight/math.Sqrt(g.Degree(v)*g.Degree(int(u))))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(laplacian, true) {
		t.Fatal("gonum did not converge")
	}
	eigen.VectorsTo(&vectors)
	return eigen.Values(nil), vectors
}

func TestFiedlerVectorAgreesWithGonum(t *testing.T) {
	// The torus, the ring and the clique have a repeated second eigenvalue.
	batches := []csr.Batch{path(2), path(3), path(200), testgraph.Torus(9), testgraph.Ring(5, 12), testgraph.Ring(8, 1)}
	for seed := range uint64(12) {
		n := 5 + 12*int(seed)
		batch := testgraph.Planted(n, 2*n, 3, 0.2, seed)
		batch.Edges = append(batch.Edges, path(n).Edges...)
		batches = append(batches, testgraph.WithWeights(batch, seed))
	}
	for i, batch := range batches {
		g := testgraph.Build(t, batch, csr.Options{})
		var got []float64
		err := sched.Run(t.Context(), 2, func(team *sched.Team) error {
			scaled, err := dendro.Scale(team, g, "spectral", dendro.Lightest)
			degrees, _ := scaled.Degrees()
			got = fiedlerVector(team, scaled, degrees)
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
		for v := range got {
			got[v] *= math.Sqrt(g.Degree(v))
		}
		floats.Scale(1/floats.Norm(got, 2), got)
		values, vectors := denseEigenpairs(t, g)
		for k := 1; k < len(values) && values[k] < values[1]+1e-10; k++ {
			want := mat.Col(nil, k, &vectors)
			floats.AddScaled(got, -floats.Dot(got, want), want)
		}
		if outside := floats.Norm(got, 2); !(outside < 1e-4) {
			t.Errorf("graph %d: %v of the vector lies outside the eigenspace", i, outside)
		}
	}
}

func cut(t *testing.T, g *csr.Graph, options Options) partition.Partition {
	t.Helper()
	d, err := Cluster(t.Context(), g, options)
	if err != nil {
		t.Fatal(err)
	}
	p, err := d.Cut(d.Vertices - d.Uncut)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestEveryNumberOfCommunitiesIsReached(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Barbell+" 6-7 6-8 6-9 6-10", csr.Options{})
	for k := 2; k <= g.Vertices(); k++ {
		if p := cut(t, g, Options{Communities: k}); p.Count() != k {
			t.Errorf("asked for %d communities, got %v", k, p)
		}
	}
}

func TestPlantedGroupsAreFoundWithOrWithoutTheirNumber(t *testing.T) {
	const n, groups = 600, 6
	g, want := testgraph.Build(t, testgraph.Planted(n, 12*n, groups, 0.05, 1), csr.Options{}), make(partition.Partition, n)
	for v := range want {
		want[v] = uint32(v % groups)
	}
	for _, k := range []int{0, groups} {
		if got := cut(t, g, Options{Communities: k}); !slices.Equal(got, want) {
			t.Errorf("Communities = %d gives the sizes %v", k, got.Sizes())
		}
	}
}

func TestLongPathIsCutInTheMiddle(t *testing.T) {
	if sizes := cut(t, testgraph.Build(t, path(3000), csr.Options{}), Options{Communities: 2}).Sizes(); sizes[0] != 1500 {
		t.Errorf("the sizes are %v", sizes)
	}
}

func TestResolution(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Barbell, csr.Options{})
	for resolution, want := range map[float64]int{4: 6, 1: 2, 0.25: 1} {
		if p := cut(t, g, Options{Resolution: resolution}); p.Count() != want {
			t.Errorf("at %v: %v, want %d communities", resolution, p, want)
		}
	}
}

func TestNegativeOptionsAreErrors(t *testing.T) {
	for _, options := range []Options{{Communities: -1}, {Resolution: -1}} {
		if _, err := Cluster(t.Context(), testgraph.Parse(t, testgraph.Barbell, csr.Options{}), options); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
}
