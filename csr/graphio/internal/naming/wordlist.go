package naming

import (
	"encoding/binary"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/prefetch"
)

// groupWords is how many words are looked up together. A lookup waits for memory twice,
// for the slot and for the record, and the waits of a group overlap.
const groupWords = 256

// WordList interns the ends of one worker's edges, a batch at a time.
type WordList struct {
	in *Interner

	numbers  []uint32 // of the words before the group
	firsts   []uint32 // see [RawBatch]
	position uint64   // of the first word
	failed   bool

	// The group: its words as records, and for each its hash and what to prefetch.
	records        []uint64
	count          int
	hashes, places [groupWords]uint32

	// The free part of the worker's piece of cells, and how many more words that was counted for.
	free, end, unused int

	scratch []byte
	edges   []csr.Edge
}

// Start begins a batch. Its words have the positions from position on, which must
// be above those of all earlier batches of the file. It reports whether there is room.
func (l *WordList) Start(in *Interner, position int64) bool {
	l.in, l.position, l.failed = in, uint64(position), in.full.Load()
	l.numbers, l.firsts, l.records, l.count = l.numbers[:0], l.firsts[:0], l.records[:0], 0
	return !l.failed
}

// AddString is Add for a string.
func (l *WordList) AddString(word string) uint32 {
	l.scratch = append(l.scratch[:0], word...)
	return l.Add(l.scratch)
}

func (l *WordList) addNumber(name uint32) uint32 {
	l.scratch = strconv.AppendUint(l.scratch[:0], uint64(name), 10)
	return l.Add(l.scratch)
}

// Add lists a word of 1 to 65,536 bytes, and returns its index in the list.
func (l *WordList) Add(word []byte) uint32 {
	if l.count == groupWords {
		l.internGroup()
	}
	in, index := l.in, len(l.numbers)+l.count
	l.records = append(l.records, (unlisted+l.position+uint64(index))<<lengthBits|uint64(len(word)))
	hash := in.seed[0]
	for ; len(word) > 8; word = word[8:] {
		cell := binary.LittleEndian.Uint64(word)
		l.records, hash = append(l.records, cell), in.mix(hash, cell)
	}
	var cell uint64
	if cap(word) >= 8 {
		cell = binary.LittleEndian.Uint64(word[:8]) & (^uint64(0) >> (uint(64-8*len(word)) & 63))
	} else {
		var padded [8]byte
		copy(padded[:], word)
		cell = binary.LittleEndian.Uint64(padded[:])
	}
	l.records, l.hashes[l.count] = append(l.records, cell), uint32(in.mix(in.mix(hash, cell), 0))
	l.count++
	return uint32(index)
}

// Finish turns the batch's ends from indices in the list into the numbers of their words.
// It returns false if the interner must grow first, and the batch start again.
func (l *WordList) Finish(batch *RawBatch) bool {
	if l.internGroup(); l.failed {
		return false
	}
	for i, edge := range batch.Edges {
		batch.Edges[i] = csr.Edge{From: l.numbers[edge.From], To: l.numbers[edge.To]}
	}
	batch.Interned, batch.firsts = true, slices.Clone(l.firsts)
	return true
}

// internNumbers interns a batch whose ends are small names, or leaves it as it is if there is no room.
func (l *WordList) internNumbers(batch *RawBatch) {
	spelled := *batch
	spelled.Edges = l.edges[:0]
	for _, edge := range batch.Edges {
		spelled.Edges = append(spelled.Edges, csr.Edge{From: l.addNumber(edge.From), To: l.addNumber(edge.To)})
	}
	if l.edges = spelled.Edges; l.Finish(&spelled) {
		copy(batch.Edges, spelled.Edges)
		batch.Interned, batch.firsts = true, spelled.firsts
	}
}

func (l *WordList) internGroup() {
	hashes, records := l.hashes[:l.count], l.records
	l.records, l.count = l.records[:0], 0
	if l.failed {
		return
	}
	l.guess(hashes)
	for i, hash := range hashes {
		record, number := records[:cellsFor(records[0]&lengthMask)], l.places[i]
		if number == 0 || !l.matches(number, record) {
			if number = l.intern(record, hash); number == 0 {
				l.failed = true
				return
			}
		}
		l.numbers, records = append(l.numbers, number), records[len(record):]
	}
}

// guess sets the group's places to the first records with the right hash, or 0, and prefetches those.
func (l *WordList) guess(hashes []uint32) {
	slots, places := l.in.slots, l.places[:len(hashes)]
	for i, hash := range hashes {
		places[i] = home(hash, len(slots))
	}
	prefetch.At(slots, places)
	last := uint32(len(slots) - 1)
	for i, at := range places {
		// Choosing between the first two slots takes no branch, and mostly ends the search.
		hash, slot, second := hashes[i], atomic.LoadUint64(&slots[at]), atomic.LoadUint64(&slots[(at+1)&last])
		slot ^= (slot ^ second) & uint64(-int64(slot>>32^uint64(hash))>>63)
		for at++; uint32(slot>>32) != hash && slot != 0; {
			at++
			slot = atomic.LoadUint64(&slots[at&last])
		}
		places[i] = uint32(slot)
	}
	prefetch.At(l.in.cells, places)
	prefetch.At(l.in.cells[3:], places) // a record may reach into the next cache line
}

// intern returns the number of a word, or 0 if it is new and there is no room.
func (l *WordList) intern(record []uint64, hash uint32) (number uint32) {
	slots := l.in.slots
	for at := home(hash, len(slots)); ; at = (at + 1) & uint32(len(slots)-1) {
		slot := atomic.LoadUint64(&slots[at])
		if slot == 0 {
			if l.free+len(record) > l.end && !l.takePiece(len(record)) {
				return 0
			}
			copy(l.in.cells[l.free:], record)
			if number = uint32(l.free); atomic.CompareAndSwapUint64(&slots[at], 0, uint64(hash)<<32|uint64(number)) {
				l.free, l.unused, l.firsts = l.free+len(record), l.unused-1, append(l.firsts, number)
				return number
			}
			slot = atomic.LoadUint64(&slots[at])
		}
		if uint32(slot>>32) == hash && l.matches(uint32(slot), record) {
			return uint32(slot)
		}
	}
}

// matches reports whether number is that of the word in record, and if so notes its position.
func (l *WordList) matches(number uint32, record []uint64) bool {
	stored := l.in.cells[number:]
	header := atomic.LoadUint64(&stored[0])
	if (header^record[0])&lengthMask != 0 || !slices.Equal(stored[1:len(record)], record[1:]) {
		return false
	}
	if record[0] <= header { // equal in a batch that has started again
		l.claim(number, record[0])
	}
	return true
}

// claim lowers a word's first position to that in header.
func (l *WordList) claim(number uint32, header uint64) {
	for stored := &l.in.cells[number]; ; {
		if old := atomic.LoadUint64(stored); old < header {
			return
		} else if atomic.CompareAndSwapUint64(stored, old, header) {
			l.firsts = append(l.firsts, number)
			return
		}
	}
}

func (l *WordList) takePiece(least int) bool {
	size := max(least, pieceCells)
	place, ok := l.in.takePiece(size, l.unused)
	if ok {
		l.free, l.end, l.unused = place, place+size, pieceWords
	}
	return ok
}
