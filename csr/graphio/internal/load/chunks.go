package load

import (
	"errors"
	"io"
	"slices"

	"github.com/plouvain/plouvain/internal/files/table"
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
	// Parse runs beside other workers, and keeps none of the chunk's text.
	Parse(table.Chunk) Parsed
}

// Parsed is what became of a chunk. It has one of Commit, Prepare and Err.
type Parsed struct {
	Lines int
	// Commit hands the result over: one at a time, and in the order of the file.
	// The parser may have gone on to other chunks.
	Commit func(linesBefore int) error
	// Prepare does what the chunk needs before it is parsed again, while no worker parses.
	Prepare func()
	// Err counts its line from the chunk's start.
	Err error
}

// ParseLines runs the rest of the input, which follows so many lines, through parsers.
func (r *Job) ParseLines(lines int, newParser func() ChunkParser) error {
	return r.parseRounds(r.Input.Rounds(r.Team, table.MaxLine, table.WholeLines), lines, newParser)
}

// ParseRows is ParseLines for a table, whose rows may span lines.
func (r *Job) ParseRows(lines int, dialect table.Dialect, newParser func() ChunkParser) error {
	return r.parseRounds(r.Input.Rounds(r.Team, table.MaxRow, dialect.WholeRows), lines, newParser)
}

// parseRounds parses a round of chunks in parallel and then commits them in order, so
// the first fault in the file is the one reported. No task waits for another.
func (r *Job) parseRounds(rounds *table.Rounds, lines int, newParser func() ChunkParser) error {
	defer rounds.Close()
	rounds.Frugal = r.Visit != nil
	parsers := make([]ChunkParser, r.Team.Workers())
	parse := func(worker int, chunk table.Chunk) Parsed {
		if parsers[worker] == nil {
			parsers[worker] = newParser()
		}
		return parsers[worker].Parse(chunk)
	}
	rounds.Fetch()
	for {
		chunks, ending := rounds.Next()
		fetch, longLine := rounds.Fetch, ""
		if errors.Is(ending, table.ErrLongLine) {
			chunks, longLine = chunks[:len(chunks)-1], string(chunks[len(chunks)-1].Text)
		}
		if ending != nil {
			fetch = func() {}
		} else {
			r.prepareStore()
		}
		for _, parsed := range r.parseRound(chunks, parse, fetch) {
			if parsed.Err != nil {
				return locate(parsed.Err, lines)
			} else if err := parsed.Commit(lines); err != nil {
				return err
			}
			lines += parsed.Lines
		}
		switch {
		case longLine != "":
			return r.Faultf(Line{lines + 1, longLine}, "%v", ending)
		case errors.Is(ending, io.EOF):
			return nil
		case ending != nil:
			return locate(ending, lines)
		}
	}
}

// parseRound parses the chunks while one worker calls fetch, which may decompress.
func (r *Job) parseRound(chunks []table.Chunk, parse func(worker int, chunk table.Chunk) Parsed, fetch func()) []Parsed {
	results := make([]Parsed, len(chunks))
	r.Team.Each(1+len(chunks), func(worker, task int) {
		if task == 0 {
			fetch()
		} else {
			results[task-1] = parse(worker, chunks[task-1])
		}
	})
	for {
		waiting := slices.IndexFunc(results, func(parsed Parsed) bool { return parsed.Prepare != nil })
		if waiting < 0 {
			return results
		}
		results[waiting].Prepare()
		r.Team.Each(len(chunks), func(worker, i int) {
			if results[i].Prepare != nil {
				results[i] = parse(worker, chunks[i])
			}
		})
	}
}

// locate turns a line of a chunk into a line of the file.
func locate(err error, linesBefore int) error {
	if fault := (*table.Error)(nil); errors.As(err, &fault) && fault.Line > 0 {
		fault.Line += linesBefore
	}
	return err
}
