package engine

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
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

const noLabel = math.MaxUint32

func fill[T standing | uint32 | uint64 | int64](team *sched.Team, array []T, value T) {
	team.Ranges(len(array), 4*vertexGrain, func(_, lo, hi int) {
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

func copyLabels(team *sched.Team, to, from []uint32) {
	team.Ranges(len(from), 4*vertexGrain, func(_, lo, hi int) { copy(to[lo:hi], from[lo:hi]) })
}

func identity(team *sched.Team, labels []uint32) {
	team.Ranges(len(labels), vertexGrain, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			labels[v] = uint32(v)
		}
	})
}

// project gives each vertex the label that its cluster has in coarse. A cluster
// beyond coarse is its own label. labels may be cluster itself.
func project(team *sched.Team, labels, cluster, coarse []uint32) {
	team.Ranges(len(labels), vertexGrain, func(_, lo, hi int) {
		out := labels[lo:hi]
		for i, c := range cluster[lo:hi] {
			if int(c) < len(coarse) {
				c = coarse[c]
			}
			out[i] = c
		}
	})
}

// compact renumbers the labels in use from 0, keeping their order, and returns
// how many there are. A label's number is its rank in a bitset, which stays in
// the cache where a table would not.
func compact(team *sched.Team, scratch *arena.Arena, labels []uint32) int {
	count, _ := compactBelow(team, scratch, labels, len(labels))
	return count
}

// number compacts the labels of a level into clusters. Where many vertices have
// no edge, theirs come last.
func number(team *sched.Team, scratch *arena.Arena, l *level, labels []uint32) clusters {
	n, bound := len(labels), len(labels)
	if l.islands {
		bound *= 2
		team.Ranges(n, vertexGrain, func(_, lo, hi int) {
			for v := uint32(lo); v < uint32(hi); v++ {
				labels[v] += uint32(n * oneIf(l.degree(v) == 0))
			}
		})
	}
	count, linked := compactBelow(team, scratch, labels, bound)
	return clusters{labels, count, linked}
}

// compactBelow is compact for labels below a bound. It also counts those that
// were below the number of vertices.
func compactBelow(team *sched.Team, scratch *arena.Arena, labels []uint32, bound int) (count, low int) {
	defer scratch.Release(scratch.Mark())
	used := bitset(arena.Take[uint64](scratch, bound/64+1))
	// Most labels are those of a vertex that has kept its own, and need no atomic write.
	team.Ranges(len(used), vertexGrain/16, func(_, lo, hi int) {
		for word := lo; word < hi; word++ {
			first := 64 * word
			from := first - len(labels)*oneIf(first >= len(labels)) // islands have their labels in a second range
			var kept uint64
			for i, label := range labels[from:min(from+64, len(labels))] {
				kept |= uint64(oneIf(int(label) == first+i)) << (i % 64)
			}
			used[word] = kept
		}
	})
	team.Ranges(len(labels), vertexGrain, func(_, lo, hi int) {
		for _, label := range labels[lo:hi] {
			used.add(label)
		}
	})
	before := arena.Take[uint32](scratch, len(used))
	team.Ranges(len(used), vertexGrain, func(_, lo, hi int) {
		for word := lo; word < hi; word++ {
			before[word] = uint32(bits.OnesCount64(used[word]))
		}
	})
	sched.Scan(team, before)
	rank := func(label uint32) uint32 {
		return before[label/64] + uint32(bits.OnesCount64(used[label/64]&(1<<(label%64)-1)))
	}
	team.Ranges(len(labels), vertexGrain, func(_, lo, hi int) {
		part := labels[lo:hi]
		for i, label := range part {
			part[i] = rank(label)
		}
	})
	return int(rank(uint32(bound))), int(rank(uint32(len(labels))))
}

// firstMembers writes, for each vertex, the first vertex that shares its label.
func firstMembers(team *sched.Team, scratch *arena.Arena, labels, out []uint32) {
	defer scratch.Release(scratch.Mark())
	first := arena.Take[uint32](scratch, len(labels))
	fill(team, first, noLabel)
	team.Ranges(len(labels), vertexGrain, func(_, lo, hi int) {
		for v := uint32(lo); v < uint32(hi); v++ {
			slot := &first[labels[v]]
			for old := atomic.LoadUint32(slot); v < old && !atomic.CompareAndSwapUint32(slot, old, v); {
				old = atomic.LoadUint32(slot)
			}
		}
	})
	project(team, out, labels, first)
}

// canonical renumbers, in place, labels that name each community by its first
// vertex: largest community first, ties by first vertex.
func canonical(team *sched.Team, scratch *arena.Arena, labels []uint32) partition.Partition {
	defer scratch.Release(scratch.Mark())
	count := compact(team, scratch, labels)
	sizes := arena.Take[int64](scratch, count)
	fill(team, sizes, 0)
	bucket.Sum(team, labels, sizes, func(int) int64 { return 1 })

	// Small communities may be millions and are counted into place. Large ones are few.
	const large = 1 << 10
	keys := arena.Take[uint32](scratch, count)
	team.Ranges(count, vertexGrain, func(_, lo, hi int) {
		for c := lo; c < hi; c++ {
			keys[c] = uint32(large - min(sizes[c], large))
		}
	})
	order := bucket.Group(team, scratch, keys, large)
	slices.SortFunc(order.Of(0), func(a, b uint32) int { return cmp.Or(cmp.Compare(sizes[b], sizes[a]), cmp.Compare(a, b)) })

	rank := keys
	team.Ranges(count, vertexGrain, func(_, lo, hi int) {
		for position := lo; position < hi; position++ {
			rank[order.Items[position]] = uint32(position)
		}
	})
	project(team, labels, labels, rank)
	return labels
}
