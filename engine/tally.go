package engine

// The edge loop. A tally adds up the weight from some rows to each community but
// their own, in two steps. gather reads the neighbours' labels, which is where
// the cache misses are, and keeps the foreign ones. settle merges those in a
// table. Neither has a branch that depends on a label, except for the rare
// collision.

import (
	"math"
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/simd"
	"github.com/plouvain/plouvain/sched"
)

const (
	// batchSize arcs and a worker's hashed table fit the first-level cache together.
	batchSize = 1 << 9
	// mostOwnArcs is what that table holds. Longer rows use a larger one.
	mostOwnArcs = 1 << 9
	// leastVector is the shortest row that repays the start of the vector unit.
	leastVector = 8
)

// tally is one worker's scratch.
type tally struct {
	pending int // gathered but not yet settled
	labels  [batchSize + simd.Slack]uint32
	weights [batchSize + simd.Slack]int64

	arcs     int  // a bound on what this tally will meet
	spilled  bool // something has been settled
	hashed   table
	dense    table
	borrowed *table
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
	// Where a dense table outgrows the cache and is hit at random, short rows do
	// better in the hashed one.
	const cachedLabels, shortRow = 1 << 17, 1 << 7
	const mostLabels = 1 << 21 // beyond this it is in no cache, and only costs memory
	t := &tables{labelCount: labelCount, denseOf: make([]table, team.Workers()), hubs: &s.hubs}
	if labelCount > mostLabels || 3*team.Workers()*labelCount > max(len(s.problem.graph.targets), leastJob) {
		t.denseFrom = math.MaxInt
		return t
	}
	if l.scattered && labelCount > cachedLabels {
		t.denseFrom = shortRow
	}
	for i := range t.denseOf {
		t.denseOf[i] = table{sums: arena.Take[int64](&s.scratch, labelCount), slots: arena.Take[uint32](&s.scratch, labelCount+1)}
	}
	return t
}

// use readies a worker for a phase. It is the first to touch its own table.
func (w *worker) use(tables *tables) *worker {
	if w.tables != tables {
		w.tables, w.dense = tables, tables.denseOf[w.number]
		clear(w.dense.sums)
		w.hashed.makeHashed(slotsFor(mostOwnArcs))
	}
	return w
}

// begin starts a tally of at most so many arcs.
func (t *tally) begin(arcs int) { t.pending, t.arcs, t.spilled = 0, arcs, false }

// gather adds the arcs from lo up to hi. It returns the weight of those that
// lead to own, and of the rest.
func (t *tally) gather(l *level, lo, hi int64, labels []uint32, own uint32) (inside, outside int64) {
	for lo < hi {
		end := min(hi, lo+batchSize)
		if t.pending+int(end-lo) > batchSize {
			t.settle()
		}
		var all, same int64
		switch row := l.targets[lo:end]; {
		case len(row) >= leastVector && simd.Available && l.reals == nil:
			all, same = t.gatherVectors(l, lo, end, labels, own)
		case l.counts != nil:
			all, same = t.gatherCounts(row, l.counts[lo:end], labels, own)
		case l.reals != nil:
			all, same = t.gatherReals(row, l.reals[lo:end], l.scale, labels, own)
		default:
			all, same = t.gatherOnes(row, labels, own)
		}
		inside, outside, lo = inside+same, outside+all-same, end
	}
	return inside, outside
}

func (t *tally) gatherVectors(l *level, lo, hi int64, labels []uint32, own uint32) (all, same int64) {
	var counts *uint32
	if l.counts != nil {
		counts = &l.counts[lo]
	}
	count, all, foreign := simd.Sift(l.targets[lo:hi], counts, &labels[0], own, &t.labels[t.pending], &t.weights[t.pending])
	t.pending += count
	return all, all - foreign
}

func (t *tally) gatherOnes(row, labels []uint32, own uint32) (all, same int64) {
	next := uint(t.pending)
	for _, u := range row {
		label := atomic.LoadUint32(&labels[u])
		t.labels[next%batchSize], t.weights[next%batchSize] = label, 1
		next += uint(oneIf(label != own))
	}
	same = int64(len(row) - (int(next) - t.pending))
	t.pending = int(next)
	return int64(len(row)), same
}

func (t *tally) gatherCounts(row, counts, labels []uint32, own uint32) (all, same int64) {
	next, counts := uint(t.pending), counts[:len(row)]
	for i, u := range row {
		label, weight := atomic.LoadUint32(&labels[u]), int64(counts[i])
		t.labels[next%batchSize], t.weights[next%batchSize] = label, weight
		foreign := oneIf(label != own)
		next += uint(foreign)
		all, same = all+weight, same+weight&int64(foreign-1)
	}
	t.pending = int(next)
	return all, same
}

func (t *tally) gatherReals(row []uint32, reals []float64, scale fixedPoint, labels []uint32, own uint32) (all, same int64) {
	next, reals := uint(t.pending), reals[:len(row)]
	for i, u := range row {
		label, weight := atomic.LoadUint32(&labels[u]), scale.fix(reals[i])
		t.labels[next%batchSize], t.weights[next%batchSize] = label, weight
		foreign := oneIf(label != own)
		next += uint(foreign)
		all, same = all+weight, same+weight&int64(foreign-1)
	}
	t.pending = int(next)
	return all, same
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
	table := &t.hashed
	switch {
	case t.arcs >= t.denseFrom:
		table = &t.dense
	case t.arcs > mostOwnArcs:
		if t.borrowed == nil {
			t.borrowed = t.hubs.borrow(t.arcs, t.labelCount)
		}
		table = t.borrowed
	}
	if table.keys == nil {
		table.addDense(t.labels[:t.pending], &t.weights)
	} else {
		table.addHashed(t.labels[:t.pending], &t.weights)
	}
	t.pending, t.spilled = 0, true
	return table
}

// finish ends a tally whose table has been emptied.
func (t *tally) finish() {
	if t.borrowed != nil {
		t.hubs.giveBack(t.borrowed)
		t.borrowed = nil
	}
}
