package table

import (
	"context"
	"errors"
	"io"
)

// Reader yields the rows of a table one by one, from below its titles. Whether
// the first row is a header is for the caller to say.
type Reader struct {
	// Sample holds the first rows below the titles, if the table's form was guessed.
	Sample []Row

	input   *Input
	scanner Scanner
	buffer  []byte
	notes   []string
}

// NewReader guesses the table's form. isHeader, which may be nil, recognises
// the caller's column names: they settle the separator, and rows above them are
// titles. Close must follow; it leaves r open.
func NewReader(ctx context.Context, r io.Reader, name string, isHeader func(fields []string) bool) (*Reader, error) {
	input, err := NewInput(ctx, r, name)
	if err != nil {
		return nil, err
	}
	sample, _, err := input.Sample()
	if err != nil {
		input.Close()
		return nil, err
	}
	guess := Sniff(sample, isHeader)
	reader := &Reader{input: input, scanner: Scanner{Dialect: guess.Dialect}}
	titles := guess.Titles()
	for i, row := range guess.Rows[:min(len(guess.Rows), MaxTitles)] {
		if isHeader != nil && isHeader(row.Fields) {
			titles = i
			break
		}
	}
	if titles > 0 {
		reader.notes = append(reader.notes, TitleNote(guess.Rows[:titles]))
	}
	if len(guess.Rows) > 0 {
		reader.Sample = guess.Rows[titles:]
		input.Skip(guess.Rows[titles].Start)
		reader.scanner.Lines = guess.Rows[titles].Line - 1
	}
	return reader, nil
}

// Rows returns a reader of every row of the input, in a dialect that is known.
func (in *Input) Rows(dialect Dialect) *Reader {
	return &Reader{input: in, scanner: Scanner{Dialect: dialect}}
}

// Next returns the next row, or [io.EOF]. The slice is reused by the next call.
// Its strings stay valid, but one that is kept holds on to a chunk of the file.
func (r *Reader) Next() (fields []string, err error) {
	for !r.scanner.Next() {
		if r.scanner.Err != nil {
			return nil, r.Errorf("%v", r.scanner.Err)
		}
		r.buffer, err = r.input.Chunk(r.buffer, MaxRow, r.scanner.WholeRows)
		if errors.Is(err, ErrLongLine) {
			return nil, r.input.Errorf(r.scanner.Lines+1, string(r.buffer[:markSize]), "%v", err)
		} else if err != nil {
			return nil, err
		}
		r.scanner.Rest = string(r.buffer)
	}
	return r.scanner.Fields, nil
}

// Line returns the line on which the last row began.
func (r *Reader) Line() int { return r.scanner.Line }

// Text returns the last row as it stands in the file.
func (r *Reader) Text() string { return r.scanner.Text }

// IsLiteral is [Scanner.IsLiteral] for the last row.
func (r *Reader) IsLiteral(column int) bool { return r.scanner.IsLiteral(column) }

// Errorf returns an [Error] that names the file and shows the last row.
func (r *Reader) Errorf(format string, arguments ...any) error {
	return r.input.Errorf(r.scanner.Line, r.scanner.Text, format, arguments...)
}

// Notes returns the guesses made so far that the user should hear of.
func (r *Reader) Notes() []string {
	if r.scanner.Legacy {
		return append(r.notes[:len(r.notes):len(r.notes)], LegacyNote)
	}
	return r.notes
}

// Close frees the decompressor.
func (r *Reader) Close() { r.input.Close() }
