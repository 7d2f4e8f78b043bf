package table

import (
	"slices"
	"strings"
)

// IsMissing reports whether a cell is empty, or is what R, Python, databases or spreadsheets
// write in place of a value. Case matters, since Na and Nan are names.
func IsMissing(cell string) bool {
	switch cell {
	case "", "NA", "NaN", "nan", "NULL", "null", "None", "N/A", "n/a", "<NA>", `\N`:
		return true
	}
	return IsErrorCell(cell)
}

var errorCells = []string{"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"}

// IsErrorCell reports whether a cell is the result of a spreadsheet's formula that failed.
func IsErrorCell(cell string) bool {
	return strings.HasPrefix(cell, "#") && slices.Contains(errorCells, cell)
}

// MayBeName reports whether a cell that [IsMissing] is also a word. NA stands for Namibia too.
func MayBeName(cell string) bool { return cell != "" && !strings.ContainsAny(cell, `/<\#`) }

// IsAmbiguous reports whether a cell without quotes could be read as a missing value, or as the start of a comment.
func IsAmbiguous(cell []byte) bool {
	return len(cell) <= len("<NA>") && IsMissing(string(cell)) || cell[0] == '#' || cell[0] == '%' || cell[0] == '/'
}

// IsLiteral reports whether a cell of the present row is in quotes, and would be missing without them.
func (s *Scanner) IsLiteral(column int) bool { return slices.Contains(s.literal, column) }

// CellAt returns a row's cell in a column, or "" if the row ends before it.
func CellAt(fields []string, column int) string {
	if column < len(fields) {
		return fields[column]
	}
	return ""
}

// opensWithErrorCell tells a row such as "#N/A,2" from a comment.
func opensWithErrorCell[T string | []byte](line T) bool {
	return slices.ContainsFunc(errorCells, func(cell string) bool { return len(line) >= len(cell) && string(line[:len(cell)]) == cell })
}
