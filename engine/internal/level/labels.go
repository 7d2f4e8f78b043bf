package level

// A labelling gives each vertex a label below the number of vertices. These are
// the parallel passes that make, map and renumber one.

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/bucket"
	"github.com/plouvain/plouvain/internal/relaxed"
	"github.com/plouvain/plouvain/sched"
)

// NoLabel is above every label.
const NoLabel = math.MaxUint32

// Fill sets every element to value.
func Fill[T uint8 | uint32 | uint64 | int64 | float64](team *sched.Team, array []T, value T) {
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
	EachVertex(team, len(labels), func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			labels[v] = uint32(v)
		}
	})
}

// Project gives each vertex the label that its cluster has in coarse. A cluster
// beyond coarse is its own label. labels may be cluster itself.
func Project(team *sched.Team, labels, cluster, coarse []uint32) {
	EachVertex(team, len(labels), func(_, lo, hi int) {
		out, coarse := labels[lo:hi], coarse
		for i, c := range cluster[lo:hi] {
			if int(c) < len(coarse) {
				c = coarse[c]
			}
			out[i] = c
		}
	})
}

// Bound returns a number that all labels are below.
func Bound(team *sched.Team, labels []uint32) int {
	return sched.Reduce(team, len(labels), 4*VertexGrain, 0,
		func(_, lo, hi int) int { return int(slices.Max(labels[lo:hi])) + 1 }, func(a, b int) int { return max(a, b) })
}

// LabelsOfClusters returns the label of each of count clusters, whose members all have the same one.
// It passes over the members of any further clusters.
func LabelsOfClusters(team *sched.Team, memory *arena.Arena, labels, cluster []uint32, count int) []uint32 {
	coarse := arena.Take[uint32](memory, count)
	Fill(team, coarse, NoLabel)
	EachVertex(team, len(labels), func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			if c := int(cluster[v]); c < count && atomic.LoadUint32(&coarse[c]) == NoLabel {
				relaxed.Store(&coarse[c], labels[v])
			}
		}
	})
	return coarse
}

// FirstMembers writes, for each vertex, the first vertex that shares its label.
func FirstMembers(team *sched.Team, scratch *arena.Arena, labels, out []uint32) {
	defer scratch.Release(scratch.Mark())
	first := arena.Take[uint32](scratch, len(labels))
	Fill(team, first, NoLabel)
	EachVertex(team, len(labels), func(_, lo, hi int) {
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
	count = Compact(team, scratch, labels)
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
	EachVertex(team, count, func(_, lo, hi int) {
		for c := lo; c < hi; c++ {
			keys[c] = uint32(large - min(sizes[c], large))
		}
	})
	order := bucket.Group(team, scratch, keys, large)
	slices.SortFunc(order.Of(0), func(a, b uint32) int { return cmp.Or(cmp.Compare(sizes[b], sizes[a]), cmp.Compare(a, b)) })

	rank := keys
	EachVertex(team, count, func(_, lo, hi int) {
		for position := lo; position < hi; position++ {
			rank[order.Items[position]] = uint32(position)
		}
	})
	Project(team, labels, labels, rank)
	return len(order.Of(large - 1))
}
