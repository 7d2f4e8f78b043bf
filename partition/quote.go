package partition

import (
	"bytes"
	"unicode/utf8"

	"github.com/plouvain/plouvain/internal/files/table"
)

func (f Format) separator() byte {
	if f == TSV {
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

// appendText appends a name or label as one field, and reports whether it got
// the formula guard.
func (l *rowLayout) appendText(dst, text []byte) (_ []byte, guarded bool) {
	if l.Format == JSON {
		return appendJSONString(dst, text), false
	}
	style := table.CellStyle{CSV: l.Format == CSV, Guard: l.Format == CSV && !l.NoFormulaGuard}
	return style.Append(dst, text, len(text) > 0 && l.passesForComment(text))
}

// passesForComment reports whether a row that starts with text would be skipped
// on reading. Among other text, a name such as #tag is safe in TSV.
func (l *rowLayout) passesForComment(text []byte) bool {
	if text[0] != '#' && text[0] != '%' {
		return bytes.HasPrefix(text, []byte("// "))
	}
	return l.Format == CSV || !table.IsTag(string(text[:min(2, len(text))])) || l.hasNumberedVertex()
}

func hasNumberedVertex(g nameSource) bool {
	var name []byte
	for v := range g.Vertices() {
		if name = g.AppendName(name[:0], v); len(name) > 0 && name[0] <= '9' && name[0] >= '+' && table.IsNumber(string(name)) {
			return true
		}
	}
	return false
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
