package graphio

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"

	"github.com/plouvain/plouvain/internal/table"
)

// line is a place in the file. The zero value is the file as a whole.
type line struct {
	number int
	text   string
}

func (r *reading) faultf(at line, format string, arguments ...any) error {
	return r.input.Errorf(at.number, at.text, format, arguments...)
}

// chunkParser is one worker's parser.
type chunkParser interface {
	// parse runs beside other workers. It counts lines, in a fault too, from the chunk's start.
	parse(text []byte) (lines int, err error)
	// commit follows each parse: one at a time, and in the order of the file.
	commit(linesBefore int) error
}

// pipeline reads, parses and commits chunks. Each worker reads one, parses it
// while the next worker reads and decompresses, and waits for its turn to
// commit. So one chunk a worker is all the text in memory, and the first fault
// in the file is the one reported.
type pipeline struct {
	*reading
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

// parseLines runs the rest of the input, which follows so many lines, through parsers.
func (r *reading) parseLines(lines int, newParser func() chunkParser) error {
	return (&pipeline{reading: r, limit: table.MaxLine, whole: table.WholeLines, lines: lines}).run(newParser)
}

func (p *pipeline) run(newParser func() chunkParser) error {
	p.turnEnded.L = &p.turnMutex
	p.team.Each(p.team.Workers(), func(_, _ int) {
		failure := errAbandoned
		defer func() { p.stop(failure) }()
		failure = p.work(newParser())
	})
	return p.err
}

func (p *pipeline) work(parser chunkParser) error {
	var text []byte
	for {
		var turn, lines int
		var err error
		if text, turn, err = p.take(text); errors.Is(err, io.EOF) {
			return nil
		} else if err == nil {
			lines, err = parser.parse(text)
		}
		if !p.await(turn) {
			return nil
		}
		if err != nil {
			return p.locate(err)
		}
		if err := parser.commit(p.lines); err != nil {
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
	text, err = p.input.Chunk(buffer, p.limit, p.whole)
	if errors.Is(err, table.ErrLongLine) {
		err = p.faultf(line{1, string(text[:1<<10])}, "%v", err)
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

// lineReader yields lines one by one, for headers and for formats read serially.
type lineReader struct {
	*reading
	line
	ahead string // shown by the input, not yet consumed
	err   error
}

// next consumes a line and reports whether there was one.
func (l *lineReader) next() bool {
	for size := table.ChunkSize; l.ahead == "" && l.err == nil; size *= 4 {
		var text []byte
		if text, l.err = l.input.Peek(size); len(text) == 0 {
			return false
		}
		if len(text) == size {
			text = text[:table.WholeLines(text)]
		}
		if l.ahead = string(text); l.ahead == "" && size >= table.MaxLine {
			l.err = l.faultf(line{number: l.number + 1}, "%v: the limit is %d MB", table.ErrLongLine, table.MaxLine>>20)
		}
	}
	if l.err != nil {
		return false
	}
	text, rest := table.CutLine(l.ahead)
	l.input.Skip(len(l.ahead) - len(rest))
	l.line, l.ahead = line{l.number + 1, text}, rest
	return true
}

// nextContent is next, past blank lines and those that start with one of marks.
func (l *lineReader) nextContent(marks string) bool {
	for l.next() {
		if isContent(l.text, marks) {
			return true
		}
	}
	return false
}

func isContent(text, marks string) bool {
	text = strings.TrimSpace(text)
	return text != "" && text != "\x1a" && strings.IndexByte(marks, text[0]) < 0
}

// missing returns why a line that had to come did not.
func (l *lineReader) missing(what string) error {
	if l.err != nil {
		return l.err
	}
	return l.faultf(line{}, "the file ends before %s; is it cut short?", what)
}

// errorf returns a fault at the present line.
func (l *lineReader) errorf(format string, arguments ...any) error {
	return l.faultf(l.line, "%s", fmt.Sprintf(format, arguments...))
}
