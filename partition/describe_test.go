package partition_test

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

func ExampleProfiles() {
	profiles, err := partition.Profiles(context.Background(), barbell(), partition.Partition{0, 0, 0, 0, 1, 1}.Members(), 0)
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range profiles {
		fmt.Printf("inside %v, outside %v, density %.2f, central %v\n", p.Inside, p.Outside, p.Density, p.Central)
	}
	// Output:
	// inside 4, outside 2, density 0.67, central [2 0 1]
	// inside 1, outside 2, density 1.00, central [4 5]
}

func ExamplePlacements() {
	placements, err := partition.Placements(context.Background(), barbell(), partition.Partition{0, 0, 0, 1, 1, 1}.Members(), 0)
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range placements[1:3] {
		fmt.Printf("vertex %d: %.2f inside, second %d\n", p.Vertex, p.ShareInside, p.Second)
	}
	// Output:
	// vertex 1: 1.00 inside, second -1
	// vertex 2: 0.67 inside, second 1
}

// matrix holds the weight of each arc. An undirected edge is one arc, from its lower end.
type matrix [][]float64

func (m matrix) profile(members []uint32, directed bool) (p partition.Profile) {
	inside, toOthers, edges := make([]bool, len(m)), make([]float64, len(m)), 0.0
	for _, v := range members {
		inside[v] = true
	}
	for v, row := range m {
		for u, weight := range row {
			switch {
			case inside[v] && inside[u]:
				p.Inside += weight
				if u != v && weight > 0 {
					edges, toOthers[u], toOthers[v] = edges+1, toOthers[u]+weight, toOthers[v]+weight
				}
			case inside[v]:
				p.Out += weight
			case inside[u]:
				p.In += weight
			}
		}
	}
	p.Outside, p.Density = p.In+p.Out, edges/float64(len(members)*(len(members)-1))
	if !directed {
		p.In, p.Out, p.Density = 0, 0, 2*p.Density
	}
	p.Central = slices.Clone(members)
	slices.SortStableFunc(p.Central, func(a, b uint32) int { return cmp.Compare(toOthers[b], toOthers[a]) })
	p.Central = p.Central[:min(3, len(members))]
	return p
}

func (m matrix) placement(cover partition.Cover, v, community uint32) partition.Placement {
	var degree, most float64
	for u := range m {
		degree += m[v][u] + m[u][v]
	}
	p := partition.Placement{Vertex: v, Community: community, Second: -1}
	for c, members := range cover {
		var weight float64
		for _, u := range members {
			if u != v || c == int(community) {
				weight += m[v][u] + m[u][v]
			}
		}
		if c == int(community) {
			p.ShareInside = weight / degree
		} else if weight > most {
			p.Second, most = c, weight
		}
	}
	p.ShareSecond = most / degree
	return p
}

// randomMatrix has self-loops, and weights that add up without rounding.
func randomMatrix(t *testing.T, random *rand.Rand, n int, directed, weighted bool) (matrix, *csr.Graph) {
	m, batch := make(matrix, n), csr.Batch{}
	for v := range m {
		m[v] = make([]float64, n)
		for u := range n {
			if (directed || u >= v) && random.IntN(n) < 3 {
				m[v][u], batch.Edges = 1, append(batch.Edges, csr.Edge{From: uint32(v), To: uint32(u)})
				if weighted {
					m[v][u] = float64(1+random.IntN(7)) / 4
					batch.Weights = append(batch.Weights, m[v][u])
				}
			}
		}
	}
	return m, testgraph.Build(t, batch, csr.Options{Vertices: n, Directed: directed})
}

func TestDescriptionsAgreeWithTheMatrix(t *testing.T) {
	for seed := range uint64(24) {
		random := rand.New(rand.NewPCG(seed, 1))
		directed, weighted, overlapping := seed&1 != 0, seed&2 != 0, seed&4 != 0
		n := []int{8, 60, testgraph.Sized(300, 700)}[seed/8]
		m, g := randomMatrix(t, random, n, directed, weighted)
		cover := make(partition.Cover, n/3)
		for v := range uint32(n) {
			homes := 1
			if overlapping {
				homes = random.IntN(3)
			}
			for range homes {
				c := random.IntN(len(cover)) * random.IntN(2) // community 0 is a giant
				cover[c] = slices.Compact(append(cover[c], v))
			}
		}
		var wantProfiles []partition.Profile
		var wantPlacements []partition.Placement
		for _, members := range cover {
			wantProfiles = append(wantProfiles, m.profile(members, directed))
		}
		for v, communities := range cover.Memberships(n) {
			for _, c := range communities {
				wantPlacements = append(wantPlacements, m.placement(cover, uint32(v), c))
			}
		}
		profiles, err := partition.Profiles(t.Context(), g, cover, 3)
		if err != nil || fmt.Sprint(profiles) != fmt.Sprint(wantProfiles) {
			t.Errorf("seed %d: profiles %v, %v; want %v", seed, profiles, err, wantProfiles)
		}
		placements, err := partition.Placements(t.Context(), g, cover, 3)
		if err != nil || fmt.Sprint(placements) != fmt.Sprint(wantPlacements) {
			t.Errorf("seed %d: placements %v, %v; want %v", seed, placements, err, wantPlacements)
		}
	}
}

func TestDescriptionsOfUnusualGraphs(t *testing.T) {
	sided := testgraph.Parse(t, "0-2 0-3 1-2", csr.Options{Sides: []uint8{0, 0, 1, 1}})
	if profiles, err := partition.Profiles(t.Context(), sided, partition.Cover{{0, 1, 2, 3}}, 1); err != nil || profiles[0].Density != 0.75 {
		t.Errorf("a bipartite graph: %v, %v", profiles, err)
	}
	heavy := testgraph.Parse(t, "0-1:1e308 1-2:1e308", csr.Options{})
	if placements, err := partition.Placements(t.Context(), heavy, partition.Cover{{0, 1}, {2}}, 1); err != nil || placements[1].ShareInside != 0.5 {
		t.Errorf("huge weights: %v, %v", placements, err)
	}
	if placements, err := partition.Placements(t.Context(), new(csr.Graph), nil, 1); err != nil || len(placements) != 0 {
		t.Errorf("no vertices: %v, %v", placements, err)
	}
	if _, err := partition.Profiles(t.Context(), heavy, partition.Cover{{3}}, 1); err == nil {
		t.Error("a vertex beyond the graph was accepted")
	}
}

func TestDescriptionsAreTheSameAtAnyThreadCount(t *testing.T) {
	const n, groups = 20_000, 5
	g := testgraph.Build(t, testgraph.WithWeights(testgraph.Planted(n, 3*n, groups, 0.3, 1), 2), csr.Options{Vertices: n, Directed: true})
	p := labelled(n, func(v int) int { return v % groups })
	var results []string
	for _, threads := range []int{1, 16} {
		profiles, err := partition.Profiles(t.Context(), g, p.Members(), threads)
		placements, otherErr := partition.Placements(t.Context(), g, p.Members(), threads)
		if err != nil || otherErr != nil {
			t.Fatal(err, otherErr)
		}
		for v, placement := range placements {
			if int(placement.Vertex) != v || placement.Community != p[v] {
				t.Fatalf("entry %d is %+v", v, placement)
			}
		}
		results = append(results, fmt.Sprint(profiles, placements))
	}
	if results[0] != results[1] {
		t.Error("other figures on 16 threads")
	}
}
