package level

// A labelling gives each vertex a label below the number of vertices. These are
// the parallel passes that make, map and renumber one.

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/bucket"
	"github.com/plouvain/plouvain/sched"
)

// NoLabel is above every label.
const NoLabel = math.MaxUint32

// Fill sets every element to value.
func Fill[T Border | uint32 | uint64 | int64 | float64](team *sched.Team, array []T, value T) {
	team.Ranges(len(array), 4*VertexGrain, func(_, lo, hi int) {
		part := array[lo:hi]
		if value == 0 {
			clear(part)
			return
		}
		for i := range part {
			part[i] = value
		}
	})
}

// Copy copies labels.
func Copy(team *sched.Team, to, from []uint32) {
	team.Ranges(len(from), 4*VertexGrain, func(_, lo, hi int) { copy(to[lo:hi], from[lo:hi]) })
}

// Identity gives each vertex its own number.
func Identity(team *sched.Team, labels []uint32) {
	team.Ranges(len(labels), VertexGrain, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			labels[v] = uint32(v)
		}
	})
}

// Project gives each vertex the label that its cluster has in coarse. A cluster
// beyond coarse is its own label. labels may be cluster itself.
func Project(team *sched.Team, labels, cluster, coarse []uint32) {
	team.Ranges(len(labels), VertexGrain, func(_, lo, hi int) {
		out := labels[lo:hi]
		for i, c := range cluster[lo:hi] {
			if int(c) < len(coarse) {
				c = coarse[c]
			}
			out[i] = c
		}
	})
}

// Compact renumbers the labels in use from 0, keeping their order, and returns
// how many there are. A label's number is its rank in a bitset, which stays in
// the cache where a table would not.
func Compact(team *sched.Team, scratch *arena.Arena, labels []uint32) int {
	count, _ := compactBelow(team, scratch, labels, len(labels))
	return count
}

// Clusters says which vertex of the next level each vertex becomes.
type Clusters struct {
	Of    []uint32
	Count int
	// Linked is the number of vertices that the next level has. The clusters from
	// there on have no edges, and take no further part.
	Linked int
}

// AllLinked returns the clusters of which none is left out.
func AllLinked(of []uint32, count int) Clusters { return Clusters{of, count, count} }

// LabelsOfClusters returns the label of each of count clusters, whose members all have the same one.
func LabelsOfClusters(team *sched.Team, memory *arena.Arena, labels, cluster []uint32, count int) []uint32 {
	coarse := arena.Take[uint32](memory, count)
	Fill(team, coarse, NoLabel)
	team.Ranges(len(labels), VertexGrain, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			if slot := &coarse[cluster[v]]; atomic.LoadUint32(slot) == NoLabel {
				atomic.StoreUint32(slot, labels[v])
			}
		}
	})
	return coarse
}

// Number compacts the labels of a level, in place, into clusters. With leaveOut, those of
// vertices without an edge come last, and are not linked.
func Number(team *sched.Team, scratch *arena.Arena, g *Graph, labels []uint32, leaveOut bool) Clusters {
	n, bound := len(labels), len(labels)
	if leaveOut {
		bound *= 2
		team.Ranges(n, VertexGrain, func(_, lo, hi int) {
			for v := uint32(lo); v < uint32(hi); v++ {
				labels[v] += uint32(n * OneIf(g.Degree(v) == 0))
			}
		})
	}
	count, linked := compactBelow(team, scratch, labels, bound)
	return Clusters{labels, count, linked}
}

// compactBelow is Compact for labels below a bound. It also counts those that
// were below the number of vertices.
func compactBelow(team *sched.Team, scratch *arena.Arena, labels []uint32, bound int) (count, low int) {
	defer scratch.Release(scratch.Mark())
	used := ownLabels(team, scratch, labels, bound) // most of those in use, which then need no atomic write
	team.Ranges(len(labels), VertexGrain, func(_, lo, hi int) {
		var batch, words [1 << 8]uint32
		for some := range slices.Chunk(labels[lo:hi], len(batch)) {
			used.AddEach(append(batch[:0], some...), words[:])
		}
	})
	return rankLabels(team, scratch, labels, used, bound)
}

// ownLabels returns the labels, below a bound, that are the number of a vertex that has them.
func ownLabels(team *sched.Team, scratch *arena.Arena, labels []uint32, bound int) Bitset {
	own := Bitset(arena.Take[uint64](scratch, bound/64+1))
	team.Ranges(len(own), VertexGrain/16, func(_, lo, hi int) {
		for word := lo; word < hi; word++ {
			first := 64 * word
			from := first - len(labels)*OneIf(first >= len(labels)) // isolated vertices have their labels in a second range
			some, kept := labels[from:min(from+64, len(labels))], uint64(0)
			for i := len(some) - 1; i >= 0; i-- {
				kept = 2*kept + uint64(OneIf(int(some[i]) == first+i))
			}
			own[word] = kept
		}
	})
	return own
}

// rankLabels replaces each label by its rank among the used ones. It returns what [compactBelow] does.
func rankLabels(team *sched.Team, scratch *arena.Arena, labels []uint32, used Bitset, bound int) (count, low int) {
	before := arena.Take[uint32](scratch, len(used))
	team.Ranges(len(used), VertexGrain, func(_, lo, hi int) {
		for word := lo; word < hi; word++ {
			before[word] = uint32(bits.OnesCount64(used[word]))
		}
	})
	sched.Scan(team, before)
	rank := func(label uint32) uint32 {
		return before[label/64] + uint32(bits.OnesCount64(used[label/64]&(1<<(label%64)-1)))
	}
	team.Ranges(len(labels), VertexGrain, func(_, lo, hi int) {
		part := labels[lo:hi]
		for i, label := range part {
			part[i] = rank(label)
		}
	})
	return int(rank(uint32(bound))), int(rank(uint32(len(labels))))
}

// FirstMembers writes, for each vertex, the first vertex that shares its label.
func FirstMembers(team *sched.Team, scratch *arena.Arena, labels, out []uint32) {
	defer scratch.Release(scratch.Mark())
	first := arena.Take[uint32](scratch, len(labels))
	Fill(team, first, NoLabel)
	team.Ranges(len(labels), VertexGrain, func(_, lo, hi int) {
		for v := uint32(lo); v < uint32(hi); v++ {
			slot := &first[labels[v]]
			for old := atomic.LoadUint32(slot); v < old && !atomic.CompareAndSwapUint32(slot, old, v); {
				old = atomic.LoadUint32(slot)
			}
		}
	})
	Project(team, out, labels, first)
}

// Canonical renumbers, in place, labels that name each community by its first
// vertex: largest community first, ties by first vertex. It returns their number, and how
// many of them have one vertex.
func Canonical(team *sched.Team, scratch *arena.Arena, labels []uint32) (count, singletons int) {
	defer scratch.Release(scratch.Mark())
	count, _ = rankLabels(team, scratch, labels, ownLabels(team, scratch, labels, len(labels)), len(labels))
	return count, SortBySize(team, scratch, labels, count)
}

// SortBySize renumbers so many communities, in place: largest first, and ties in their present
// order. It returns how many have one vertex.
func SortBySize(team *sched.Team, scratch *arena.Arena, labels []uint32, count int) (singletons int) {
	defer scratch.Release(scratch.Mark())
	sizes := arena.Take[int64](scratch, count)
	Fill(team, sizes, 0)
	bucket.Sum(team, labels, sizes, func(int) int64 { return 1 })

	// Small communities may be millions and are counted into place. Large ones are few.
	const large = 1 << 10
	keys := arena.Take[uint32](scratch, count)
	team.Ranges(count, VertexGrain, func(_, lo, hi int) {
		for c := lo; c < hi; c++ {
			keys[c] = uint32(large - min(sizes[c], large))
		}
	})
	order := bucket.Group(team, scratch, keys, large)
	slices.SortFunc(order.Of(0), func(a, b uint32) int { return cmp.Or(cmp.Compare(sizes[b], sizes[a]), cmp.Compare(a, b)) })

	rank := keys
	team.Ranges(count, VertexGrain, func(_, lo, hi int) {
		for position := lo; position < hi; position++ {
			rank[order.Items[position]] = uint32(position)
		}
	})
	Project(team, labels, labels, rank)
	return len(order.Of(large - 1))
}
