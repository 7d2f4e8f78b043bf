package workbook

import (
	"bytes"
	"cmp"
	"encoding/xml"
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
// line numbers are row numbers. Cells have their stored values, without formatting,
// but a date is spelled as in ISO 8601. An error and a formula without a result are missing values.
type Text struct {
	// Uncalculated is the first cell so far, such as D2, whose formula has no result, or "".
	Uncalculated string

	rows   rowReader
	margin int
	lines  int
	text   []byte
}

// Text starts to read a sheet. Close must follow.
func (b *Book) Text(sheet Sheet) (*Text, error) {
	merged, err := b.findMerged(sheet.member)
	if err != nil {
		return nil, damaged(err)
	}
	s, err := b.open(sheet.member)
	if err != nil {
		return nil, damaged(err)
	}
	return &Text{rows: rowReader{book: b, scanner: s, merged: merged}, margin: sheet.margin}, nil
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
	t.Uncalculated = t.rows.uncalculated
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
	ends   []int        // of each column in text
	merged *mergedCells // nil if there are none

	uncalculated string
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
	err = r.readCells()
	if err == nil && r.merged != nil && len(r.text) > 0 {
		r.text, err = r.merged.fill(r.number, r.text, r.ends)
	}
	return true, err
}

func (r *rowReader) readCells() error {
	r.text, r.ends = r.text[:0], r.ends[:0]
	for column := 0; ; column++ {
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
		value, err := r.value(attributes, column)
		if err != nil {
			return err
		}
		if len(value) == 0 {
			continue
		}
		for len(r.ends) <= column {
			if len(r.ends) > 0 {
				r.text = append(r.text, '\t')
			}
			r.ends = append(r.ends, len(r.text))
		}
		r.text = appendCell(r.text, value)
		r.ends[column] = len(r.text)
		if len(r.text) > table.MaxRow {
			return longRow(r.number)
		}
	}
}

func longRow(number int) error {
	return fmt.Errorf("row %d is past the limit of %d MiB", number, table.MaxRow>>20)
}

// appendCell leaves the spellings of missing values bare, as the sheet's export to CSV does.
func appendCell(dst, value []byte) []byte {
	if len(value) <= len("#VALUE!") && table.IsMissing(string(value)) {
		return append(dst, value...)
	}
	return table.AppendTSV(dst, value)
}

const notAvailable = "#N/A"

// value reads the present cell. Blanks around it are dropped, as in CSV.
func (r *rowReader) value(attributes []xml.Attr, column int) (_ []byte, err error) {
	r.cell, err = r.appendContent(r.cell[:0], "c")
	kind := attribute(attributes, "t")
	if err == nil && len(r.cell) == 0 && r.hasFormula && kind != "str" { // whose result may be the empty string
		r.uncalculated = cmp.Or(r.uncalculated, columnName(column)+strconv.Itoa(r.number))
		return []byte(notAvailable), nil
	}
	if err != nil || len(r.cell) == 0 {
		return nil, err
	}
	switch kind {
	case "", "n":
		return r.book.asDate(bytes.TrimSpace(r.cell), attribute(attributes, "s")), nil
	case "e":
		if !table.IsErrorCell(string(r.cell)) { // one of the rarer ones, such as #SPILL!
			return []byte(notAvailable), nil
		}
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

// columnName returns the letters of a column, counted from 0.
func columnName(column int) string {
	if column < 26 {
		return string(rune('A' + column))
	}
	return columnName(column/26-1) + columnName(column%26)
}
