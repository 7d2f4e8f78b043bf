package spill

import (
	"math"
	"math/bits"

	"github.com/plouvain/plouvain/sched"
)

const (
	wordSize = 8
	// digitBits gives as many buckets as can each keep a line in the nearest caches.
	digitBits = 10
	// insertionLimit is the length up to which counting costs more than it saves.
	insertionLimit = 32
	// stripeSize is the number of arcs that a task distributes: enough to dwarf
	// its table of cursors.
	stripeSize = 1 << 17
)

// arcs is a list of arcs, as keys that sort by source and then by target.
type arcs struct {
	keys    []uint64
	weights []uint64 // the bits of each float64; nil for weights of 1
}

func arcKey(source, target uint32) uint64 { return uint64(source)<<32 | uint64(target) }

// layOut returns as many arcs as fit in words.
func layOut(words []uint64, weighted bool) arcs {
	if !weighted {
		return arcs{keys: words}
	}
	half := len(words) / 2
	return arcs{words[:half], words[half : 2*half]}
}

func (a arcs) slice(lo, hi int) arcs {
	if a.weights != nil {
		a.weights = a.weights[lo:hi]
	}
	a.keys = a.keys[lo:hi]
	return a
}

func (a arcs) set(i int, key uint64, weight float64) {
	a.keys[i] = key
	if a.weights != nil {
		a.weights[i] = math.Float64bits(weight)
	}
}

func (a arcs) weight(i int) float64 {
	if a.weights == nil {
		return 1
	}
	return math.Float64frombits(a.weights[i])
}

func (a arcs) copyTo(dst arcs) {
	copy(dst.keys, a.keys)
	copy(dst.weights, a.weights)
}

// sortArcs is a stable radix sort, highest digit first. Each digit spans the
// range that the keys at hand really have, so skewed keys cost a level, not all
// of them. spare is at least as long as a.
func sortArcs(team *sched.Team, a, spare arcs) {
	n := len(a.keys)
	if n == 0 {
		return
	}
	span := sched.Reduce(team, n, stripeSize, spanOf(a.keys[:1]),
		func(_, lo, hi int) keySpan { return spanOf(a.keys[lo:hi]) },
		func(x, y keySpan) keySpan { return keySpan{min(x.low, y.low), max(x.high, y.high)} })
	digit, buckets := span.digit(digitBits)

	cursors := make([][]int32, (n+stripeSize-1)/stripeSize)
	team.Ranges(n, stripeSize, func(_, lo, hi int) {
		cursors[lo/stripeSize] = make([]int32, buckets)
		digit.count(a.keys[lo:hi], cursors[lo/stripeSize])
	})
	starts := make([]int, buckets+1)
	for bucket := range buckets {
		at := int32(starts[bucket])
		for _, cursor := range cursors {
			cursor[bucket], at = at, at+cursor[bucket]
		}
		starts[bucket+1] = int(at)
	}
	team.Ranges(n, stripeSize, func(_, lo, hi int) { digit.distribute(a.slice(lo, hi), spare, cursors[lo/stripeSize]) })

	stacks := make([][]int32, team.Workers())
	team.Each(buckets, func(worker, bucket int) {
		lo, hi := starts[bucket], starts[bucket+1]
		sortBucket(spare.slice(lo, hi), a.slice(lo, hi), true, &stacks[worker])
	})
}

// sortBucket sorts a, and leaves the result in other if move is set. Each level
// crosses over between the two, and keeps its cursors on the stack.
func sortBucket(a, other arcs, move bool, stack *[]int32) {
	var span keySpan
	if len(a.keys) > insertionLimit {
		span = spanOf(a.keys)
	}
	if span.low == span.high {
		if insertionSort(a); move {
			a.copyTo(other)
		}
		return
	}
	digit, buckets := span.digit(min(bits.Len(uint(len(a.keys))), digitBits))
	height := len(*stack)
	*stack = append(*stack, make([]int32, buckets)...)
	cursor := (*stack)[height:]
	digit.count(a.keys, cursor)
	var at, largest int32
	for bucket, size := range cursor {
		cursor[bucket], at, largest = at, at+size, max(largest, size)
	}
	digit.distribute(a, other, cursor)

	if largest <= insertionLimit { // no arc is far from its place, so one pass finishes all buckets
		if insertionSort(other); !move {
			other.copyTo(a)
		}
	} else {
		lo := 0
		for _, end := range cursor {
			if hi := int(end); lo < hi {
				sortBucket(other.slice(lo, hi), a.slice(lo, hi), !move, stack)
				lo = hi
			}
		}
	}
	*stack = (*stack)[:height]
}

func insertionSort(a arcs) {
	keys, weights := a.keys, a.weights
	for i, key := range keys {
		at := i
		for ; at > 0 && keys[at-1] > key; at-- {
			keys[at] = keys[at-1]
		}
		keys[at] = key
		if weights != nil && at < i {
			weight := weights[i]
			copy(weights[at+1:], weights[at:i])
			weights[at] = weight
		}
	}
}

// keySpan is the lowest and the highest of some keys.
type keySpan struct{ low, high uint64 }

func spanOf(keys []uint64) keySpan {
	low, high := keys[0], keys[0]
	for _, key := range keys {
		low, high = min(low, key), max(high, key)
	}
	return keySpan{low, high}
}

// digit maps a key to its bucket.
type digit struct {
	low   uint64
	shift int
}

// digit cuts the span into at most 2^width buckets.
func (s keySpan) digit(width int) (d digit, buckets int) {
	d = digit{s.low, max(bits.Len64(s.high-s.low)-width, 0)}
	return d, int(d.of(s.high)) + 1
}

func (d digit) of(key uint64) uint64 { return (key - d.low) >> (d.shift & 63) }

func (d digit) count(keys []uint64, sizes []int32) {
	for _, key := range keys {
		sizes[d.of(key)]++
	}
}

func (d digit) distribute(from, to arcs, cursor []int32) {
	for i, key := range from.keys {
		next := &cursor[d.of(key)]
		at := *next
		*next++
		to.keys[at] = key
		if from.weights != nil {
			to.weights[at] = from.weights[i]
		}
	}
}
