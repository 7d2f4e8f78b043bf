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
	s.Members.Each(team, func(member int) { members[s.Number(uint32(member))] = uint32(member) })
}

// Compact renumbers the labels in use, in place, and returns how many there are.
func Compact(team *sched.Team, scratch *arena.Arena, labels []uint32) int {
	return CompactBelow(team, scratch, labels, len(labels))
}

// CompactBelow is [Compact] for labels that are below some bound.
func CompactBelow(team *sched.Team, scratch *arena.Arena, labels []uint32, bound int) int {
	defer scratch.Release(scratch.Mark())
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
	defer scratch.Release(scratch.Mark())
	var leftOut Bitset
	if leaveOut && g.Isolated > 0 {
		leftOut = NewBitset(team, scratch, len(labels))
		leftOut.fill(team, len(labels), func(first, count int) (word uint64) {
			offsets := g.Offsets[first:][:count+1]
			for i := count; i > 0; i-- {
				word = 2*word + uint64(OneIf(offsets[i] == offsets[i-1]))
			}
			return word
		})
	}
	return number(team, scratch, labels, of, len(labels), leftOut)
}

func number(team *sched.Team, scratch *arena.Arena, labels, of []uint32, bound int, leftOut Bitset) Clusters {
	numbers := arena.Take[uint32](scratch, max(bound, len(labels))) // at first 1 for a label in use
	Fill(team, numbers[len(labels):], 0)
	EachVertex(team, len(labels), func(_, lo, hi int) { // most labels are the number of a vertex that has them
		marks := numbers[lo:hi]
		for i, label := range labels[lo:hi] {
			marks[i] = uint32(OneIf(label == uint32(lo+i)))
		}
	})
	leftOut.Each(team, func(v int) { numbers[v] = 0 })
	EachVertex(team, len(labels), func(_, lo, hi int) {
		marks := numbers
		for i, label := range labels[lo:hi] {
			if atomic.LoadUint32(&marks[label]) == 0 && (leftOut == nil || leftOut.Bit(uint32(lo+i)) == 0) {
				atomic.StoreUint32(&marks[label], 1)
			}
		}
	})
	linked := sched.Scan(team, numbers)
	Project(team, of, labels, numbers)
	if leftOut == nil {
		return AllLinked(of, int(linked))
	}
	unlinked := NewSubset(team, scratch, leftOut)
	leftOut.Each(team, func(v int) { of[v] = linked + unlinked.Number(uint32(v)) })
	return Clusters{of, int(linked) + unlinked.Size, int(linked)}
}

// fill sets the words for n vertices. wordOf is given the first vertex of a word, and how many it has.
func (b Bitset) fill(team *sched.Team, n int, wordOf func(first, count int) uint64) {
	team.Ranges(n, 4*VertexGrain, func(_, lo, hi int) {
		for first := lo; first < hi; first += 64 {
			b[first/64] = wordOf(first, min(64, hi-first))
		}
	})
}
