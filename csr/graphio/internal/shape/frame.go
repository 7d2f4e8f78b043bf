package shape

import (
	"math"
	"slices"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/files/table"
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
