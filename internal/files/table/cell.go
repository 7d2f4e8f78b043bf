package table

import (
	"bytes"
	"strings"
)

// formulaMarks are the first characters at which a spreadsheet runs a cell.
const formulaMarks = "=+-@\t\r"

// CellStyle says how text is written as a cell that [Scanner] reads back.
type CellStyle struct {
	CSV   bool // or else TSV
	Guard bool // put an apostrophe before a formula
}

// Append appends text as one cell, quoted as in RFC 4180 if it must be or if
// quote says so, and reports whether it got the formula guard. Whether the cell
// would make its row a comment depends on the other rows, so the caller judges that.
func (s CellStyle) Append(dst, text []byte, quote bool) (_ []byte, guarded bool) {
	guarded = s.Guard && IsFormula(text)
	if !guarded && !quote && !s.needsQuotes(text) {
		return append(dst, text...), false
	}
	dst = append(dst, '"')
	if guarded {
		dst = append(dst, '\'')
	}
	for _, b := range text {
		if b == '"' {
			dst = append(dst, '"')
		}
		dst = append(dst, b)
	}
	return append(dst, '"'), guarded
}

// needsQuotes is sparing in TSV, which many programs split without a thought of
// quotes. CSV also quotes the semicolon, at which spreadsheets split in much of
// the world.
func (s CellStyle) needsQuotes(text []byte) bool {
	if len(text) == 0 || text[0] == '"' || len(bytes.TrimSpace(text)) < len(text) || bytes.HasPrefix(text, []byte(byteOrderMark)) {
		return true
	}
	for _, b := range text {
		if b < ' ' || s.CSV && (b == ',' || b == ';' || b == '"') {
			return true
		}
	}
	return false
}

// IsFormula reports whether a spreadsheet would run text. It looks past
// apostrophes, so that taking one off always undoes the guard. A negative
// integer is harmless.
func IsFormula(text []byte) bool {
	if len(text) > 1 && text[0] == '-' {
		return len(bytes.TrimLeft(text[1:], "0123456789")) > 0
	}
	bare := bytes.TrimLeft(text, "'")
	return len(bare) > 0 && strings.IndexByte(formulaMarks, bare[0]) >= 0
}

// unguard drops the apostrophe that keeps a spreadsheet from running a cell as a formula.
func unguard(field string) string {
	if field == "" || field[0] != '\'' {
		return field
	}
	if bare := strings.TrimLeft(field, "'"); bare != "" && strings.IndexByte(formulaMarks, bare[0]) >= 0 {
		return field[1:]
	}
	return field
}
