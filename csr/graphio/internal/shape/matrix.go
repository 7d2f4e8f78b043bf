package shape

import (
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/files/table"
)

func isWord(cell string) bool {
	_, truth := TruthValue(cell)
	return !truth && !numeral.IsMissing(cell) && !numeral.IsNumber(cell)
}

// TruthValue reads the TRUE and FALSE of a thresholded matrix as 1 and 0.
func TruthValue(cell string) (value float64, truth bool) {
	if strings.EqualFold(cell, "true") {
		return 1, true
	}
	return 0, strings.EqualFold(cell, "false")
}

// SameName reports whether a column's name is a row's, perhaps as R rewrites it: "a b" as a.b, and 1 as X1 or V1.
func SameName(row, column string) bool {
	if row == column {
		return true
	}
	row, column = lettersAndDigits(row), lettersAndDigits(column)
	return row != "" && (column == row || column == "X"+row || column == "V"+row)
}

// MostlyAmong reports whether more than half of names are among others.
func MostlyAmong(names, others []string) bool {
	known, found := make(map[string]bool, len(others)), 0
	for _, other := range others {
		known[other] = true
	}
	for _, name := range names {
		if known[name] {
			found++
		}
	}
	return 2*found > len(names)
}

// opensWithSize reports whether the first row holds only the size of a square matrix below it, as PHYLIP's does.
func opensWithSize(rows []table.Row, whole bool) bool {
	size, err := strconv.Atoi(rows[0].Fields[0])
	if err != nil || len(rows[0].Fields) > 1 || size < 4 || len(rows) < 2 || len(rows) > size+1 || whole && len(rows) <= size {
		return false
	}
	width := len(rows[1].Fields)
	return (width == size || width == size+1) && !slices.ContainsFunc(rows[1:], func(row table.Row) bool { return len(row.Fields) != width })
}

// frames returns the ways to see the sample as a matrix of numbers, the likeliest first.
func (d *decider) frames() (frames []frame) {
	all, titles, widest := d.guess.Rows, 0, 0
	for _, row := range all {
		widest = max(widest, len(row.Fields))
	}
	for !d.NoHeader && titles < min(table.MaxTitles, len(all)-1) && len(all[titles].Fields) < widest-1 && !table.IsNumber(all[titles].Fields[0]) {
		titles++
	}
	if titles == 0 && !d.NoHeader && opensWithSize(all, d.whole) {
		titles = 1
	}
	rows := all[titles:]
	top, next := rows[0].Fields, rows[min(1, len(rows)-1)].Fields
	left := profile(rows[1:], 0)
	// Numbers are names where they never repeat, while the cells beside them do.
	_, topRepeats := naming.Repeated(top[1:])
	_, nextRepeats := naming.Repeated(next[1:])
	header := !table.IsNumber(top[0]) && (top[0] == "" || left.kind != words) || !topRepeats && nextRepeats && len(top) > 3
	rowNames := top[0] == "" || left.kind == words || left.kind == wholeNumbers && left.neverRepeats() && len(rows) > 4
	for _, header := range []bool{header, !header} {
		if header && d.NoHeader || !header && d.HasHeader {
			continue
		}
		for _, rowNames := range []bool{rowNames, !rowNames} {
			if f := newFrame(all, titles, header, rowNames); f.numeric(d.Separator == table.Blanks) {
				frames = append(frames, f)
			}
		}
	}
	return frames
}

// findMatrix returns the sample as a matrix, and the sign that it is one, or "".
func (d *decider) findMatrix() (frame, string) {
	if !slices.ContainsFunc(d.guess.Rows, func(row table.Row) bool { return len(row.Fields) > 2 }) {
		return frame{}, ""
	}
	frames := d.frames()
	for _, f := range frames {
		if f.rowsNameColumns() {
			if evidence := f.squareEvidence(d.whole); evidence != "" {
				return f, evidence
			}
		}
	}
	if len(frames) == 0 || d.namedHeaderRow() >= 0 {
		return frame{}, ""
	}
	// In a small table, only the likeliest frame may take numbers for names.
	for i, f := range frames {
		numbersAsNames := f.top != nil && table.IsNumber(f.names[0]) && !countsColumns(f.names) || f.rowNames && table.IsNumber(f.rows[0].Fields[0])
		if symmetric, _ := f.symmetry(); i > 0 && numbersAsNames && (!symmetric || f.columns <= 4) {
			continue
		}
		if evidence := f.squareEvidence(d.whole); evidence != "" {
			return f, evidence
		}
	}
	f := frames[0]
	if f.rowNames && f.top == nil && f.columns <= fewRows || len(f.rows) == 3 && f.columns > 4*fewRows && f.top == nil && d.edgeIndexEvidence() != "" {
		return frame{}, "" // edges whose attributes are 0, or an edge index that starts at vertex 0
	}
	return f, f.valueEvidence()
}

// columnOfRowNames returns the column that repeats most of the words on top, beside
// cells that are mostly numbers, or Absent. It shows a matrix that fits no frame.
func (d *decider) columnOfRowNames() int {
	top, body := d.guess.Rows[0].Fields, d.guess.Rows[1:]
	top = top[:min(len(top), inspected)]
	names := slices.DeleteFunc(slices.Clone(top), func(cell string) bool { return !isWord(cell) })
	if len(body) < 3 || len(names) < 3 || len(names) < len(top)-1 {
		return Absent
	}
	numbers, width := 0, 0
	for _, row := range body {
		width = max(width, len(row.Fields))
		for _, cell := range row.Fields[:min(len(row.Fields), inspected)] {
			if table.IsNumber(cell) {
				numbers++
			}
		}
	}
	if 2*numbers <= len(body)*len(top) {
		return Absent
	}
	for column := range width {
		if (column < inspected || column == width-1) && MostlyAmong(names, cellsOf(body, column)) {
			return column
		}
	}
	return Absent
}

// frameAsAsked returns the frame for a table that the user calls a matrix.
func (d *decider) frameAsAsked(kind Kind) frame {
	if f, evidence := d.findMatrix(); evidence != "" {
		return f
	}
	frames := d.frames()
	if at := slices.IndexFunc(frames, func(f frame) bool { return len(f.rows) == f.columns }); at >= 0 && kind == SquareMatrix {
		return frames[at]
	} else if len(frames) > 0 {
		return frames[0]
	}
	// The reader will name the cell that is no number, or the name that repeats.
	rows := d.guess.Rows
	top, last := rows[0].Fields, rows[len(rows)-1].Fields
	return newFrame(rows, 0, d.HasHeader || !d.NoHeader && !table.IsNumber(top[len(top)-1]), !table.IsNumber(last[0]))
}

func (d *decider) planMatrix(kind Kind, f frame) error {
	rows := d.dropTitles(f.titles)
	d.Kind, d.Header, d.RowNames, d.MaxWidth = kind, f.names, f.rowNames, f.columns
	if f.top == nil && f.columns > 3 { // as NumPy's savetxt writes a header
		scanner := table.Scanner{Dialect: d.Dialect, Rest: rows[0].Comment}
		if scanner.Next() && len(scanner.Fields) == f.columns {
			d.Header = scanner.Fields
		}
	}
	if len(f.rows) == 0 || f.columns == 0 {
		return d.refuse(rows[0], "the matrix has names but no cells; is it cut short?")
	}
	var cells []string
	for i := range min(len(f.rows), inspected) {
		cells = append(cells, f.cells(i)[:min(len(f.cells(i)), table.SampleRows)]...)
	}
	d.Mark = d.decimalMark(cells, "weights")
	d.startAt(rows[0], f.top != nil)
	return nil
}
