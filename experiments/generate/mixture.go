package generate

import (
	"fmt"
	"math"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// mixture is points with noise of deviation 1 around random centres, one for each
// community. The order of the points says nothing of their communities.
type mixture struct {
	dimensions  int
	coordinates []float64
	centreOf    []uint32
}

func drawMixture(s settings, source *random.Source) (mixture, error) {
	switch {
	case s.communities > s.vertices:
		return mixture{}, fmt.Errorf("%d vertices cannot make %d communities", s.vertices, s.communities)
	case s.vertices*max(s.dimensions, s.neighbours) > csr.MaxVertices:
		return mixture{}, fmt.Errorf("vertices times dimensions or neighbours must be at most %d, as all points are held in memory", csr.MaxVertices)
	}
	centres := make([]float64, s.communities*s.dimensions)
	for i := range centres {
		centres[i] = s.spread * normal(source)
	}
	m := mixture{s.dimensions, make([]float64, 0, s.vertices*s.dimensions), make([]uint32, s.vertices)}
	for v := range m.centreOf {
		centre := source.Below(s.communities)
		m.centreOf[v] = uint32(centre)
		for _, x := range centres[centre*s.dimensions:][:s.dimensions] {
			m.coordinates = append(m.coordinates, x+normal(source))
		}
	}
	return m, nil
}

func (m mixture) point(v int) []float64 { return m.coordinates[v*m.dimensions:][:m.dimensions] }

func (m mixture) community(v int) int { return int(m.centreOf[v]) }

// leastCorrelationWeight keeps the graph complete.
const leastCorrelationWeight = 1e-6

// planCorrelation takes each point for a series, and weighs each pair by the cube of
// its correlation's size, as gene co-expression networks do (Zhang and Horvath 2005).
func planCorrelation(s settings, source *random.Source) (layout, error) {
	if s.dimensions < 2 {
		return layout{}, fmt.Errorf("a correlation needs at least 2 dimensions, not %d", s.dimensions)
	}
	m, err := drawMixture(s, source)
	if err != nil {
		return layout{}, err
	}
	for v := range s.vertices {
		standardise(m.point(v))
	}
	l := byRows(s.vertices, float64(s.vertices), func(edges []csr.Edge, v int, _ *random.Source) []csr.Edge {
		for u := range v {
			edges = append(edges, edge(v, u))
		}
		return edges
	})
	l.community, l.weigh = m.community, func(e csr.Edge) float64 {
		r := math.Abs(dot(m.point(int(e.From)), m.point(int(e.To))))
		return float64(r*r*r) + leastCorrelationWeight
	}
	return l, nil
}

// standardise gives a series a mean of 0 and a length of 1.
func standardise(series []float64) {
	mean := 0.0
	for _, x := range series {
		mean += x / float64(len(series))
	}
	for i := range series {
		series[i] -= mean
	}
	length := math.Sqrt(dot(series, series))
	for i := range series {
		series[i] /= length
	}
}

func dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += float64(x * b[i])
	}
	return sum
}

// leastJaccard is where single-cell work prunes a graph of shared neighbours.
const leastJaccard = 1.0 / 15

// neighbourhoods holds each point's nearest, itself among them, in increasing order.
type neighbourhoods struct {
	lists    partition.Cover
	listedBy [][]uint32
}

func planNearest(s settings, source *random.Source) (layout, error) {
	if s.neighbours >= s.vertices {
		return layout{}, fmt.Errorf("%d vertices are too few for %d neighbours each", s.vertices, s.neighbours)
	}
	m, err := drawMixture(s, source)
	if err != nil {
		return layout{}, err
	}
	n := new(neighbourhoods)
	l := byRows(s.vertices, float64(2*s.neighbours), n.joinNearest)
	if s.shared {
		l = byRows(s.vertices, float64(2*s.neighbours), n.joinSharing)
		l.weigh = n.jaccard
	}
	l.community, l.prepare = m.community, func(team *sched.Team) {
		n.lists = nearestPoints(team, m, s.neighbours+1)
		n.listedBy = n.lists.Memberships(s.vertices)
	}
	return l, nil
}

// joinNearest joins two points if either lists the other.
func (n *neighbourhoods) joinNearest(edges []csr.Edge, v int, _ *random.Source) []csr.Edge {
	return dropRepeats(joinLower(joinLower(edges, v, n.lists[v]), v, n.listedBy[v]), len(edges))
}

// joinSharing joins two points if their lists have enough in common.
func (n *neighbourhoods) joinSharing(edges []csr.Edge, v int, _ *random.Source) []csr.Edge {
	first := len(edges)
	for _, listed := range n.lists[v] {
		edges = joinLower(edges, v, n.listedBy[listed])
	}
	edges = dropRepeats(edges, first)
	return edges[:first+len(slices.DeleteFunc(edges[first:], func(e csr.Edge) bool { return n.jaccard(e) < leastJaccard }))]
}

func joinLower(edges []csr.Edge, v int, increasing []uint32) []csr.Edge {
	for _, u := range increasing {
		if int(u) >= v {
			break
		}
		edges = append(edges, edge(v, int(u)))
	}
	return edges
}

// jaccard returns the share of the points in the two ends' lists that are in both.
func (n *neighbourhoods) jaccard(e csr.Edge) float64 {
	shared := 0
	for _, listed := range n.lists[e.From] {
		if _, found := slices.BinarySearch(n.lists[e.To], listed); found {
			shared++
		}
	}
	return float64(shared) / float64(2*len(n.lists[e.From])-shared)
}
