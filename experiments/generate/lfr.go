package generate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
)

// lfr is the benchmark of Lancichinetti, Fortunato and Radicchi (2008): degrees and
// community sizes follow power laws, and every vertex has the same share of its
// edges, the mixing, outside its community.
//
// Each vertex has inner and outer stubs. Inner stubs are paired within a community
// and rewired until simple. Outer stubs are paired through a permutation, which any
// block can evaluate alone; pairs that fall inside a community are dropped, and made
// up for in advance. Memory is proportional to the vertices, not the edges.
type lfr struct {
	communities groups
	blocks      groups  // of communities
	inner       []int32 // the stubs of each vertex
	outer       outerStubs
}

// outerStubs pairs stubs at random without storing the pairs.
type outerStubs struct {
	stubs   groups // a group for each vertex
	pairing *permutation
}

// add gives the next vertex its stubs, and extra ones for the pairs that will be
// dropped because they lead to one of its mates.
func (o *outerStubs) add(count, mates, vertices int, source *random.Source) {
	if o.stubs == nil {
		o.stubs = make(groups, 1, vertices+1)
	}
	surviving := float64(max(1, vertices-mates)) / float64(vertices)
	o.stubs = append(o.stubs, o.stubs[o.stubs.count()]+roundFairly(float64(count)/surviving, source))
}

// pair follows the last add.
func (o *outerStubs) pair(source *random.Source) {
	o.pairing = newPermutation(o.stubs[o.stubs.count()]&^1, source.Uint64())
}

// draw appends the edges from v to the vertices below before.
func (o *outerStubs) draw(edges []csr.Edge, v, before int) []csr.Edge {
	first := len(edges)
	for stub := o.stubs[v]; stub < min(o.stubs[v+1], int(o.pairing.n)); stub++ {
		if mate := o.pairing.backward(o.pairing.forward(stub) ^ 1); mate < o.stubs[before] {
			edges = append(edges, edge(v, o.stubs.of(mate)))
		}
	}
	return dropRepeats(edges, first)
}

func planLFR(s settings, source *random.Source) (layout, error) {
	overlapping := int(s.overlap * float64(s.vertices))
	seats := s // a vertex has a seat in each of its communities
	if seats.vertices += overlapping * (s.memberships - 1); seats.vertices > csr.MaxVertices {
		return layout{}, fmt.Errorf("%d memberships are more than the limit of %d", seats.vertices, csr.MaxVertices)
	}
	communities, err := powerLawGroups(seats, source)
	if err != nil {
		return layout{}, err
	}
	law := powerLawWithMean(s.degree, float64(s.maxDegree), s.degreeExponent)
	switch inner := float64(s.maxDegree) * (1 - s.mixing); {
	case s.degree > float64(s.maxDegree):
		return layout{}, fmt.Errorf("degree %g is above max-degree %d", s.degree, s.maxDegree)
	case law.low < 1:
		return layout{}, fmt.Errorf("degree %g is too low for max-degree %d: some vertices would have no edge", s.degree, s.maxDegree)
	case inner >= float64(s.maxSize):
		return layout{}, fmt.Errorf("max-degree %d needs %.4g neighbours in a community, but max-size is %d", s.maxDegree, inner, s.maxSize)
	case communities.count() == 1 && s.mixing > 0:
		return layout{}, fmt.Errorf("%d vertices make only one community: lower max-size", s.vertices)
	}
	degrees := drawDegrees(s.vertices, law, source)
	if seats.vertices > s.vertices {
		return planOverlappingLFR(s, overlapping, degrees, communities, source)
	}
	placed := make([]int32, s.vertices)
	place(degrees, communities, s.mixing, source, func(i, v int) { placed[v] = degrees[i] })
	l := &lfr{communities: communities, blocks: communities.bundle(rowsPerBlock(s.degree))}
	l.divide(placed, s.mixing, source)
	l.outer.pair(source)
	return layout{vertices: s.vertices, blocks: l.blocks.count(), draw: l.draw, community: communities.of}, nil
}

// drawDegrees returns degrees from highest to lowest, one from each quantile.
func drawDegrees(vertices int, law powerLaw, source *random.Source) []int32 {
	quantile := law.sampler()
	degrees := make([]int32, vertices)
	for i := range degrees {
		rank := float64(vertices-1-i) + source.Float64()
		degrees[i] = int32(min(roundFairly(quantile(rank/float64(vertices)), source), int(law.high)))
	}
	slices.SortFunc(degrees, func(a, b int32) int { return cmp.Compare(b, a) })
	return degrees
}

// place gives each degree, highest first, to a random free vertex of a community
// large enough for its inner edges, or else of the largest that is left.
func place(degrees []int32, communities groups, mixing float64, source *random.Source, give func(i, v int)) {
	closed := make([]int, communities.count())
	for c := range closed {
		closed[c] = c
	}
	slices.SortStableFunc(closed, func(a, b int) int { return cmp.Compare(communities.size(b), communities.size(a)) })
	free := make([]int32, 0, len(degrees))
	for i, degree := range degrees {
		for len(closed) > 0 && (len(free) == 0 || float64(communities.size(closed[0])-1) >= float64(degree)*(1-mixing)) {
			for v := communities[closed[0]]; v < communities[closed[0]+1]; v++ {
				free = append(free, int32(v))
			}
			closed = closed[1:]
		}
		chosen, last := source.Below(len(free)), len(free)-1
		give(i, int(free[chosen]))
		free[chosen], free = free[last], free[:last]
	}
}

// divide splits the degrees into inner and outer stubs. It takes over the slice.
func (l *lfr) divide(degrees []int32, mixing float64, source *random.Source) {
	l.inner = degrees
	for c := range l.communities.count() {
		size := l.communities.size(c)
		for v := l.communities[c]; v < l.communities[c+1]; v++ {
			outer := roundFairly(float64(degrees[v])*mixing, source)
			l.inner[v] = int32(min(int(degrees[v])-outer, size-1))
			l.outer.add(outer, size, len(degrees), source)
		}
	}
}

func (l *lfr) draw(edges []csr.Edge, block int, source *random.Source) []csr.Edge {
	w := wiring{present: map[csr.Edge]struct{}{}, source: source}
	for c := l.blocks[block]; c < l.blocks[block+1]; c++ {
		lo, hi := l.communities[c], l.communities[c+1]
		edges = append(edges, w.wire(lo, l.inner[lo:hi])...)
		for v := lo; v < hi; v++ {
			edges = l.outer.draw(edges, v, lo)
		}
	}
	return edges
}

// wiring makes simple random graphs of given degrees, reusing its memory.
type wiring struct {
	source  *random.Source
	stubs   []int
	edges   []csr.Edge
	present map[csr.Edge]struct{}
}

// rewireAttempts bounds the search for a pair, since some degrees fit no simple graph.
const rewireAttempts = 200

// wire pairs the stubs of the vertices from first on. A pair that is a loop or a
// repeat takes over one end of a random edge, and the freed stub tries in its turn.
func (w *wiring) wire(first int, degrees []int32) []csr.Edge {
	w.stubs, w.edges = w.stubs[:0], w.edges[:0]
	clear(w.present)
	for i, degree := range degrees {
		for range degree {
			w.stubs = append(w.stubs, first+i)
		}
	}
	random.Shuffle(w.source, w.stubs)
	for i := 1; i < len(w.stubs); i += 2 {
		u, v := w.stubs[i-1], w.stubs[i]
		for attempt := 0; attempt < rewireAttempts && len(w.edges) > 0 && !w.allows(u, v); attempt++ {
			u, v = v, w.takeOver(u)
		}
		if w.allows(u, v) {
			w.present[edge(u, v)] = struct{}{}
			w.edges = append(w.edges, edge(u, v))
		}
	}
	return w.edges
}

// takeOver puts u in place of one end of a random edge if it can, and returns the
// vertex that is left with a free stub.
func (w *wiring) takeOver(u int) int {
	end := w.source.Below(2 * len(w.edges))
	old := w.edges[end/2]
	kept, freed := int(old.From), int(old.To)
	if end%2 == 1 {
		kept, freed = freed, kept
	}
	if !w.allows(u, kept) {
		return u
	}
	delete(w.present, old)
	w.edges[end/2] = edge(u, kept)
	w.present[edge(u, kept)] = struct{}{}
	return freed
}

func (w *wiring) allows(u, v int) bool {
	_, repeat := w.present[edge(u, v)]
	return u != v && !repeat
}
