package generate

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
)

// planRing joins the last vertex of each clique to the first of the next.
func planRing(s settings, _ *random.Source) (layout, error) {
	n := s.communities * s.size
	switch {
	case s.communities < 2 || s.size < 2:
		return layout{}, errors.New("a ring needs at least 2 communities of size 2")
	case n > csr.MaxVertices:
		return layout{}, fmt.Errorf("%d vertices are more than the limit of %d", n, csr.MaxVertices)
	}
	l := byRows(n, float64(s.size), func(edges []csr.Edge, v int, _ *random.Source) []csr.Edge {
		for u := v - v%s.size; u < v; u++ {
			edges = append(edges, edge(v, u))
		}
		if v%s.size == s.size-1 {
			edges = append(edges, edge(v, (v+1)%n))
		}
		return edges
	})
	l.community = equalGroups(n, s.communities).of
	return l, nil
}

// maxGridDimensions is the most in which each side can be 2 vertices long.
const maxGridDimensions = 30

// planGrid fills a square, a cube or the like row by row, and keeps each edge with
// the probability that gives the degree.
func planGrid(s settings, _ *random.Source) (layout, error) {
	fullDegree := float64(2 * s.dimensions)
	switch {
	case s.dimensions > maxGridDimensions:
		return layout{}, fmt.Errorf("a grid has at most %d dimensions, not %d", maxGridDimensions, s.dimensions)
	case s.degree > fullDegree:
		return layout{}, fmt.Errorf("a grid of %d dimensions has a degree of at most %g, not %g", s.dimensions, fullDegree, s.degree)
	}
	width := 1 + sort.Search(s.vertices, func(i int) bool { return math.Pow(float64(i+1), float64(s.dimensions)) >= float64(s.vertices) })
	strides := []int{1} // from a vertex to its neighbour along each axis, longest first
	for len(strides) < s.dimensions {
		strides = slices.Insert(strides, 0, strides[0]*width)
	}
	keep := s.degree / fullDegree
	return byRows(s.vertices, s.degree, func(edges []csr.Edge, v int, source *random.Source) []csr.Edge {
		for _, stride := range strides {
			if v/stride%width > 0 && source.Float64() < keep {
				edges = append(edges, edge(v, v-stride))
			}
		}
		return edges
	}), nil
}

func planErdosRenyi(s settings, _ *random.Source) (layout, error) {
	pairs := newCoin(s.degree, float64(s.vertices-1))
	return byRows(s.vertices, s.degree, func(edges []csr.Edge, v int, source *random.Source) []csr.Edge {
		return pairs.join(edges, v, 0, v, source)
	}), nil
}

func planPlanted(s settings, _ *random.Source) (layout, error) {
	size := float64(s.vertices) / float64(s.communities)
	mates, strangers := size-1, float64(s.vertices)-size
	inner, outer := s.degree*(1-s.mixing), s.degree*s.mixing
	switch {
	case s.communities > s.vertices:
		return layout{}, fmt.Errorf("%d vertices cannot make %d communities", s.vertices, s.communities)
	case inner > mates:
		return layout{}, fmt.Errorf("communities of %.4g vertices are too small for %.4g neighbours inside", size, inner)
	case outer > strangers:
		return layout{}, fmt.Errorf("%.4g vertices outside a community are too few for %.4g neighbours there", strangers, outer)
	}
	blocks := equalGroups(s.vertices, s.communities)
	inside, outside := newCoin(inner, mates), newCoin(outer, strangers)
	l := byRows(s.vertices, s.degree, func(edges []csr.Edge, v int, source *random.Source) []csr.Edge {
		first := blocks[blocks.of(v)]
		return inside.join(outside.join(edges, v, 0, first, source), v, first, v, source)
	})
	l.community = blocks.of
	return l, nil
}

// In the tight half of a two-scale graph, this share of a block's pairs is joined,
// and a vertex has this many neighbours elsewhere.
const (
	tightDensity     = 0.55
	tightOuterDegree = 0.32
	// bridgeDegree is the mean number of a vertex's neighbours in the other half.
	bridgeDegree = 1.0 / 15
)

// planTwoScale follows a planted graph with as many vertices again in small tight
// blocks, so that no one size of community suits the whole.
func planTwoScale(s settings, source *random.Source) (layout, error) {
	n, half := s.vertices, s.vertices/2
	if half < s.size {
		return layout{}, fmt.Errorf("half of %d vertices cannot fill a block of size %d", n, s.size)
	}
	s.vertices = half
	loose, err := planPlanted(s, source)
	if err != nil {
		return layout{}, err
	}
	inside, outside, bridges := newCoin(tightDensity, 1), newCoin(tightOuterDegree, float64(half)), newCoin(bridgeDegree, float64(half))
	tight := byRows(n-half, float64(s.size), func(edges []csr.Edge, i int, source *random.Source) []csr.Edge {
		v, first := half+i, half+i-i%s.size
		edges = outside.join(bridges.join(edges, v, 0, half, source), v, half, first, source)
		return inside.join(edges, v, first, v, source)
	})
	l := chain(n, loose, tight)
	l.community = func(v int) int {
		if v < half {
			return loose.community(v)
		}
		return s.communities + (v-half)/s.size
	}
	return l, nil
}

// coin joins pairs with a fixed probability. It draws the gaps between successes
// (Batagelj and Brandes 2005), so its cost is that of the edges, not the pairs.
type coin struct{ logMiss float64 }

func newCoin(successes, tries float64) coin {
	if successes == 0 {
		return coin{}
	}
	return coin{math.Log1p(-successes / tries)}
}

// join tosses the coin between v and each vertex in [lo, hi).
func (c coin) join(edges []csr.Edge, v, lo, hi int, source *random.Source) []csr.Edge {
	for u := lo; c.logMiss < 0; u++ {
		gap := math.Log(1-source.Float64()) / c.logMiss
		if gap >= float64(hi-u) {
			break
		}
		u += int(gap)
		edges = append(edges, edge(v, u))
	}
	return edges
}

// The Graph500 probabilities of the quadrants, by the bits of the two ends.
const (
	rmatNeither = 0.57
	rmatOne     = 0.19 // for each of the two
	rmatBoth    = 0.05
)

// planRMAT draws the recursive matrix (Chakrabarti, Zhan and Faloutsos 2004) a row
// at a time, so that repeats meet and can be dropped. The matrix is symmetric, so
// twice the draws, kept only below the diagonal, give the undirected graph.
func planRMAT(s settings, _ *random.Source) (layout, error) {
	levels := bits.Len(uint(s.vertices - 1))
	rowBit := [2]float64{rmatNeither + rmatOne, rmatOne + rmatBoth}
	columnBit := [2]float64{rmatOne / rowBit[0], rmatBoth / rowBit[1]}
	return byRows(s.vertices, s.degree, func(edges []csr.Edge, v int, source *random.Source) []csr.Edge {
		draws := s.degree * float64(s.vertices)
		for level := range levels {
			draws *= rowBit[v>>level&1]
		}
		first := len(edges)
		for range roundFairly(draws, source) {
			u := 0
			for level := levels - 1; level >= 0 && u < v; level-- {
				if source.Float64() < columnBit[v>>level&1] {
					u |= 1 << level
				}
			}
			if u < v {
				edges = append(edges, edge(v, u))
			}
		}
		return dropRepeats(edges, first)
	}), nil
}
