package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

const (
	// blockSize is the text of one task: about 100 µs of parsing, in a core's own cache.
	blockSize = 64 << 10
	// headroom lies before a block's text, for the start of a row that the block before has cut.
	headroom = 512
	// A round has a block for each worker at first, and grows while it stays below a quarter of
	// the text so far: to blocksPerWorker, which evens out their loads, and then to blocks of
	// ChunkSize, which makes fewer results to commit.
	blocksPerWorker = 8
	// maxRound bounds the text of a round that gives each worker a large frame.
	maxRound = 256 << 20
)

// Chunk is whole lines or rows.
type Chunk struct {
	Text   []byte
	Offset int64 // the bytes in all earlier chunks
}

// Rounds deals the rest of an input to a team, many chunks at a time. It takes
// three steps, of which only the first is serial and may run beside the parsing of
// the round before:
//
//   - Fetch takes the next blocks from the input: text from a stream, frames that are
//     still compressed, or only their places in a file.
//   - Next reads or decodes the blocks in parallel, and finds the rows in each on the
//     guess that its first line break ends one.
//   - It then checks each guess, and joins the rows that two blocks share.
type Rounds struct {
	// Frugal keeps every round at a block for each worker.
	Frugal bool

	in    *Input
	team  *sched.Team
	limit int
	whole func([]byte) int

	file     io.ReaderAt // nil unless blocks can be read out of order
	fileAt   int64
	frames   *frames        // nil unless the input is compressed in frames
	decoders []frameDecoder // by worker

	blocks  []block
	size    int // of a block of text, and of a chunk
	fetched int // bytes so far
	// The blocks' stored bytes last from Fetch to Next, and their text from one Next to the next.
	storedMemory, textMemory arena.Arena
	packed                   []byte // the frames being cut

	chunks   []Chunk
	offset   int64
	begun    []byte // the text after the last chunk
	searched int    // how much of begun is known to hold no whole row
}

// block is a stretch of the input, cut without regard to its rows.
type block struct {
	kind   blockKind
	stored []byte // its text, or its frames
	fileAt int64
	size   int // at least that of its text

	buffer []byte // headroom, then the text
	head   int    // the length of the first line, or 0
	ends   []int  // of the chunks in the text, if a row ends at head
	err    error  // what follows the text
}

type blockKind int

const (
	textBlock blockKind = iota
	frameBlock
	fileBlock
)

// Rounds takes over the input. limit and whole are as for [Input.Chunk]. Close must follow.
func (in *Input) Rounds(team *sched.Team, limit int, whole func([]byte) int) *Rounds {
	r := &Rounds{in: in, team: team, limit: limit, whole: whole, decoders: make([]frameDecoder, team.Workers())}
	source := in.source
	if steady, ok := source.(Steady); ok {
		source = steady.Reader
	}
	switch source := source.(type) {
	case *frames:
		r.frames, in.ahead, source.unread = source, slices.Concat(in.ahead, source.unread), nil
	case interface {
		io.ReaderAt
		io.Seeker
	}:
		if at, err := source.Seek(0, io.SeekCurrent); err == nil {
			r.file, r.fileAt = source, at
		}
	}
	return r
}

// Close frees the text.
func (r *Rounds) Close() {
	r.storedMemory.Free()
	r.textMemory.Free()
}

// Fetch takes the blocks of the next round. It may run while the last chunks are in use.
func (r *Rounds) Fetch() {
	workers, share := r.team.Workers(), blockSize // a worker's text
	if !r.Frugal {
		share = min(max(r.fetched/4/workers, blockSize), blocksPerWorker*ChunkSize)
	}
	r.storedMemory.Release(arena.Mark{})
	r.blocks, r.size = r.blocks[:0], max(share/blocksPerWorker/blockSize, 1)*blockSize
	for size := 0; size < share/r.size*r.size*workers || !r.Frugal && len(r.blocks) < workers && size < maxRound; {
		r.blocks = slices.Grow(r.blocks, 1)[:len(r.blocks)+1]
		b := &r.blocks[len(r.blocks)-1]
		*b = block{ends: b.ends[:0]}
		if r.fetch(b); b.err != nil {
			return
		}
		size, r.fetched = size+max(b.size, blockSize), r.fetched+b.size
	}
}

func (r *Rounds) fetch(b *block) {
	switch in := r.in; {
	case len(in.ahead) > 0:
		b.stored = in.ahead[:min(len(in.ahead), blockSize)]
		b.size = len(b.stored)
		in.Skip(b.size)
	case in.err != nil:
		b.err = in.err
	case r.file != nil:
		b.kind, b.fileAt, b.size = fileBlock, r.fileAt, r.size
		r.fileAt += int64(r.size)
	case r.frames != nil && r.frames.stream == nil:
		b.kind = frameBlock
		r.packed, b.size = r.frames.next(r.packed)
		b.stored = arena.Take[byte](&r.storedMemory, len(r.packed))
		copy(b.stored, r.packed)
	default:
		b.stored = in.fill(arena.Take[byte](&r.storedMemory, r.size)[:0])
		b.size = len(b.stored)
	}
}

// Next returns the chunks of the blocks that were fetched, valid until its next call,
// and the error that follows them: [io.EOF] at the end. With [ErrLongLine] the last
// chunk is the start of that line.
func (r *Rounds) Next() ([]Chunk, error) {
	r.textMemory.Release(arena.Mark{})
	for i := range r.blocks {
		r.blocks[i].buffer = arena.Take[byte](&r.textMemory, headroom+r.blocks[i].size)
	}
	r.team.Each(len(r.blocks), func(worker, i int) { r.unpack(worker, &r.blocks[i]) })

	r.chunks = r.chunks[:0]
	for i := range r.blocks {
		b := &r.blocks[i]
		if r.join(b); len(r.begun) >= r.limit {
			r.emit(r.begun[:markSize])
			return r.chunks, longLine(r.limit)
		}
		if errors.Is(b.err, io.EOF) && len(r.begun) > 0 {
			r.emit(r.begun)
		}
		if b.err != nil {
			return r.chunks, b.err
		}
	}
	return r.chunks, nil
}

func longLine(limit int) error {
	return fmt.Errorf("%w: the limit is %d MB; is a quote left open, or is this not text?", ErrLongLine, limit>>20)
}

func (r *Rounds) unpack(worker int, b *block) {
	var n int
	var err error
	switch text := b.buffer[headroom:]; {
	case b.kind == fileBlock:
		n, err = r.file.ReadAt(text, b.fileAt)
	case b.kind == frameBlock && len(b.stored) > 0:
		if r.decoders[worker] == nil {
			r.decoders[worker] = r.frames.newDecoder()
		}
		if n, err = r.decoders[worker](text, b.stored); err != nil {
			n = 0
		}
	default:
		n = copy(text, b.stored)
	}
	if err != nil {
		b.err = r.in.explain(err)
	}
	b.buffer = b.buffer[:headroom+n]
	if b.head = bytes.IndexByte(b.buffer[headroom:], '\n') + 1; b.head > 0 {
		b.ends = r.split(b.ends, b.buffer[headroom:], b.head)
	}
}

// split appends the ends of the chunks in text, from a row that starts at at.
func (r *Rounds) split(ends []int, text []byte, at int) []int {
	for size := r.size; ; {
		if length := r.whole(text[at:min(at+size, len(text))]); length > 0 {
			at, size = at+length, r.size
			ends = append(ends, at)
		} else if at+size >= len(text) || size >= r.limit {
			return ends
		} else {
			size *= 2
		}
	}
}

// join emits the rows that end in a block. A row of many blocks is searched for
// its end only each time that its length has doubled, so the time stays linear.
func (r *Rounds) join(b *block) {
	text, before := b.buffer[headroom:], len(r.begun)
	due := before >= 2*r.searched || before+len(text) >= r.limit
	r.begun = append(r.begun, text[:b.head]...)
	switch {
	case !due || b.head == 0 || r.whole(r.begun) < len(r.begun):
		if r.begun = append(r.begun, text[b.head:]...); due {
			r.emitBegun()
		}
		return
	case before <= headroom && len(b.ends) > 0:
		copy(b.buffer[headroom-before:], r.begun[:before])
		r.emit(b.buffer[headroom-before : headroom+b.ends[0]])
		r.begun, r.searched = append(r.begun[:0], r.emitAll(text, b.ends[0], b.ends[1:])...), 0
	default:
		r.emit(r.begun)
		r.begun, r.searched = bytes.Clone(r.emitAll(text, b.head, b.ends)), 0
	}
}

// emitBegun is the serial way, for a block whose guess was wrong or that has no LF.
func (r *Rounds) emitBegun() {
	ends := r.split(nil, r.begun, 0)
	if r.searched = len(r.begun); len(ends) > 0 {
		r.begun, r.searched = bytes.Clone(r.emitAll(r.begun, 0, ends)), 0
	}
}

// emitAll emits the chunks of text from start, and returns what is left.
func (r *Rounds) emitAll(text []byte, start int, ends []int) []byte {
	for _, end := range ends {
		r.emit(text[start:end])
		start = end
	}
	return text[start:]
}

func (r *Rounds) emit(text []byte) {
	r.chunks = append(r.chunks, Chunk{text, r.offset})
	r.offset += int64(len(text))
}
