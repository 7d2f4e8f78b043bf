// Package tally is the edge loop: it adds up the weight from some rows to each
// community but their own, and ranks those communities.
//
// A tally has two steps. Gather reads the neighbours' labels, which is where the
// cache misses are, and keeps the foreign ones. Settle merges those in a table.
// Neither has a branch that depends on a label, except for the rare collision.
package tally

import (
	"slices"
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/simd"
)

const (
	// MostPending arcs and a hashed table for them fit the first-level cache together.
	MostPending = 1 << 9
	// mostOwnArcs is the most that a worker's own hashed table holds.
	mostOwnArcs = 1 << 11
	// leastVector is the shortest row that repays the start of the vector unit.
	leastVector = 8
)

// Tally is one worker's scratch.
type Tally struct {
	pending int // gathered but not yet settled
	labels  [MostPending + simd.Slack]uint32
	weights [MostPending + simd.Slack]int64

	arcs  int    // a bound on what this tally will meet
	table *Table // where something has been settled, if it has

	hashed, dense Table
	cleared       bool // the dense table, which many phases never need
	tables        *Tables

	Ahead Lookahead
}

// Pending returns the labels that have been gathered and not yet settled. The caller
// may change them, if it then settles them with [Tally.SettleHashed].
func (t *Tally) Pending() []uint32 { return t.labels[:t.pending] }

// IsSettled reports whether some arcs are in a table, which must then be emptied.
func (t *Tally) IsSettled() bool { return t.table != nil }

// Begin starts a tally of at most so many arcs.
func (t *Tally) Begin(arcs int) { t.pending, t.arcs, t.table = 0, arcs, nil }

// Gather adds the arcs from lo up to hi. It returns the weight of those that
// lead to own, and of the rest.
func (t *Tally) Gather(g *level.Graph, lo, hi int64, labels []uint32, own uint32) (inside, outside int64) {
	switch {
	case hi-lo > int64(MostPending-t.pending):
		return t.gatherPieces(g, lo, hi, labels, own)
	case hi-lo >= leastVector && simd.Available:
		return t.gatherVectors(g, lo, hi, labels, own)
	case g.Reals != nil:
		return t.gatherReals(g.Targets[lo:hi], g.Reals[lo:hi], g.Scale, labels, own)
	}
	return t.gatherCounts(g.Targets[lo:hi], countsOf(g, lo, hi), labels, own)
}

// gatherPieces is gather for more arcs than fit beside the pending ones.
func (t *Tally) gatherPieces(g *level.Graph, lo, hi int64, labels []uint32, own uint32) (inside, outside int64) {
	for lo < hi {
		end := min(hi, lo+MostPending)
		t.Settle() // even where the piece would fit, which depends on what the vector unit has merged
		same, foreign := t.Gather(g, lo, end, labels, own)
		inside, outside, lo = inside+same, outside+foreign, end
	}
	return inside, outside
}

// ones stands in for the counts of a level that has none.
var ones = slices.Repeat([]uint32{1}, MostPending)

// countsOf returns the weights of at most MostPending arcs, on a level without reals.
func countsOf(g *level.Graph, lo, hi int64) []uint32 {
	if g.Counts == nil {
		return ones
	}
	return g.Counts[lo:hi]
}

func (t *Tally) gatherVectors(g *level.Graph, lo, hi int64, labels []uint32, own uint32) (inside, outside int64) {
	if g.Reals != nil {
		scale := g.Scale.Terms()
		count, all, foreign := simd.SiftReals(g.Targets[lo:hi], &g.Reals[lo], &scale, &labels[0], own, &t.labels[t.pending], &t.weights[t.pending])
		t.pending += count
		return all - foreign, foreign
	}
	var counts *uint32
	if g.Counts != nil {
		counts = &g.Counts[lo]
	}
	count, all, foreign := simd.Sift(g.Targets[lo:hi], counts, &labels[0], own, &t.labels[t.pending], &t.weights[t.pending])
	t.pending += count
	return all - foreign, foreign
}

func (t *Tally) gatherCounts(row, counts, labels []uint32, own uint32) (inside, outside int64) {
	next, counts, all := uint(t.pending), counts[:len(row)], int64(0)
	for i, u := range row {
		label, weight := atomic.LoadUint32(&labels[u]), int64(counts[i])
		t.labels[next%MostPending], t.weights[next%MostPending] = label, weight
		foreign := level.OneIf(label != own)
		next += uint(foreign)
		all, outside = all+weight, outside+weight*int64(foreign)
	}
	t.pending = int(next)
	return all - outside, outside
}

func (t *Tally) gatherReals(row []uint32, reals []float64, scale level.FixedPoint, labels []uint32, own uint32) (inside, outside int64) {
	next, reals, all := uint(t.pending), reals[:len(row)], int64(0)
	for i, u := range row {
		label, weight := atomic.LoadUint32(&labels[u]), scale.Fix(reals[i])
		t.labels[next%MostPending], t.weights[next%MostPending] = label, weight
		foreign := level.OneIf(label != own)
		next += uint(foreign)
		all, outside = all+weight, outside+weight*int64(foreign)
	}
	t.pending = int(next)
	return all - outside, outside
}

// Cut returns the weight from the vertices lo up to hi into other communities.
func (t *Tally) Cut(g *level.Graph, labels []uint32, lo, hi int) (cut int64) {
	for v := lo; v < hi; v++ {
		_, outside := t.weigh(g, labels, v)
		cut += outside
	}
	return cut
}

// weigh returns the weight from v into its community, and into the others.
func (t *Tally) weigh(g *level.Graph, labels []uint32, v int) (inside, outside int64) {
	for at, end := g.Offsets[v], g.Offsets[v+1]; at < end; at += MostPending {
		t.Begin(MostPending) // only the sums are wanted, so nothing is settled
		same, foreign := t.Gather(g, at, min(at+MostPending, end), labels, labels[v])
		inside, outside = inside+same, outside+foreign
	}
	return inside, outside
}

// Add adds one arc whose label is known.
func (t *Tally) Add(label uint32, weight int64) {
	if t.pending == MostPending {
		t.Settle()
	}
	t.labels[t.pending], t.weights[t.pending] = label, weight
	t.pending++
}

// Settle merges the pending arcs into the table, and returns it. The caller must
// Take every filled slot, then call Finish.
func (t *Tally) Settle() *Table {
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

// SettleHashed is Settle for pending labels of any value, when nothing has been settled yet.
func (t *Tally) SettleHashed() *Table {
	t.table = t.ownHashed(t.pending)
	return t.Settle()
}
