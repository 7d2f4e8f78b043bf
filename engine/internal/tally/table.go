package tally

import (
	"math/bits"
	"sync"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/simd"
)

const (
	// slotsPerArc keeps collisions, and so mispredicted branches, rare.
	slotsPerArc = 4
	// goldenRatio spreads labels that are consecutive or evenly spaced.
	goldenRatio = 0x9e3779b1
)

// Table sums weights by label. A dense table has a slot for every label; any other
// finds slots by hashing, with open addressing. Between uses all sums are 0.
type Table struct {
	sums  []int64  // by slot
	keys  []uint32 // each slot's label; nil in a dense table
	slots []uint32 // those that are filled, up to count
	count int
	shift uint32 // a label's first slot is label * goldenRatio >> shift
}

// slotsFor returns the size of a hashed table for so many arcs.
func slotsFor(arcs int) int { return 1 << bits.Len(uint(slotsPerArc*arcs-1)) }

// tableMemory is an arena that workers share.
type tableMemory struct {
	mutex sync.Mutex
	arena *arena.Arena
}

// take returns the arrays of an empty table.
func (m *tableMemory) take(sumCount, keyCount, slotCount int) (sums []int64, keys, slots []uint32) {
	defer func() { clear(sums) }() // after the lock is released
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return arena.Take[int64](m.arena, sumCount), arena.Take[uint32](m.arena, keyCount), arena.Take[uint32](m.arena, slotCount)
}

// makeDense gives an empty table a slot for each of so many labels.
func (t *Table) makeDense(memory *tableMemory, labels int) {
	if len(t.sums) < labels {
		t.sums, _, t.slots = memory.take(labels, 0, labels+1)
	}
}

// makeHashed gives an empty table a number of slots that is a power of two.
func (t *Table) makeHashed(memory *tableMemory, slots int) {
	if cap(t.sums) < slots {
		room := slots
		if t.sums != nil { // a table that has grown once will grow again
			room = max(slots, slotsFor(mostOwnArcs))
		}
		t.sums, t.keys, t.slots = memory.take(room, room, room/slotsPerArc+1)
	}
	t.sums, t.shift = t.sums[:slots], uint32(33-bits.Len(uint(slots)))
}

func (t *Table) addDense(labels []uint32, weights *[MostPending + simd.Slack]int64) {
	sums, slots, count := t.sums, t.slots, t.count
	for i, label := range labels {
		sum := sums[label]
		slots[count] = label
		count += level.OneIf(sum == 0)
		sums[label] = sum + weights[i%MostPending]
	}
	t.count = count
}

func (t *Table) addHashed(labels []uint32, weights *[MostPending + simd.Slack]int64) {
	sums, slots, count := t.sums, t.slots, t.count
	keys, shift := t.keys[:len(sums)], t.shift%32
	for i, label := range labels {
		at := label * goldenRatio >> shift
		for min(uint64(sums[at]), uint64(keys[at]^label)) != 0 { // filled, and by another
			at = (at + 1) & uint32(len(sums)-1)
		}
		sum := sums[at]
		slots[count] = at
		count += level.OneIf(sum == 0)
		keys[at], sums[at] = label, sum+weights[i%MostPending]
	}
	t.count = count
}

// Filled returns the slots in use, and forgets them: the caller must take each.
func (t *Table) Filled() []uint32 {
	slots := t.slots[:t.count]
	t.count = 0
	return slots
}

// Take empties a slot.
func (t *Table) Take(at uint32) (label uint32, sum int64) {
	sum, t.sums[at] = t.sums[at], 0
	return t.labelAt(at), sum
}

func (t *Table) labelAt(slot uint32) uint32 {
	if t.keys != nil {
		return t.keys[slot]
	}
	return slot
}
