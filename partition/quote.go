package partition

import (
	"bytes"
	"unicode/utf8"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/table"
)

func (f Format) separator() byte {
	if f == TSV {
		return '\t'
	}
	return ','
}

// appendText appends a name or label as one field, and reports whether it got
// the formula guard.
func (l *rowLayout) appendText(dst, text []byte) (_ []byte, guarded bool) {
	if l.Format == JSON {
		return appendJSONString(dst, text), false
	}
	guarded = l.Format == CSV && !l.NoFormulaGuard && looksLikeFormula(text)
	if !guarded && !needsQuotes(text, l.Format) && !l.passesForComment(text) {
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
func needsQuotes(text []byte, format Format) bool {
	if len(text) == 0 || text[0] == '"' || len(bytes.TrimSpace(text)) < len(text) {
		return true
	}
	for _, b := range text {
		if b < ' ' || format == CSV && (b == ',' || b == ';' || b == '"') {
			return true
		}
	}
	return false
}

// passesForComment reports whether a row that starts with text would be skipped
// on reading. Among other text, a name such as #tag is safe in TSV.
func (l *rowLayout) passesForComment(text []byte) bool {
	if text[0] != '#' && text[0] != '%' {
		return bytes.HasPrefix(text, []byte("// "))
	}
	return l.Format == CSV || !table.IsTag(string(text[:min(2, len(text))])) || l.hasNumberedVertex()
}

func hasNumberedVertex(g *csr.Graph) bool {
	var name []byte
	for v := range g.Vertices() {
		if name = g.AppendName(name[:0], v); len(name) > 0 && name[0] <= '9' && name[0] >= '+' && table.IsNumber(string(name)) {
			return true
		}
	}
	return false
}

// looksLikeFormula reports whether a spreadsheet would run text. It looks past
// apostrophes, so that taking one off always undoes the guard.
func looksLikeFormula(text []byte) bool {
	bare := bytes.TrimLeft(text, "'")
	if len(bare) == 0 {
		return false
	}
	switch bare[0] {
	case '-':
		isInteger := text[0] == '-' && len(text) > 1 && len(bytes.TrimLeft(text[1:], "0123456789")) == 0
		return !isInteger
	case '=', '+', '@', '\t', '\r':
		return true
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
