package engine

// The edge loop. A tally adds up the weight from some rows to each community but
// their own, in two steps. gather reads the neighbours' labels, which is where
// the cache misses are, and keeps the foreign ones. settle merges those in a
// small hash table. Neither has a branch that depends on a label, except for the
// rare collision.

import (
	"math/bits"
	"sync"
	"sync/atomic"
)

const (
	// batchSize arcs and the smallest table fit the first-level cache together.
	batchSize  = 1 << 9
	leastSlots = 1 << 10
	// slotsPerArc keeps collisions, and so mispredicted branches, rare.
	slotsPerArc = 4
	// mostOwnSlots bounds what every worker keeps; larger tables are shared.
	mostOwnSlots = 1 << 13
	// goldenRatio spreads labels that are consecutive or evenly spaced.
	goldenRatio = 0x9e3779b1
)

// tally is one worker's scratch.
type tally struct {
	pending int // gathered but not yet settled
	labels  [batchSize]uint32
	weights [batchSize]int64

	arcs, labelCount int    // bounds on what this tally will meet, which size the table
	table            *table // nil until something is settled
	own              table
	hubs             *tablePool
}

// table maps labels to weights by open addressing. Between uses all weights are 0.
type table struct {
	slots []slot
	used  []uint32 // the slots that are filled
	// A label's first slot is label * multiplier >> shift; where every label can
	// have a slot, it is the label itself.
	multiplier, shift, mask uint32
}

type slot struct {
	weight int64
	label  uint32
}

// begin starts a tally of at most so many arcs, with labels below labelCount.
func (t *tally) begin(arcs, labelCount int) {
	t.pending, t.arcs, t.labelCount = 0, arcs, labelCount
}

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
			t.begin(batchSize, len(labels)) // only the sum is wanted, so nothing is settled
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
// zero the weight of every used slot, then call finish.
func (t *tally) settle() *table {
	if t.table == nil {
		t.open()
	}
	table := t.table
	slots, count, used := table.slots, len(table.used), table.used[:cap(table.used)]
	multiplier, shift := table.multiplier, table.shift%32
	for i, label := range t.labels[:t.pending] {
		at := label * multiplier >> shift
		s := &slots[at]
		for oneIf(s.weight != 0)&oneIf(s.label != label) != 0 {
			at = (at + 1) & table.mask
			s = &slots[at]
		}
		used[count] = at
		count += oneIf(s.weight == 0)
		s.label = label
		s.weight += t.weights[i]
	}
	table.used, t.pending = used[:count], 0
	return table
}

func (t *tally) open() {
	size := max(1<<bits.Len(uint(slotsPerArc*t.arcs)), leastSlots)
	multiplier, shift := uint32(goldenRatio), uint32(33-bits.Len(uint(size)))
	if t.labelCount <= size {
		size, multiplier, shift = t.labelCount, 1, 0
	}
	table := &t.own
	if size > mostOwnSlots {
		table = t.hubs.borrow()
	}
	if len(table.slots) < size {
		room := min(max(size, 2*len(table.slots)), t.labelCount)
		table.slots, table.used = make([]slot, room), make([]uint32, 0, room+1)
	}
	table.multiplier, table.shift, table.mask = multiplier, shift, uint32(size-1)
	t.table = table
}

// finish ends a tally whose table has been emptied.
func (t *tally) finish() {
	t.table.used = t.table.used[:0]
	if t.table != &t.own {
		t.hubs.giveBack(t.table)
	}
	t.table = nil
}

// tablePool lends out the large tables that hubs need, so that their number
// follows the hubs in hand at once and not the workers.
type tablePool struct {
	mutex sync.Mutex
	idle  []*table
}

func (p *tablePool) borrow() *table {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if len(p.idle) == 0 {
		return new(table)
	}
	last := p.idle[len(p.idle)-1]
	p.idle = p.idle[:len(p.idle)-1]
	return last
}

func (p *tablePool) giveBack(t *table) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.idle = append(p.idle, t)
}
