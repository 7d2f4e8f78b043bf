package csr

import (
	"math"
	"slices"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

const (
	// A bucket is split if it has more than leastHeavy arcs, and more than a worker's
	// share divided by heavyShare. It would otherwise keep the others waiting.
	leastHeavy = 1 << 16
	heavyShare = 3
	// samplesPerPart keeps the largest part of a bucket within about twice the mean.
	samplesPerPart = 16
)

// part is the arcs that one task sorts: those of a bucket, or of some of its keys.
type part struct {
	bucket     int
	start, end int64  // among the arcs
	from, to   uint64 // the least and the greatest key that it may hold

	// What sorting found.
	kept, loops int
	weighted    bool // some weight is not 1
	err         error
}

// arcKey orders the arcs of a bucket.
func arcKey(lowSource uint16, target uint32) uint64 { return uint64(lowSource)<<32 | uint64(target) }

// parts lists the buckets, with each heavy one in several parts.
func (b *builder) parts() (parts []part) {
	heavy := max(int64(len(b.graph.targets)/(heavyShare*b.team.Workers())), leastHeavy)
	for bucket := range len(b.bucketStart) - 1 {
		whole := part{bucket: bucket, start: b.bucketStart[bucket], end: b.bucketStart[bucket+1], to: math.MaxUint64}
		if size := whole.end - whole.start; size > heavy && b.team.Workers() > 1 {
			parts = append(parts, b.split(whole, int(2*size/heavy))...)
		} else if size > 0 {
			parts = append(parts, whole)
		}
	}
	return parts
}

// split is a step of a sample sort: it deals a bucket's arcs, in their order, into about
// count parts of consecutive keys. So it also shares out a hub's row, and keeps the
// repeats of an arc together.
func (b *builder) split(whole part, count int) []part {
	defer b.scratch.Release(b.scratch.Mark())
	sources, targets := b.lowSource[whole.start:whole.end], b.graph.targets[whole.start:whole.end]
	bounds := sampleBounds(sources, targets, count)
	count = len(bounds) + 1

	grain := max(len(targets)/(stripesPerWorker*b.team.Workers())+1, pieceSize/4)
	stripes := (len(targets) + grain - 1) / grain
	partOf := arena.Take[uint16](&b.scratch, len(targets))
	cursors := make([]int, count*stripes+1) // by part, then stripe
	b.team.Ranges(len(targets), grain, func(_, lo, hi int) {
		sizes := make([]int, count)
		for i := lo; i < hi; i++ {
			p, _ := slices.BinarySearch(bounds, arcKey(sources[i], targets[i]))
			partOf[i] = uint16(p)
			sizes[p]++
		}
		for p, size := range sizes {
			cursors[p*stripes+lo/grain] = size
		}
	})
	sched.Scan(b.team, cursors)
	dealing := dealing{b, partOf, cursors, grain, stripes}
	deal(dealing, sources)
	deal(dealing, targets)
	if b.weighted {
		deal(dealing, b.graph.weights[whole.start:whole.end])
	}

	parts := make([]part, count)
	for p := range parts {
		parts[p] = whole
		parts[p].start, parts[p].end = whole.start+int64(cursors[p*stripes]), whole.start+int64(cursors[(p+1)*stripes])
		if p > 0 {
			parts[p-1].to, parts[p].from = bounds[p-1], bounds[p-1]+1
		}
	}
	return slices.DeleteFunc(parts, func(p part) bool { return p.start == p.end })
}

// sampleBounds returns the greatest key of each part but the last.
func sampleBounds(sources []uint16, targets []uint32, count int) (bounds []uint64) {
	count = min(count, math.MaxUint16)
	sample := make([]uint64, count*samplesPerPart)
	for i := range sample {
		at := i * len(targets) / len(sample)
		sample[i] = arcKey(sources[at], targets[at])
	}
	slices.Sort(sample)
	for i := samplesPerPart; i < len(sample); i += samplesPerPart {
		bounds = append(bounds, sample[i])
	}
	return slices.Compact(bounds)
}

// dealing says where the arcs of a bucket go. A stripe is a range of grain arcs.
type dealing struct {
	*builder
	partOf         []uint16
	cursors        []int
	grain, stripes int
}

// deal moves one of a bucket's arrays into the order of the parts.
func deal[T uint16 | uint32 | float64](d dealing, values []T) {
	defer d.scratch.Release(d.scratch.Mark())
	dealt := arena.Take[T](&d.scratch, len(values))
	d.team.Ranges(len(values), d.grain, func(_, lo, hi int) {
		next := make([]int, len(d.cursors)/d.stripes)
		for p := range next {
			next[p] = d.cursors[p*d.stripes+lo/d.grain]
		}
		for i, p := range d.partOf[lo:hi] {
			dealt[next[p]] = values[lo+i]
			next[p]++
		}
	})
	d.team.Ranges(len(values), d.grain, func(_, lo, hi int) { copy(values[lo:hi], dealt[lo:hi]) })
}
