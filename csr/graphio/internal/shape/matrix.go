package shape

import (
	"math"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/table"
)

// frame is one way to see the sample as a matrix: with or without names on top and at the left.
type frame struct {
	titles   int
	top      *table.Row // the names of the columns, or nil
	names    []string   // those names, without the corner
	rows     []table.Row
	rowNames bool
	columns  int
}

// newFrame frames the rows below so many titles.
func newFrame(all []table.Row, titles int, header, rowNames bool) frame {
	f := frame{titles: titles, rows: all[titles:], rowNames: rowNames}
	if header {
		f.top, f.names, f.rows = &f.rows[0], f.rows[0].Fields, f.rows[1:]
	}
	for i := range f.rows {
		f.columns = max(f.columns, len(f.cells(i)))
	}
	if header && rowNames && (len(f.names) != f.columns || f.names[0] == "") { // R leaves the corner out
		f.names = f.names[1:]
	}
	f.columns = max(f.columns, len(f.names))
	return f
}

func (f frame) cells(row int) []string {
	if f.rowNames {
		return f.rows[row].Fields[1:]
	}
	return f.rows[row].Fields
}

// at returns a cell's value, which is 0 where it is missing.
func (f frame) at(row, column int) float64 {
	if cells := f.cells(row); column < len(cells) {
		if value, truth := TruthValue(cells[column]); truth {
			return value
		}
		value, _ := numeral.DecimalMark('.').ParseWeight(cells[column])
		return value
	}
	return 0
}

// inspected is how many rows and columns of a matrix are looked at closely.
const inspected = 100

// numeric reports whether the cells are numbers or missing, and every name is there
// once. It allows for a few damaged cells and a last column of remarks: the reader
// then names them, where otherwise the matrix would pass for an edge table.
func (f frame) numeric(blanks bool) bool {
	if _, repeated := naming.Repeated(f.names); repeated || len(f.rows) == 0 || f.columns == 0 || f.top != nil && len(f.names) != f.columns ||
		f.rowNames && !profile(f.rows, 0).neverRepeats() {
		return false
	}
	spare, judged := min(len(f.rows)/3, f.columns/3, 3), min(f.columns, inspected)
	if f.top != nil && f.columns > 4 {
		judged--
	}
	for i := range min(len(f.rows), inspected) {
		cells := f.cells(i)
		for _, cell := range cells[:min(len(cells), judged)] {
			if isWord(cell) {
				spare--
			}
		}
		if spare < 0 || blanks && len(cells) != f.columns {
			return false
		}
	}
	return true
}

func isWord(cell string) bool {
	_, truth := TruthValue(cell)
	return !truth && !table.IsNumber(cell) && !IsMissing(cell)
}

// TruthValue reads the TRUE and FALSE of a thresholded matrix as 1 and 0.
func TruthValue(cell string) (value float64, truth bool) {
	if strings.EqualFold(cell, "true") {
		return 1, true
	}
	return 0, strings.EqualFold(cell, "false")
}

// IsMissing reports whether a cell of a matrix holds no value, and so no edge.
func IsMissing(cell string) bool {
	return cell == "" || cell == "-" || cell == "." || numeral.IsWeightWord(cell) && !strings.Contains(strings.ToLower(cell), "inf")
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

// rowsNameColumns reports whether the rows have the names of the columns, in any order.
func (f frame) rowsNameColumns() bool {
	if f.top == nil || !f.rowNames || len(f.rows) > f.columns || len(f.top.Fields) > f.columns && table.IsNumber(f.top.Fields[0]) {
		return false
	}
	for i, row := range f.rows[:min(len(f.rows), inspected)] {
		if !SameName(row.Fields[0], f.names[i]) && !slices.Contains(f.names, row.Fields[0]) {
			return false
		}
	}
	return true
}

// symmetry looks at the top left corner.
func (f frame) symmetry() (symmetric, evenDiagonal bool) {
	symmetric, evenDiagonal = true, true
	for i := range min(len(f.rows), f.columns, inspected) {
		evenDiagonal = evenDiagonal && f.at(i, i) == f.at(0, 0)
		for j := range i {
			symmetric = symmetric && load.Alike(f.at(i, j), f.at(j, i))
		}
	}
	return symmetric, evenDiagonal
}

// valueEvidence returns the sign that the first two columns hold values, and
// not the ends of edges, or "".
func (f frame) valueEvidence() string {
	binary, zeroPairs, fractional := true, 0, [2]bool{}
	for i := range f.rows {
		for j := range min(f.columns, 4) {
			value := f.at(i, j)
			if binary = binary && (value == 0 || value == 1); j < 2 && value != math.Trunc(value) {
				fractional[j] = true
			}
		}
		if f.at(i, 0) == 0 && f.at(i, 1) == 0 {
			zeroPairs++
		}
	}
	framed := f.top != nil && f.rowNames
	switch {
	case framed && f.columns > 2 && isWord(f.rows[0].Fields[0]) && MostlyAmong(f.names, cellsOf(f.rows, 0)):
		return "most columns have the name of a row"
	case len(f.rows) < 3 || f.columns < 2 || f.columns == 2 && !framed:
	case binary:
		return "the cells are zeros and ones"
	case f.columns < 4 && !framed:
	case zeroPairs >= 2 && 10*zeroPairs >= len(f.rows):
		return "many cells are 0 or empty"
	case fractional[0] && fractional[1] && f.columns > 2 && (framed && f.top.Fields[0] == "" || f.columns > fewRows):
		return "the cells are fractions"
	case f.top != nil && f.columns > fewRows && (f.rowNames && isWord(f.rows[0].Fields[0]) || f.evenColumns()):
		return "there are many columns, and all hold like numbers"
	}
	return ""
}

// evenColumns reports whether the greatest numbers of the columns are within a factor of a few.
func (f frame) evenColumns() bool {
	greatest := make([]float64, min(f.columns, inspected))
	for i := range min(len(f.rows), inspected) {
		for j := range greatest {
			greatest[j] = max(greatest[j], f.at(i, j))
		}
	}
	return slices.Max(greatest) <= 3*slices.Min(greatest)
}

// squareEvidence returns the sign of a square matrix, or "".
func (f frame) squareEvidence(whole bool) string {
	if len(f.rows) > f.columns || f.columns < 2 {
		return ""
	} else if f.rowsNameColumns() && (f.columns > 2 && (len(f.rows) == f.columns || f.columns > 3 && len(f.rows) > 2) || f.top.Fields[0] == "" && !numeral.IsDigits(f.names[0])) {
		return "the rows have the names of the columns"
	}
	symmetric, evenDiagonal := f.symmetry()
	named := f.top != nil || f.rowNames
	switch {
	case f.columns < 3 || len(f.rows) < 3 || whole && len(f.rows) != f.columns:
	case symmetric && (f.columns > 3 || evenDiagonal && (named || f.at(0, 0) == 0)):
		return "the cells mirror each other across the diagonal"
	case evenDiagonal && f.columns > 3:
		return "every cell of the diagonal is the same"
	case whole && (f.columns > 3*fewRows || f.columns > fewRows && f.evenColumns()):
		return "there are as many rows of numbers as columns"
	}
	return ""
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
	rows := all[titles:]
	top, next := rows[0].Fields, rows[min(1, len(rows)-1)].Fields
	left := profile(rows[1:], 0)
	// Numbers are names where they never repeat, while the cells beside them do.
	_, topRepeats := naming.Repeated(top[1:])
	_, nextRepeats := naming.Repeated(next[1:])
	header := !table.IsNumber(top[0]) && (top[0] == "" || left.kind != words) || !topRepeats && nextRepeats && len(top) > 3
	rowNames := top[0] == "" || left.kind == words || left.kind == wholeNumbers && left.neverRepeats() && len(rows) > 4
	for _, header := range []bool{header, !header} {
		for _, rowNames := range []bool{rowNames, !rowNames} {
			if f := newFrame(all, titles, header, rowNames); !(header && d.NoHeader || !header && d.HasHeader) && f.numeric(d.Separator == table.Blanks) {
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
		if symmetric, _ := f.symmetry(); i > 0 && !(symmetric && f.columns > 4) && (f.top != nil && table.IsNumber(f.names[0]) && !countsColumns(f.names) || f.rowNames && table.IsNumber(f.rows[0].Fields[0])) {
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
	d.chooseMark(cells)
	d.startAt(rows[0], f.top != nil)
	return nil
}
