package engine

// The edge loop. A tally adds up the weight from some rows to each community but
// their own, in two steps. gather reads the neighbours' labels, which is where
// the cache misses are, and keeps the foreign ones. settle merges those in a
// table. Neither has a branch that depends on a label, except for the rare
// collision.

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/simd"
	"github.com/plouvain/plouvain/sched"
)

const (
	// batchSize arcs and a worker's hashed table fit the first-level cache together.
	batchSize = 1 << 9
	// mostOwnArcs is what that table may grow to hold. Longer rows use a larger one.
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

// tables says which table serves a tally, for one phase on one level.
type tables struct {
	labelCount int
	denseFrom  int     // the arcs from which a worker uses a dense table of its own
	denseOf    []table // by worker, and not yet cleared
	hubs       *tablePool
}

// tablesFor gives each worker a dense table, which takes half the work of hashing,
// if together they are smaller than the graph: 12 bytes a label against 4 an arc.
// They come from s.scratch.
func (s *search) tablesFor(team *sched.Team, l *level, labelCount int) *tables {
	// A dense table that outgrows the cache repays its clearing only for long rows,
	// and where it is hit at random only for those of a hub.
	const cachedLabels, shortRow, labelsPerArc = 1 << 17, 1 << 6, 1 << 8
	const mostLabels = 1 << 21 // beyond this it is in no cache, and only costs memory
	t := &tables{labelCount: labelCount, denseOf: make([]table, team.Workers()), hubs: &s.hubs}
	if labelCount > mostLabels || 3*team.Workers()*labelCount > max(len(s.problem.graph.targets), leastJob) {
		t.denseFrom = math.MaxInt
		return t
	}
	if labelCount > cachedLabels {
		t.denseFrom = shortRow
		if l.scattered {
			t.denseFrom = labelCount / labelsPerArc
		}
	}
	for i := range t.denseOf {
		t.denseOf[i] = table{sums: arena.Take[int64](&s.scratch, labelCount), slots: arena.Take[uint32](&s.scratch, labelCount+1)}
	}
	return t
}

// use readies a worker for a phase.
func (w *worker) use(tables *tables) *worker {
	if w.tables != tables {
		w.tables, w.dense, w.cleared = tables, tables.denseOf[w.number], false
	}
	return w
}

// begin starts a tally of at most so many arcs.
func (t *tally) begin(arcs int) { t.pending, t.arcs, t.table = 0, arcs, nil }

// gather adds the arcs from lo up to hi. It returns the weight of those that
// lead to own, and of the rest.
func (t *tally) gather(l *level, lo, hi int64, labels []uint32, own uint32) (inside, outside int64) {
	switch {
	case hi-lo > int64(batchSize-t.pending) || l.reals != nil:
		return t.gatherPieces(l, lo, hi, labels, own)
	case hi-lo >= leastVector && simd.Available:
		return t.gatherVectors(l, lo, hi, labels, own)
	}
	return t.gatherCounts(l.targets[lo:hi], l.countsOf(lo, hi), labels, own)
}

// gatherPieces is gather for any row, in pieces that fit the pending arcs.
func (t *tally) gatherPieces(l *level, lo, hi int64, labels []uint32, own uint32) (inside, outside int64) {
	for lo < hi {
		end := min(hi, lo+batchSize)
		if t.pending+int(end-lo) > batchSize {
			t.settle()
		}
		var same, foreign int64
		switch row := l.targets[lo:end]; {
		case l.reals != nil:
			same, foreign = t.gatherReals(row, l.reals[lo:end], l.scale, labels, own)
		case len(row) >= leastVector && simd.Available:
			same, foreign = t.gatherVectors(l, lo, end, labels, own)
		default:
			same, foreign = t.gatherCounts(row, l.countsOf(lo, end), labels, own)
		}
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

func (t *tally) pickTable() *table {
	if t.arcs >= t.denseFrom {
		if !t.cleared {
			clear(t.dense.sums)
			t.cleared = true
		}
		return &t.dense
	}
	if t.arcs > mostOwnArcs {
		return t.hubs.borrow(t.arcs, t.labelCount)
	}
	return t.ownHashed(t.arcs)
}

func (t *tally) ownHashed(arcs int) *table {
	t.hashed.makeHashed(slotsFor(max(arcs, batchSize)))
	return &t.hashed
}

// finish ends a tally whose table has been emptied.
func (t *tally) finish() {
	if t.table != &t.hashed && t.table != &t.dense {
		t.hubs.giveBack(t.table)
	}
}
