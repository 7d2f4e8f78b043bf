package records

import (
	"bytes"
	"sync"
	"unicode/utf8"

	"github.com/plouvain/plouvain/internal/files/table"
)

// Quoter writes text as the cells of one table in TSV, CSV or JSON.
type Quoter struct {
	Options
	startsWithNumber func() bool // reports whether any row starts with a number
}

// NewQuoter returns the quoter of a table whose rows start with the column first.
func NewQuoter(first Column, options Options) *Quoter {
	return &Quoter{options, sync.OnceValue(first.holdsNumber)}
}

// Separator returns what stands between two cells.
func (q *Quoter) Separator() byte {
	if q.Format == TSV {
		return '\t'
	}
	return ','
}

// isPlain reports whether a name is only digits, ASCII letters and the like, and so stands in TSV and CSV as it is.
func isPlain(name []byte) bool {
	for _, c := range name {
		if c-'0' > 9 && c-'A' > 'z'-'A' {
			return false
		}
	}
	return len(name) > 0
}

// Append appends a name or label as one field, and reports whether it got
// the formula guard.
func (q *Quoter) Append(dst, text []byte) (_ []byte, guarded bool) {
	if q.Format == JSON {
		return appendJSONString(dst, text), false
	}
	style := table.CellStyle{CSV: q.Format == CSV, Guard: q.Format == CSV && !q.NoFormulaGuard}
	return style.Append(dst, text, q.QuoteAmbiguous && table.IsAmbiguous(text) || len(text) > 0 && q.passesForComment(text))
}

// passesForComment reports whether a row that starts with text would be skipped
// on reading. Among other text, a name such as #tag is safe in TSV.
func (q *Quoter) passesForComment(text []byte) bool {
	if text[0] != '#' && text[0] != '%' {
		return bytes.HasPrefix(text, []byte("// "))
	}
	return q.Format == CSV || !table.IsTag(string(text[:min(2, len(text))])) || q.startsWithNumber()
}

func (c Column) holdsNumber() bool {
	var text []byte
	for i := range c.count {
		text = c.appendText(text[:0], i)
		if len(text) > 0 && text[0] <= '9' && text[0] >= '+' && table.IsNumber(string(text)) {
			return true
		}
	}
	return c.appendText == nil
}

// appendJSONString is here because encoding/json allocates for every string.
func appendJSONString(dst, text []byte) []byte {
	const hex = "0123456789abcdef"
	dst = append(dst, '"')
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		switch {
		case r == '"' || r == '\\':
			dst = append(dst, '\\', byte(r))
		case r < ' ':
			dst = append(dst, '\\', 'u', '0', '0', hex[r>>4], hex[r&15])
		default:
			dst = utf8.AppendRune(dst, r)
		}
		text = text[size:]
	}
	return append(dst, '"')
}
