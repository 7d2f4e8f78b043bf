package parquetfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/sched"
)

const (
	// batchValues is how many values are turned into text at a time, within the cache.
	batchValues = 1 << 12
	// aheadBytes is the most text that a worker decodes ahead: a usual row group whole.
	aheadBytes = 64 << 20
)

// Source is the bytes of one file.
type Source struct {
	Bytes *io.SectionReader
	Close func()
	// Keys are those of the key=value folders that the file lies in.
	Keys []Key
}

// Key is a column that has one value in a whole file. An empty value is null.
type Key struct{ Name, Value string }

// Parts is the files of one table, which are opened one after another.
type Parts struct {
	Count int
	Open  func(part int) (Source, error)
	// Claim is told the least that a part unpacks to, before any of it is decoded, and may refuse.
	Claim func(bytes int64) error
}

// Text yields a table as a header and tab-separated rows. It decodes a row group
// on each worker, and hands them out in order.
type Text struct {
	// Notes says what was left out.
	Notes []string
	// Rows is the number of rows of each part that has been opened.
	Rows []int64
	// Failed is the part that an error is about.
	Failed int

	ctx     context.Context
	workers int
	parts   Parts
	names   []string

	newest  *file       // the last part opened, until its row groups are all in window
	started int         // how many of its row groups have entered window
	window  []*rowGroup // being decoded; the first is handed out next
	spare   [][]byte
}

// NewText opens nothing yet. Close must follow.
func NewText(ctx context.Context, parts Parts, workers int) *Text {
	return &Text{ctx: ctx, parts: parts, workers: sched.Workers(workers)}
}

// Next returns the next lines, which the following call may overwrite, or [io.EOF].
func (t *Text) Next() ([]byte, error) {
	if t.names == nil {
		if err := t.openPart(); err != nil {
			return nil, err
		}
		var header []byte
		for _, name := range t.names {
			header = append(table.AppendTSV(header, []byte(name)), '\t')
		}
		header[len(header)-1] = '\n'
		return header, nil
	}
	for {
		if err := t.fillWindow(); err != nil {
			return nil, err
		}
		if len(t.window) == 0 {
			return nil, io.EOF
		}
		switch head := t.window[0]; {
		case head.err != nil:
			t.Failed = head.part
			return nil, head.err
		case len(head.text) > 0:
			text := head.text
			head.text = text[:0]
			return text, nil
		case head.left == 0:
			head.close()
			t.window, t.spare = t.window[1:], append(t.spare, head.text)
		default:
			if err := t.decode(); err != nil {
				return nil, err
			}
		}
	}
}

func (t *Text) openPart() error {
	t.Failed = len(t.Rows)
	source, err := t.parts.Open(len(t.Rows))
	if err != nil {
		return err
	}
	f, err := open(source)
	if err != nil {
		source.Close()
		return err
	}
	t.newest, t.started, t.Rows = f, 0, append(t.Rows, f.NumRows())
	if t.names == nil {
		t.names = f.names()
		if f.nested != nil {
			t.Notes = append(t.Notes, fmt.Sprintf("columns of lists or structs were left out: %s", strings.Join(f.nested, ", ")))
		}
	}
	return errors.Join(t.parts.Claim(f.size), f.arrange(t.names))
}

// fillWindow gives each worker a row group, while there are any.
func (t *Text) fillWindow() error {
	for len(t.window) < t.workers {
		switch {
		case t.newest == nil && len(t.Rows) == t.parts.Count:
			return nil
		case t.newest == nil:
			if err := t.openPart(); err != nil {
				return err
			}
		case len(t.newest.RowGroups()) == 0:
			t.newest.Close()
			t.newest = nil
		default:
			group := &rowGroup{file: t.newest, part: len(t.Rows) - 1, index: t.started, left: t.newest.RowGroups()[t.started].NumRows()}
			if last := len(t.spare) - 1; last >= 0 {
				group.text, t.spare = t.spare[last], t.spare[:last]
			}
			t.window = append(t.window, group)
			t.started++
			if t.started == len(t.newest.RowGroups()) {
				group.closesFile, t.newest = true, nil
			}
		}
	}
	return nil
}

// decode advances every row group that has room for more text. If there is only one, it decodes
// just a chunk, since long steps serve only to keep several workers busy.
func (t *Text) decode() error {
	due := slices.DeleteFunc(slices.Clone(t.window), func(g *rowGroup) bool { return g.left == 0 || g.err != nil || len(g.text) >= aheadBytes })
	goal := aheadBytes
	if len(due) == 1 {
		goal = table.ChunkSize
	}
	return sched.Run(t.ctx, len(due), func(team *sched.Team) error {
		team.Each(len(due), func(_, i int) {
			for g := due[i]; g.left > 0 && g.err == nil && len(g.text) < goal; team.Check() {
				g.err = g.appendRows()
			}
		})
		return nil
	})
}

// Close closes the parts that are open.
func (t *Text) Close() {
	for _, group := range t.window {
		group.close()
	}
	if t.newest != nil {
		t.newest.Close()
	}
	t.window, t.newest = nil, nil
}

// rowGroup is a row group on its way to text.
type rowGroup struct {
	file        *file
	part, index int
	closesFile  bool

	columns []*column
	left    int64 // rows not yet decoded
	text    []byte
	err     error
}

// appendRows decodes a batch of rows.
func (g *rowGroup) appendRows() (err error) {
	defer guard(&err)
	for _, field := range g.file.fields[len(g.columns):] {
		g.columns = append(g.columns, g.file.openColumn(field, g.index))
	}
	rows, text := min(g.left, int64(batchValues/len(g.columns)+1)), g.text
	for range rows {
		for _, c := range g.columns {
			cell, err := c.next()
			if err != nil {
				return err
			}
			text = append(append(text, cell...), '\t')
			if len(text) > aheadBytes+table.MaxLine {
				return fmt.Errorf("the cells of the column %s are far too long for a graph; leave it out", table.Quote(c.name))
			}
		}
		text[len(text)-1] = '\n'
	}
	g.text, g.left = text, g.left-rows
	return nil
}

func (g *rowGroup) close() {
	if g.closesFile {
		g.file.Close()
	}
}
