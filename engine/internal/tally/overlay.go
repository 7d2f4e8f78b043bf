package tally

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/simd"
	"github.com/plouvain/plouvain/internal/unchecked"
)

// overlay holds the moves of a block of vertices, which its worker sees before they are published.
type overlay struct {
	first, span uint32
	hasMoves    bool
	// flips[1+v-first] is v's old label XOR its new one. flips[0] is 0, and serves every vertex outside the block.
	flips []uint32
	// joined holds the volume that has joined each label, less what has left it. Of two labels with one slot, it forgets the earlier.
	joined shortTable
}

// StartBlock empties the overlay, and sets the vertices that it is for.
func (t *Table) StartBlock(lo, hi int) {
	o := &t.overlay
	o.first, o.span, o.flips = uint32(lo), uint32(hi-lo), append(o.flips[:0], make([]uint32, 1+hi-lo)...)
	o.hasMoves = false
	o.joined.makeRoom()
	o.joined.empty()
}

// Overlay notes the move of a vertex that has the given volume, if it is in the block.
func (t *Table) Overlay(m Move, volume int64) {
	if o := &t.overlay; m.Vertex-o.first < o.span {
		o.flips[1+m.Vertex-o.first] = m.From ^ m.To
		o.hasMoves = true
		o.add(m.From, -volume)
		o.add(m.To, volume)
	}
}

func (o *overlay) add(label uint32, volume int64) {
	o.joined.slots[slotOf(label)] = simd.Slot{Key: o.joined.keyOf(label), Sum: o.volumeOf(label) + volume}
}

// IsJoined reports whether the overlay has a move into a label.
func (t *Table) IsJoined(label uint32) bool { return t.overlaid && t.overlay.volumeOf(label) != 0 }

func (o *overlay) flipOf(v uint32) uint32 {
	place := int64(v - o.first)
	return *unchecked.At(o.flips, (place+1)&((place-int64(o.span))>>63))
}

func (o *overlay) volumeOf(label uint32) int64 {
	slot := &o.joined.slots[slotOf(label)]
	return slot.Sum & -int64(level.OneIf(slot.Key == o.joined.keyOf(label)))
}
