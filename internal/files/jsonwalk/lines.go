package jsonwalk

import (
	"bytes"
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/internal/files/table"
)

// IsLines reports whether a text opens with a line that is one JSON object, and goes on with another object.
func IsLines(sample string) bool {
	first, rest := table.CutLine(strings.TrimSpace(sample))
	return strings.HasPrefix(first, `{`) && strings.HasPrefix(strings.TrimSpace(rest), "{") && check([]byte(first)) == nil &&
		!edgeList.MatchString(first)
}

// edgeList marks an object as a whole graph, and no row.
var edgeList = regexp.MustCompile(`"(links|edges)"\s*:\s*\[\s*\{`)

// Lines yields JSON Lines as a tab-separated table, with a header and then a line for each line.
// The columns are the keys of the first chunk; those of inner objects are named outer.inner.
// A null, a list and an absent key are empty cells.
type Lines struct {
	// Late is the first key that was left out because the first chunk lacks it, or "".
	Late string

	ctx     context.Context
	input   *table.Input
	columns map[string]int
	header  []byte
	fixed   bool // the header has been handed out
	lines   int

	chunk, text []byte
	cells       [][]byte
}

// maxKeys is the most columns, as in Parquet and in a sheet.
const maxKeys = 1 << 14

// NewLines reads nothing yet.
func NewLines(ctx context.Context, input *table.Input) *Lines {
	return &Lines{ctx: ctx, input: input, columns: map[string]int{}}
}

// Next returns the next lines, which the following call overwrites, or [io.EOF].
func (l *Lines) Next() (_ []byte, err error) {
	l.chunk, err = l.input.Chunk(l.chunk, table.MaxRow, table.WholeLines)
	if errors.Is(err, table.ErrLongLine) {
		return nil, l.input.Errorf(0, "", "line %d: %v", l.lines+1, err)
	} else if err != nil {
		return nil, err
	}
	if !l.fixed {
		if err := l.convert(); err != nil { // which finds the columns
			return nil, err
		}
		l.fixed, l.lines = true, 0
		l.header = append(bytes.TrimSuffix(l.header, []byte{'\t'}), '\n')
		err = l.convert()
		return slices.Concat(l.header, l.text), err
	}
	err = l.convert()
	return l.text, err
}

// convert turns the chunk into text.
func (l *Lines) convert() error {
	l.text = l.text[:0]
	for rest := l.chunk; len(rest) > 0; {
		var line []byte
		line, rest = table.CutLine(rest)
		l.lines++
		if len(bytes.TrimSpace(line)) > 0 {
			if err := l.appendRow(line); err != nil {
				// The number is not in Line, which the table's reader takes as counted from its chunk.
				return l.input.Errorf(0, "", "line %d is not one JSON object: %v", l.lines, err)
			}
		}
		l.text = append(l.text, '\n')
		if len(l.text) > table.MaxLine { // each row has a cell for every key
			return l.input.Errorf(0, "", "the lines have %d keys, and few in common; give each edge the same keys", len(l.cells))
		}
	}
	return l.ctx.Err()
}

func (l *Lines) appendRow(line []byte) error {
	if err := check(line); err != nil {
		return err
	}
	w := Walker{ctx: l.ctx, rest: string(line)}
	if !w.Enter('{') {
		return errors.New(`write each row as {"source": ..., "target": ...}`)
	}
	l.readObject(&w, "")
	for i, cell := range l.cells {
		if i > 0 {
			l.text = append(l.text, '\t')
		}
		l.text, l.cells[i] = append(l.text, cell...), cell[:0]
	}
	return nil
}

func (l *Lines) readObject(w *Walker, prefix string) {
	for w.More() {
		key := prefix + w.Scalar()
		switch kind := w.Peek(); kind {
		case '{':
			w.Enter('{')
			l.readObject(w, key+".")
		case '[':
			w.Skip()
		case '"':
			l.set(key, w.Scalar(), true)
		default:
			l.set(key, w.Scalar(), false)
		}
	}
}

func (l *Lines) set(key, value string, isString bool) {
	column, known := l.columns[key]
	switch {
	case known:
	case l.fixed || len(l.cells) == maxKeys:
		if l.Late == "" && value != "" {
			l.Late = key
		}
		return
	default:
		column = len(l.cells)
		l.columns[key], l.cells = column, append(l.cells, nil)
		l.header = append(table.AppendTSV(l.header, []byte(key)), '\t')
	}
	if isString {
		l.cells[column] = table.AppendTSV(l.cells[column][:0], []byte(value))
	} else {
		l.cells[column] = append(l.cells[column][:0], value...)
	}
}
