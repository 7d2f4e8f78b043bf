package engine

// The edge loop. A tally adds up the weight from some rows to each community but
// their own, in two steps. gather reads the neighbours' labels, which is where
// the cache misses are, and keeps the foreign ones. settle merges those in a
// table. Neither has a branch that depends on a label, except for the rare
// collision.

import (
	"slices"
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/simd"
)

const (
	// batchSize arcs and a hashed table for them fit the first-level cache together.
	batchSize = 1 << 9
	// mostOwnArcs is the most that a worker's own hashed table holds.
	mostOwnArcs = 1 << 11
	// leastVector is the shortest row that repays the start of the vector unit.
	leastVector = 8
)

// tally is one worker's scratch.
type tally struct {
	pending int // gathered but not yet settled
	labels  [batchSize + simd.Slack]uint32
	weights [batchSize + simd.Slack]int64

	arcs  int    // a bound on what this tally will meet
	table *table // where something has been settled, if it has

	hashed, dense table
	cleared       bool // the dense table, which many phases never need
	*tables
}

// begin starts a tally of at most so many arcs.
func (t *tally) begin(arcs int) { t.pending, t.arcs, t.table = 0, arcs, nil }

// gather adds the arcs from lo up to hi. It returns the weight of those that
// lead to own, and of the rest.
func (t *tally) gather(l *level, lo, hi int64, labels []uint32, own uint32) (inside, outside int64) {
	switch {
	case hi-lo > int64(batchSize-t.pending):
		return t.gatherPieces(l, lo, hi, labels, own)
	case l.reals != nil:
		return t.gatherReals(l.targets[lo:hi], l.reals[lo:hi], l.scale, labels, own)
	case hi-lo >= leastVector && simd.Available:
		return t.gatherVectors(l, lo, hi, labels, own)
	}
	return t.gatherCounts(l.targets[lo:hi], l.countsOf(lo, hi), labels, own)
}

// gatherPieces is gather for more arcs than fit beside the pending ones.
func (t *tally) gatherPieces(l *level, lo, hi int64, labels []uint32, own uint32) (inside, outside int64) {
	for lo < hi {
		end := min(hi, lo+batchSize)
		if t.pending+int(end-lo) > batchSize {
			t.settle()
		}
		same, foreign := t.gather(l, lo, end, labels, own)
		inside, outside, lo = inside+same, outside+foreign, end
	}
	return inside, outside
}

// ones stands in for the counts of a level that has none.
var ones = slices.Repeat([]uint32{1}, batchSize)

// countsOf returns the weights of at most batchSize arcs, on a level without reals.
func (l *level) countsOf(lo, hi int64) []uint32 {
	if l.counts == nil {
		return ones
	}
	return l.counts[lo:hi]
}

func (t *tally) gatherVectors(l *level, lo, hi int64, labels []uint32, own uint32) (inside, outside int64) {
	var counts *uint32
	if l.counts != nil {
		counts = &l.counts[lo]
	}
	count, all, foreign := simd.Sift(l.targets[lo:hi], counts, &labels[0], own, &t.labels[t.pending], &t.weights[t.pending])
	t.pending += count
	return all - foreign, foreign
}

func (t *tally) gatherCounts(row, counts, labels []uint32, own uint32) (inside, outside int64) {
	next, counts, all := uint(t.pending), counts[:len(row)], int64(0)
	for i, u := range row {
		label, weight := atomic.LoadUint32(&labels[u]), int64(counts[i])
		t.labels[next%batchSize], t.weights[next%batchSize] = label, weight
		foreign := oneIf(label != own)
		next += uint(foreign)
		all, outside = all+weight, outside+weight*int64(foreign)
	}
	t.pending = int(next)
	return all - outside, outside
}

func (t *tally) gatherReals(row []uint32, reals []float64, scale fixedPoint, labels []uint32, own uint32) (inside, outside int64) {
	next, reals, all := uint(t.pending), reals[:len(row)], int64(0)
	for i, u := range row {
		label, weight := atomic.LoadUint32(&labels[u]), scale.fix(reals[i])
		t.labels[next%batchSize], t.weights[next%batchSize] = label, weight
		foreign := oneIf(label != own)
		next += uint(foreign)
		all, outside = all+weight, outside+weight*int64(foreign)
	}
	t.pending = int(next)
	return all - outside, outside
}

// cut returns the weight from the vertices lo up to hi into other communities.
func (t *tally) cut(l *level, labels []uint32, lo, hi int) (cut int64) {
	for v := lo; v < hi; v++ {
		for at, end := l.offsets[v], l.offsets[v+1]; at < end; at += batchSize {
			t.begin(batchSize) // only the sum is wanted, so nothing is settled
			_, outside := t.gather(l, at, min(at+batchSize, end), labels, labels[v])
			cut += outside
		}
	}
	return cut
}

// add adds one arc whose label is known.
func (t *tally) add(label uint32, weight int64) {
	if t.pending == batchSize {
		t.settle()
	}
	t.labels[t.pending], t.weights[t.pending] = label, weight
	t.pending++
}

// settle merges the pending arcs into the table, and returns it. The caller must
// take every filled slot, then call finish.
func (t *tally) settle() *table {
	if t.table == nil {
		t.table = t.pickTable()
	}
	if t.table.keys == nil {
		t.table.addDense(t.labels[:t.pending], &t.weights)
	} else {
		t.table.addHashed(t.labels[:t.pending], &t.weights)
	}
	t.pending = 0
	return t.table
}
