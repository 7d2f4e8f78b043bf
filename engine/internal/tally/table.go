// Package tally is the edge loop: it sums the weight from some rows to each foreign label, and ranks those labels.
//
// A tally has two steps. Gather reads the neighbours' labels, which is where the cache misses are, and keeps
// the foreign ones. The table then merges those. Neither step has a branch that depends on a label, except for
// the rare collision. No result depends on the kind of table, as labels are listed in the order in which the
// rows first reach them. Short rows have a loop of their own: see [Table.Visit].
package tally

import (
	"math/bits"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/simd"
	"github.com/plouvain/plouvain/internal/unchecked"
)

const (
	// mostPending arcs and a hashed table for them fit the first-level cache together.
	mostPending = 1 << 9
	// slotsPerArc keeps collisions, and so mispredicted branches, rare.
	slotsPerArc = 4
	// mostExpected is the labels that a hashed table has room for at first. Long rows and large clusters
	// often have far fewer labels than arcs, and 128 workers cannot each keep a table for the worst case.
	mostExpected = 1<<12 - 1
	// leastSlots makes collisions rarer still for a few arcs.
	leastSlots = 1 << 10
	// goldenRatio spreads labels that are consecutive or evenly spaced.
	goldenRatio = simd.GoldenRatio
)

// Table is one worker's sums by label. A dense table has a slot for every label. A hashed one
// finds slots by open addressing. Between tallies all sums are 0.
type Table struct {
	pending        int // the arcs that have been gathered and not yet merged
	pendingLabels  [mostPending + simd.Slack]uint32
	pendingWeights [mostPending + simd.Slack]int64

	sums   []int64  // by slot
	keys   []uint32 // by slot: its label, in a hashed table
	filled []uint32 // the slots in use, up to count
	count  int
	arcs   int    // a bound on what the tally in hand will meet
	shift  uint32 // a label's first slot is label * goldenRatio >> shift
	// hashed is of the tally in hand, which may turn dense although tallies start hashed.
	hashed, startsHashed bool
	// signed is 1 on a level with negative weights, and else 0. A sum is then stored doubled and odd, as 0 marks a free slot.
	signed int64
	labels int // all are below this

	loops loops
	graph level.Graph // a copy, which spares the loops a pointer
	Visits
	short         shortTable
	ranking       simd.Ranking
	leastRanked   int64        // the degree from which the vector unit ranks a short row
	memory, spare *arena.Arena // for the arrays, and for a moment

	overlaid bool
	overlay  overlay
	Ahead    Lookahead
}

// Begin starts a tally of at most so many arcs. It ends with Discard, Drain, Foreign, a ranking or a deal.
func (t *Table) Begin(arcs int) { t.arcs, t.hashed = arcs, t.startsHashed }

// Meet adds some labels other than own with no weight, which only a level with negative weights allows.
func (t *Table) Meet(labels []uint32, own uint32) {
	for _, label := range labels {
		if t.pending == mostPending {
			t.merge()
		}
		t.pendingLabels[t.pending], t.pendingWeights[t.pending] = label, 0
		t.pending += level.OneIf(label != own)
	}
}

// Distinct returns the number of foreign labels so far.
func (t *Table) Distinct() int {
	t.merge()
	return t.count
}

// Foreign ends a tally, and returns the slots of its labels. The caller must Take each.
func (t *Table) Foreign() []uint32 {
	slots := t.filled[:t.Distinct()]
	t.count = 0
	return slots
}

// Take empties a slot.
func (t *Table) Take(slot uint32) (label uint32, sum int64) {
	sum, t.sums[slot] = t.sums[slot], 0
	return t.labelAt(slot), sum >> (t.signed & 1)
}

// Discard ends a tally whose sums are not wanted.
func (t *Table) Discard() {
	for _, slot := range t.filled[:t.count] {
		t.sums[slot] = 0
	}
	t.pending, t.count = 0, 0
}

// Drain ends a tally, and writes its labels and their sums.
func Drain[W uint32 | float64](t *Table, labels []uint32, weights []W) {
	slots, sums, keys, hashed, signed := t.Foreign(), t.sums, t.keys, t.hashed, t.signed&1
	labels, weights = labels[:len(slots)], weights[:len(slots)]
	for i, slot := range slots {
		sum := unchecked.At(sums, slot)
		weights[i], *sum = W(*sum>>signed), 0
		if hashed {
			slot = *unchecked.At(keys, slot)
		}
		labels[i] = slot
	}
}

func (t *Table) labelAt(slot uint32) uint32 {
	if t.hashed {
		return t.keys[slot]
	}
	return slot
}

// merge adds the pending arcs to the sums.
func (t *Table) merge() {
	for i := range t.pendingWeights[:t.pending*int(t.signed)] {
		t.pendingWeights[i] *= 2
	}
	if t.hashed && t.count > 0 && t.count+t.pending > 1<<(32-t.shift)/slotsPerArc {
		t.grow()
	}
	switch {
	case t.pending == 0:
	case t.hashed:
		t.mergeHashed()
	case t.signed != 0:
		mergeDense[yes](t)
	default:
		mergeDense[no](t)
	}
}

// mergeDense is compiled apart for signs. Where labels repeat, each sum waits for the one before, and so would wait for the sign's bit too.
func mergeDense[Signed flag](t *Table) {
	var signed Signed
	sums, filled, count := t.sums, t.filled, uint32(t.count)
	for i, label := range t.pendingLabels[:t.pending] {
		sum := *unchecked.At(sums, label)
		*unchecked.At(sums, label), *unchecked.At(filled, count) = (sum+t.pendingWeights[i])|int64(len(signed)), label
		count += uint32(level.OneIf(sum == 0)) // the slot stays listed only if it was empty
	}
	t.pending, t.count = 0, int(count)
}

func (t *Table) mergeHashed() {
	if t.count == 0 {
		t.chooseSlots(slotBitsFor(min(t.arcs, mostExpected)))
	}
	sums, keys, filled, count, shift := t.sums, t.keys, t.filled, uint32(t.count), t.shift%32
	for i, label := range t.pendingLabels[:t.pending] {
		slot := label * goldenRatio >> shift
		sum := *unchecked.At(sums, slot)
		for sum*int64(level.OneIf(*unchecked.At(keys, slot) != label)) != 0 { // filled, and by another
			slot = (slot + 1) & (^uint32(0) >> shift)
			sum = *unchecked.At(sums, slot)
		}
		*unchecked.At(sums, slot), *unchecked.At(keys, slot), *unchecked.At(filled, count) = (sum+t.pendingWeights[i])|t.signed, label, slot
		count += uint32(level.OneIf(sum == 0))
	}
	t.pending, t.count = 0, int(count)
}

// slotBitsFor returns the logarithm of the slots that so many labels need.
func slotBitsFor(labels int) int { return bits.Len(uint(slotsPerArc*labels | (leastSlots - 1))) }

// chooseSlots sets the size of an empty hashed table.
func (t *Table) chooseSlots(slotBits int) {
	t.shift = uint32(32 - slotBits)
	if 1<<slotBits > len(t.keys) {
		t.reserve(1<<slotBits, 1<<slotBits, 1<<slotBits/2+1)
	}
}

// grow gives a hashed table more slots, and keeps the order of its labels. If it would have
// a slot for every label, it turns dense, which takes less memory and less work.
func (t *Table) grow() {
	defer t.spare.Release(t.spare.Mark())
	labels, sums := arena.Take[uint32](t.spare, t.count), arena.Take[int64](t.spare, t.count)
	for i, slot := range t.filled[:t.count] {
		labels[i], sums[i], t.sums[slot] = t.keys[slot], t.sums[slot], 0
	}
	slotBits := slotBitsFor(min(t.arcs, 2*(t.count+t.pending)))
	if 1<<slotBits >= t.labels {
		t.hashed = false
		t.reserve(t.labels, 0, t.labels+1)
		for i, label := range labels {
			t.sums[label], t.filled[i] = sums[i], label
		}
		return
	}
	t.chooseSlots(slotBits)
	for i, label := range labels {
		slot := label * goldenRatio >> t.shift
		for t.sums[slot] != 0 {
			slot = (slot + 1) & (^uint32(0) >> t.shift)
		}
		t.sums[slot], t.keys[slot], t.filled[i] = sums[i], label, slot
	}
}
