package workbook

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/plouvain/plouvain/internal/files/table"
)

// The size of a sheet in Excel.
const (
	maxRows    = 1 << 20
	maxColumns = 1 << 14
)

// Text yields a sheet with a line for each row, empty ones included, so that
// line numbers are row numbers. Cells have their stored values, without formatting.
type Text struct {
	rows   rowReader
	margin int
	lines  int
	text   []byte
}

// Text starts to read a sheet. Close must follow.
func (b *Book) Text(sheet Sheet) (*Text, error) {
	s, err := b.open(sheet.member)
	if err != nil {
		return nil, damaged(err)
	}
	return &Text{rows: rowReader{book: b, scanner: s}, margin: sheet.margin}, nil
}

// Next returns the next lines, which the following call overwrites, or [io.EOF].
func (t *Text) Next() ([]byte, error) {
	if more, err := t.rows.next(); err != nil {
		return nil, damaged(err)
	} else if !more {
		return nil, io.EOF
	}
	for t.text = t.text[:0]; t.lines < t.rows.number-1; t.lines++ {
		t.text = append(t.text, '\n')
	}
	row := t.rows.text
	if len(row) > 0 && len(row)-len(bytes.TrimLeft(row, "\t")) < t.margin {
		return nil, fmt.Errorf("row %d has a cell to the left of the table; move or delete it", t.rows.number)
	}
	t.text, t.lines = append(append(t.text, row[min(t.margin, len(row)):]...), '\n'), t.lines+1
	return t.text, nil
}

// Close frees the decompressor.
func (t *Text) Close() { _ = t.rows.member.Close() } // it was only read

// rowReader reads the rows of a sheet.
type rowReader struct {
	*scanner
	book   *Book
	number int    // of the present row, from 1
	text   []byte // its cells up to the last that is filled, with tabs between them
	cell   []byte
}

func (r *rowReader) next() (more bool, err error) {
	attributes, err := r.seek("row", "sheetData")
	if errors.Is(err, errClosed) {
		return false, r.drain()
	} else if err != nil {
		return false, err
	}
	number := r.number + 1
	if stated := attribute(attributes, "r"); stated != "" {
		number, _ = strconv.Atoi(stated) // 0 is refused too
	}
	if number <= r.number || number > maxRows {
		return false, fmt.Errorf("row %d follows row %d; the limit is %d", number, r.number, maxRows)
	}
	r.number = number
	return true, r.readCells()
}

func (r *rowReader) readCells() error {
	r.text = r.text[:0]
	for column, tabs := 0, 0; ; column++ {
		attributes, err := r.seek("c", "row")
		if errors.Is(err, errClosed) {
			return nil
		} else if err != nil {
			return err
		}
		stated := column
		if reference := attribute(attributes, "r"); reference != "" {
			stated = columnOf(reference)
		}
		if stated < column || stated >= maxColumns {
			return fmt.Errorf("row %d has a cell out of place", r.number)
		}
		column = stated
		value, err := r.value(attribute(attributes, "t"))
		if err != nil {
			return err
		}
		for ; tabs < column && len(value) > 0; tabs++ {
			r.text = append(r.text, '\t')
		}
		if r.text = table.AppendTSV(r.text, value); len(r.text) > table.MaxRow {
			return fmt.Errorf("row %d is past the limit of %d MiB", r.number, table.MaxRow>>20)
		}
	}
}

// value reads the present cell, whose type is kind. Blanks around it are dropped, as in CSV.
func (r *rowReader) value(kind string) (_ []byte, err error) {
	if r.cell, err = r.appendContent(r.cell[:0], "c"); err != nil || len(r.cell) == 0 {
		return nil, err
	}
	switch kind {
	case "s":
		i, err := strconv.Atoi(string(r.cell))
		if err != nil || i < 0 || i >= len(r.book.ends)-1 {
			return nil, fmt.Errorf("row %d refers to a string that is not there", r.number)
		}
		return bytes.TrimSpace(r.book.shared[r.book.ends[i]:r.book.ends[i+1]]), nil
	case "b":
		return strconv.AppendBool(r.cell[:0], r.cell[0] != '0'), nil
	}
	return bytes.TrimSpace(r.cell), nil
}

// columnOf returns the column, from 0, of a reference such as AB12.
func columnOf(reference string) int {
	column := 0
	for _, letter := range reference {
		if letter < 'A' || letter > 'Z' || column > maxColumns {
			break
		}
		column = 26*column + int(letter-'A') + 1
	}
	return column - 1
}
