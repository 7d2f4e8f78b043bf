package partition

import (
	"bytes"
	"unicode/utf8"
)

func (f Format) separator() byte {
	if f == TSV {
		return '\t'
	}
	return ','
}

// appendText appends a name or label as one field, and reports whether it got
// the formula guard.
func (o WriteOptions) appendText(dst, text []byte) (_ []byte, guarded bool) {
	if o.Format == JSON {
		return appendJSONString(dst, text), false
	}
	guarded = o.Format == CSV && !o.NoFormulaGuard && looksLikeFormula(text)
	if !guarded && !needsQuotes(text, o.Format) {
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
	if len(text) == 0 || text[0] == '"' || text[0] == ' ' || text[len(text)-1] == ' ' {
		return true
	}
	for _, b := range text {
		if b < ' ' || format == CSV && (b == ',' || b == ';' || b == '"') {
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
		isInteger := len(bare) > 1 && len(bytes.TrimLeft(bare[1:], "0123456789")) == 0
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
