package generate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
)

// overlappingLFR is the benchmark of Lancichinetti and Fortunato (2009), in which
// some vertices have seats in several communities and share their inner edges
// equally among them. Seats are placed and wired as [lfr] does vertices. An outer
// edge joins vertices that share no community.
type overlappingLFR struct {
	communities groups // of seats
	blocks      groups // of communities
	owner       []int32
	inner       []int32    // the stubs of each seat
	memberships [][]uint32 // of each vertex
	outer       outerStubs
}

// planOverlappingLFR takes the degrees of the vertices, highest first.
func planOverlappingLFR(s settings, overlapping int, degrees []int32, communities groups, source *random.Source) (layout, error) {
	l := &overlappingLFR{communities: communities, blocks: communities.bundle(rowsPerBlock(s.degree))}
	l.seat(s, overlapping, degrees, source)
	if !l.separate(source) {
		return layout{}, fmt.Errorf("%d communities are too few for %d memberships a vertex: lower max-size", communities.count(), s.memberships)
	}
	l.divide(l.renumber(degrees), s.mixing, source)
	l.outer.pair(source)
	graph := chain(s.vertices, layout{blocks: l.blocks.count(), draw: l.drawInner}, byRows(s.vertices, s.degree, l.drawOuter))
	graph.memberships, graph.community = l.memberships, func(v int) int { return int(l.memberships[v][0]) }
	return graph, nil
}

// seat chooses the overlapping vertices and gives every seat an owner.
func (l *overlappingLFR) seat(s settings, overlapping int, degrees []int32, source *random.Source) {
	type claim struct{ vertex, degree int32 }
	var claims []claim
	order := newPermutation(s.vertices, source.Uint64())
	for v, degree := range degrees {
		seats := int32(1)
		if order.forward(v) < overlapping {
			seats = int32(s.memberships)
		}
		for range seats {
			claims = append(claims, claim{int32(v), degree / seats})
		}
	}
	slices.SortStableFunc(claims, func(a, b claim) int { return cmp.Compare(b.degree, a.degree) })
	shares := make([]int32, len(claims))
	for i, c := range claims {
		shares[i] = c.degree
	}
	l.owner, l.memberships = make([]int32, len(claims)), make([][]uint32, s.vertices)
	place(shares, l.communities, s.mixing, source, func(i, seat int) {
		v := claims[i].vertex
		l.owner[seat], l.memberships[v] = v, append(l.memberships[v], uint32(l.communities.of(seat)))
	})
}

// separate swaps each second seat of a vertex in one community with a random seat
// elsewhere, and reports whether it could.
func (l *overlappingLFR) separate(source *random.Source) bool {
	for seat := range l.owner {
		own, here := l.memberships[l.owner[seat]], uint32(l.communities.of(seat))
		at := slices.Index(own, here)
		for attempt := 0; slices.Contains(own[at+1:], here); attempt++ {
			if attempt == rewireAttempts {
				return false
			}
			other := source.Below(len(l.owner))
			theirs, there := l.memberships[l.owner[other]], uint32(l.communities.of(other))
			if !slices.Contains(own, there) && !slices.Contains(theirs, here) {
				own[at], theirs[slices.Index(theirs, there)] = there, here
				l.owner[seat], l.owner[other] = l.owner[other], l.owner[seat]
				break
			}
		}
	}
	return true
}

// renumber numbers the vertices in the order of their first seats, and returns
// their degrees in that order.
func (l *overlappingLFR) renumber(degrees []int32) (ordered []int32) {
	memberships := make([][]uint32, 0, len(degrees))
	numbers := slices.Repeat([]int32{-1}, len(degrees))
	for seat, v := range l.owner {
		if numbers[v] < 0 {
			numbers[v] = int32(len(ordered))
			slices.Sort(l.memberships[v])
			ordered, memberships = append(ordered, degrees[v]), append(memberships, l.memberships[v])
		}
		l.owner[seat] = numbers[v]
	}
	l.memberships = memberships
	return ordered
}

// divide splits the degrees into the outer stubs of vertices and the inner ones of seats.
func (l *overlappingLFR) divide(degrees []int32, mixing float64, source *random.Source) {
	seatsLeft := make([]int32, len(degrees))
	for v, communities := range l.memberships {
		outer, mates := roundFairly(float64(degrees[v])*mixing, source), 0
		for _, c := range communities {
			mates += l.communities.size(int(c))
		}
		l.outer.add(outer, mates, len(degrees), source)
		degrees[v], seatsLeft[v] = degrees[v]-int32(outer), int32(len(communities))
	}
	l.inner = make([]int32, len(l.owner))
	for seat, v := range l.owner {
		share := roundFairly(float64(degrees[v])/float64(seatsLeft[v]), source)
		l.inner[seat] = int32(min(share, l.communities.size(l.communities.of(seat))-1))
		degrees[v], seatsLeft[v] = degrees[v]-l.inner[seat], seatsLeft[v]-1
	}
}

// drawInner lets only the first community that two vertices share join them, so
// that no edge repeats.
func (l *overlappingLFR) drawInner(edges []csr.Edge, block int, source *random.Source) []csr.Edge {
	w := wiring{present: map[csr.Edge]struct{}{}, source: source}
	for c := l.blocks[block]; c < l.blocks[block+1]; c++ {
		lo, hi := l.communities[c], l.communities[c+1]
		for _, seats := range w.wire(lo, l.inner[lo:hi]) {
			if e := edge(int(l.owner[seats.From]), int(l.owner[seats.To])); l.firstShared(e) == c {
				edges = append(edges, e)
			}
		}
	}
	return edges
}

func (l *overlappingLFR) drawOuter(edges []csr.Edge, v int, _ *random.Source) []csr.Edge {
	first := len(edges)
	edges = l.outer.draw(edges, v, v)
	return edges[:first+len(slices.DeleteFunc(edges[first:], func(e csr.Edge) bool { return l.firstShared(e) >= 0 }))]
}

// firstShared returns the first community that holds both ends of e, or -1.
func (l *overlappingLFR) firstShared(e csr.Edge) int {
	for _, c := range l.memberships[e.From] {
		if slices.Contains(l.memberships[e.To], c) {
			return int(c)
		}
	}
	return -1
}
