package generate

import (
	"errors"
	"fmt"
	"math"
	"math/bits"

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
	l.groups = equalGroups(n, s.communities)
	return l, nil
}

// planGrid fills a square row by row and keeps each edge with probability degree/4.
func planGrid(s settings, _ *random.Source) (layout, error) {
	const fullDegree = 4
	if s.degree > fullDegree {
		return layout{}, fmt.Errorf("a grid has a degree of at most %d, not %g", fullDegree, s.degree)
	}
	width := int(math.Ceil(math.Sqrt(float64(s.vertices))))
	keep := s.degree / fullDegree
	return byRows(s.vertices, s.degree, func(edges []csr.Edge, v int, source *random.Source) []csr.Edge {
		if v >= width && source.Float64() < keep {
			edges = append(edges, edge(v, v-width))
		}
		if v%width > 0 && source.Float64() < keep {
			edges = append(edges, edge(v, v-1))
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
	l.groups = blocks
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
