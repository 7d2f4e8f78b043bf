package load

import (
	"errors"
	"io"
	"sync"

	"github.com/plouvain/plouvain/internal/table"
)

// Line is a place in the file. The zero value is the file as a whole.
type Line struct {
	Number int
	Text   string
}

// Faultf returns a fault at a place in the file.
func (r *Job) Faultf(at Line, format string, arguments ...any) error {
	return r.Input.Errorf(at.Number, at.Text, format, arguments...)
}

// ChunkParser is one worker's parser.
type ChunkParser interface {
	// Parse runs beside other workers. It counts lines, in a fault too, from the chunk's start.
	Parse(text []byte) (lines int, err error)
	// Commit follows each parse: one at a time, and in the order of the file.
	Commit(linesBefore int) error
}

// pipeline reads, parses and commits chunks. Each worker reads one, parses it
// while the next worker reads and decompresses, and waits for its turn to
// commit. So one chunk a worker is all the text in memory, and the first fault
// in the file is the one reported.
type pipeline struct {
	*Job
	limit int
	whole func([]byte) int

	readMutex sync.Mutex
	taken     int
	drained   bool

	turnMutex sync.Mutex
	turnEnded sync.Cond
	committed int
	lines     int
	err       error
}

// errAbandoned frees the workers that wait for one that has panicked.
var errAbandoned = errors.New("a worker failed")

// ParseLines runs the rest of the input, which follows so many lines, through parsers.
func (r *Job) ParseLines(lines int, newParser func() ChunkParser) error {
	return (&pipeline{Job: r, limit: table.MaxLine, whole: table.WholeLines, lines: lines}).run(newParser)
}

// ParseRows is ParseLines for a table, whose rows may span lines.
func (r *Job) ParseRows(lines int, dialect table.Dialect, newParser func() ChunkParser) error {
	return (&pipeline{Job: r, limit: table.MaxRow, whole: dialect.WholeRows, lines: lines}).run(newParser)
}

func (p *pipeline) run(newParser func() ChunkParser) error {
	p.turnEnded.L = &p.turnMutex
	p.Team.Each(p.Team.Workers(), func(_, _ int) {
		failure := errAbandoned
		defer func() { p.stop(failure) }()
		failure = p.work(newParser())
	})
	return p.err
}

func (p *pipeline) work(parser ChunkParser) error {
	var text []byte
	for {
		var turn, lines int
		var err error
		if text, turn, err = p.take(text); errors.Is(err, io.EOF) {
			return nil
		} else if err == nil {
			lines, err = parser.Parse(text)
		}
		if !p.await(turn) {
			return nil
		}
		if err != nil {
			return p.locate(err)
		}
		if err := parser.Commit(p.lines); err != nil {
			return err
		}
		p.pass(lines)
	}
}

func (p *pipeline) take(buffer []byte) (text []byte, turn int, err error) {
	p.readMutex.Lock()
	defer p.readMutex.Unlock()
	if p.drained {
		return nil, 0, io.EOF
	}
	text, err = p.Input.Chunk(buffer, p.limit, p.whole)
	if errors.Is(err, table.ErrLongLine) {
		err = p.Faultf(Line{1, string(text[:1<<10])}, "%v", err)
	}
	p.drained = err != nil
	p.taken++
	return text, p.taken - 1, err
}

// await reports whether the turn has come, as it does unless a worker has failed.
func (p *pipeline) await(turn int) bool {
	p.turnMutex.Lock()
	defer p.turnMutex.Unlock()
	for p.committed != turn && p.err == nil {
		p.turnEnded.Wait()
	}
	return p.err == nil
}

func (p *pipeline) pass(lines int) {
	p.turnMutex.Lock()
	defer p.turnMutex.Unlock()
	p.committed++
	p.lines += lines
	p.turnEnded.Broadcast()
}

func (p *pipeline) stop(err error) {
	p.turnMutex.Lock()
	defer p.turnMutex.Unlock()
	if p.err == nil {
		p.err = err
	}
	p.turnEnded.Broadcast()
}

// locate turns a line of the chunk into a line of the file.
func (p *pipeline) locate(err error) error {
	if fault := (*table.Error)(nil); errors.As(err, &fault) && fault.Line > 0 {
		fault.Line += p.lines
	}
	return err
}
