package naming

import (
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"sync/atomic"

	"golang.org/x/sys/cpu"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

const (
	// A record's header is mark<<lengthBits | the word's length in bytes.
	lengthBits = 17
	lengthMask = 1<<lengthBits - 1
	// unlisted plus the word's first position is its mark, until an [Index] puts its entry there.
	unlisted = 1 << 46

	// pieceCells is the room that a worker takes at a time for its new records.
	pieceCells = 1 << 9
	// pieceWords is the most words in a piece.
	pieceWords = pieceCells / 2
	// maxCells keeps the place of a record within 32 bits.
	maxCells = min(math.MaxUint32, math.MaxInt)
	// copyGrain is the cells or slots that a task copies or clears.
	copyGrain = 1 << 15
	// smallArray is a huge page of cells or slots.
	smallArray = 1 << 18
)

var errManyNames = errors.New("the names take more than the limit of 32 GB")

// Interner numbers words for many workers at once, without locks and in no fixed
// order, and notes where each comes first.
//
// A word is stored once, as a record of 8-byte cells: a header, then its bytes, padded
// with zeros. The place of that record is its number. An open table with linear probing
// finds it. Neither array moves while workers use it: when one is full, they give up
// their chunks, and start them again after [Interner.Grow].
type Interner struct {
	seed    [2]uint64
	workers int
	slots   []uint64 // hash<<32 | place, or 0; a power of two of them
	cells   []uint64

	slotMemory, cellMemory arena.Arena

	_     cpu.CacheLinePad
	taken atomic.Int64 // cells handed out, or asked for in vain
	words atomic.Int64 // at least their number: a piece in use counts as full
	_     cpu.CacheLinePad
	full  atomic.Bool
}

// newInterner returns an empty interner for the team's workers. Free must follow.
func newInterner(team *sched.Team) *Interner {
	in := &Interner{seed: [2]uint64{rand.Uint64(), rand.Uint64()}, workers: team.Workers()}
	in.taken.Store(1) // no record is at place 0
	in.full.Store(true)
	return in
}

// Free returns the interner's memory.
func (in *Interner) Free() {
	in.freeSlots()
	in.cellMemory.Free()
	in.cells = nil
}

func (in *Interner) freeSlots() {
	in.slotMemory.Free()
	in.slots = nil
}

// cellsFor returns the size of the record of a word of that length.
func cellsFor(length uint64) int { return 1 + int(length+7)/8 }

// word returns the word with that number, which lies in the interner's memory.
func (in *Interner) word(number uint32) string {
	return textOf(in.cells[number+1:], int(in.cells[number]&lengthMask))
}

// mark and setMark are for when no worker interns.
func (in *Interner) mark(number uint32) uint64 { return in.cells[number] >> lengthBits }

func (in *Interner) setMark(number uint32, mark uint64) {
	in.cells[number] = mark<<lengthBits | in.cells[number]&lengthMask
}

// mix folds a cell into a hash.
func (in *Interner) mix(hash, cell uint64) uint64 {
	high, low := bits.Mul64(hash^cell, in.seed[1]|1)
	return high ^ low
}

// home returns the first slot to probe. It rises with the hash, so that growing keeps the slots in order.
func home(hash uint32, slots int) uint32 { return uint32(uint64(hash) * uint64(slots) >> 32) }

// crowded reports whether so many words would fill over three quarters of the slots.
func crowded(words, slots int) bool { return 4*words > 3*slots }

// takePiece returns the place of so many free cells, or false if the interner is full.
// unused is the words that the worker's last piece was counted for and did not get.
func (in *Interner) takePiece(cells, unused int) (place int, ok bool) {
	more := int64(pieceWords - unused)
	if !crowded(int(in.words.Add(more)), len(in.slots)) {
		if end := int(in.taken.Add(int64(cells))); end <= len(in.cells) {
			return end - cells, true
		}
	}
	in.words.Add(-more)
	in.full.Store(true)
	return 0, false
}

// Grow makes room after a [WordList] has found none. No worker may intern meanwhile.
func (in *Interner) Grow(team *sched.Team) {
	taken := int(in.taken.Load())
	if taken >= maxCells {
		panic(errManyNames) // the team makes an error of it
	}
	if 4*taken > 3*len(in.cells) {
		in.growCells(team, min(taken, len(in.cells)), min(grown(taken+in.workers*pieceCells), maxCells))
	}
	slots := max(len(in.slots), 1)
	for crowded(int(in.words.Load())+in.workers*pieceWords, slots) {
		slots = grown(slots)
	}
	if slots > len(in.slots) {
		in.growSlots(team, slots)
	}
	in.full.Store(false)
}

// grown takes large steps while memory is no concern, since each step costs the workers their chunks.
func grown(cells int) int {
	if cells <= smallArray {
		return 4 * cells
	}
	return 2 * cells
}

func (in *Interner) growCells(team *sched.Team, used, size int) {
	old, oldMemory := in.cells, in.cellMemory
	defer oldMemory.Free()
	in.cellMemory = arena.Arena{}
	in.cells = arena.Take[uint64](&in.cellMemory, size)
	arena.Touched(team, in.cells[:used])
	team.Ranges(used, copyGrain, func(_, lo, hi int) { copy(in.cells[lo:hi], old[lo:hi]) })
}

func (in *Interner) growSlots(team *sched.Team, size int) {
	old, oldMemory := in.slots, in.slotMemory
	defer oldMemory.Free()
	in.slotMemory = arena.Arena{}
	slots := arena.Touched(team, arena.Take[uint64](&in.slotMemory, size))
	team.Ranges(size, copyGrain, func(_, lo, hi int) { clear(slots[lo:hi]) })
	team.Ranges(len(old), nameGrain, func(_, lo, hi int) {
		for _, slot := range old[lo:hi] {
			for at := home(uint32(slot>>32), size); slot != 0; at = (at + 1) & uint32(size-1) {
				if atomic.LoadUint64(&slots[at]) == 0 && atomic.CompareAndSwapUint64(&slots[at], 0, slot) {
					break
				}
			}
		}
	})
	in.slots = slots
}
