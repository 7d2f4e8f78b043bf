package level

// Numbering the labels that are in use from 0, in their order.

import (
	"math/bits"
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// Subset numbers the members of a set from 0, in their order.
type Subset struct {
	Members Bitset
	before  []uint32 // by word
	Size    int
}

// NewSubset numbers a set, which must not change afterwards.
func NewSubset(team *sched.Team, memory *arena.Arena, members Bitset) *Subset {
	s := &Subset{Members: members, before: arena.Take[uint32](memory, len(members))}
	EachVertex(team, len(members), func(_, lo, hi int) {
		for word := lo; word < hi; word++ {
			s.before[word] = uint32(bits.OnesCount64(members[word]))
		}
	})
	s.Size = int(sched.Scan(team, s.before))
	return s
}

// Number returns how many members are below a value.
func (s *Subset) Number(value uint32) uint32 {
	return s.before[value/64] + uint32(bits.OnesCount64(s.Members[value/64]&(1<<(value%64)-1)))
}

// List writes the members in order.
func (s *Subset) List(team *sched.Team, members []uint32) {
	EachVertex(team, len(s.Members), func(_, lo, hi int) {
		next := s.before[lo]
		for member := range s.Members.Between(64*lo, 64*hi) {
			members[next] = uint32(member)
			next++
		}
	})
}

// Compact renumbers the labels in use, in place, and returns how many there are.
func Compact(team *sched.Team, scratch *arena.Arena, labels []uint32) int {
	return CompactBelow(team, scratch, labels, len(labels))
}

// CompactBelow is [Compact] for labels that are below some bound.
func CompactBelow(team *sched.Team, scratch *arena.Arena, labels []uint32, bound int) int {
	return number(team, scratch, labels, labels, bound, nil).Count
}

// Clusters says which vertex of the next level each vertex becomes.
type Clusters struct {
	Of    []uint32
	Count int
	// Linked is the number of vertices that the next level has. Each cluster from
	// there on is one vertex without an edge, and takes no further part.
	Linked int
}

// AllLinked returns the clusters of which none is left out.
func AllLinked(of []uint32, count int) Clusters { return Clusters{of, count, count} }

// Contraction is a coarse level, and how it came from a finer one.
type Contraction struct {
	Clusters
	Coarse *Graph
	Loose  []uint8 // by fine vertex: 1 if it is loose in its cluster
}

// Number turns the labels of a level into clusters, which it writes to of. That may be labels itself.
// With leaveOut, the vertices without an edge are not linked.
func Number(team *sched.Team, scratch *arena.Arena, g *Graph, labels, of []uint32, leaveOut bool) Clusters {
	if leaveOut && g.Isolated > 0 {
		return number(team, scratch, labels, of, len(labels), g.Offsets)
	}
	return number(team, scratch, labels, of, len(labels), nil)
}

// numbering is the state of [number]. Each of its loops has a task for each block of VertexGrain labels or vertices.
type numbering struct {
	labels  []uint32
	within  []uint32 // by label: at first 1 if it is in use, and then its number within its block
	offsets []int64  // if not nil, the vertices with an empty row are left out
	leftOut Bitset
	// linked and unlinked count the labels in use and the vertices left out: at first in each block, and then before it.
	linked, unlinked []uint32
}

func number(team *sched.Team, scratch *arena.Arena, labels, of []uint32, bound int, offsets []int64) Clusters {
	defer scratch.Release(scratch.Mark())
	bound = max(bound, len(labels))
	blocks := bound/VertexGrain + 1
	n := numbering{
		labels: labels, within: arena.Take[uint32](scratch, bound), offsets: offsets,
		linked: make([]uint32, blocks), unlinked: make([]uint32, blocks),
	}
	if offsets != nil {
		n.leftOut = arena.Take[uint64](scratch, (len(labels)+63)/64)
	}
	team.Ranges(bound, VertexGrain, n.markOwn)
	team.Ranges(len(labels), VertexGrain, n.markOthers)
	team.Ranges(bound, VertexGrain, n.count)
	linked, unlinked := sched.Scan(team, n.linked), sched.Scan(team, n.unlinked)
	team.Ranges(len(labels), VertexGrain, func(_, lo, hi int) {
		out, before, within := of[lo:hi], n.linked, n.within
		for i, label := range labels[lo:hi] {
			out[i] = before[label/VertexGrain] + within[label]
		}
		next := linked + n.unlinked[lo/VertexGrain]
		for v := range n.leftOut.Between(lo, hi) {
			of[v] = next
			next++
		}
	})
	return Clusters{of, int(linked + unlinked), int(linked)}
}

// markOwn marks the labels that are the number of a vertex that has them, as most are. That needs no atomics.
func (n *numbering) markOwn(_, lo, hi int) {
	end := min(max(len(n.labels), lo), hi)
	clear(n.within[end:hi])
	marks := n.within[lo:end]
	for i, label := range n.labels[min(lo, len(n.labels)):][:len(marks)] {
		marks[i] = uint32(OneIf(label == uint32(lo+i)))
	}
	for first := lo; first < end && n.offsets != nil; first += 64 {
		offsets, word := n.offsets[first:min(first+64, end)+1], uint64(0)
		for i := len(offsets) - 1; i > 0; i-- {
			word = 2*word + uint64(OneIf(offsets[i] == offsets[i-1]))
		}
		n.leftOut[first/64] = word
	}
	for v := range n.leftOut.Between(lo, end) {
		n.within[v] = 0
		n.unlinked[lo/VertexGrain]++
	}
}

func (n *numbering) markOthers(_, lo, hi int) {
	marks, leftOut := n.within, n.leftOut
	for i, label := range n.labels[lo:hi] {
		if atomic.LoadUint32(&marks[label]) == 0 && (leftOut == nil || leftOut.Bit(uint32(lo+i)) == 0) {
			atomic.StoreUint32(&marks[label], 1)
		}
	}
}

func (n *numbering) count(_, lo, hi int) {
	within, count := n.within[lo:hi], uint32(0)
	for i, mark := range within {
		within[i] = count
		count += mark
	}
	n.linked[lo/VertexGrain] = count
}
