package table

import (
	"bytes"
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Blanks is the separator that stands for any run of spaces and tabs.
const Blanks = ' '

// Dialect says how a table is written.
type Dialect struct {
	Separator byte
	// TagWidth, if not 0, makes a line such as "#tag other" a row instead of a
	// comment when it has that many fields, or between separators up to that many.
	TagWidth int
	// Tuples keeps a cell such as (0, 1) whole.
	Tuples bool
}

// Scanner splits text into rows. It passes over blank lines, rows of empty
// cells and comments, and allocates only for a field that it must rewrite.
type Scanner struct {
	Dialect
	Rest  string // the text not yet scanned
	Lines int    // the number of lines before Rest

	// The present row. Empty cells at its end are dropped.
	Fields []string
	Text   string
	Line   int

	Comment string // the last comment passed over, without its mark
	Legacy  bool   // some field was Windows-1252
	Err     error  // why Next stopped early, at Line and Text

	unescaped Slab
	literal   []int // the fields that are in quotes, and would be missing without them
}

var (
	errOpenQuote = errors.New("a quote is not closed; close it, and double any quote inside a name")
	errBinary    = errors.New("this is binary data, not text; is the file damaged, or in a format that cannot be read? If it is UTF-16 without a byte-order mark, give --encoding utf-16le")
)

// Next moves to the next row and reports whether there is one.
func (s *Scanner) Next() bool {
	for s.Rest != "" && s.Err == nil {
		if s.Step() {
			return true
		}
	}
	return false
}

// Step consumes one line, or more for quoted line breaks, and reports whether that was a row.
func (s *Scanner) Step() bool {
	start := strings.TrimPrefix(s.Rest, byteOrderMark) // of files joined end to end
	s.Text, s.Rest = CutLine(start)
	s.Lines++
	s.Line = s.Lines
	s.Fields, s.literal = s.Fields[:0], s.literal[:0]
	if s.Text == "\x1a" { // the end-of-file mark of DOS
		return false
	}
	if s.Separator == '|' && strings.Trim(s.Text, "|+-: ") == "" && strings.Contains(s.Text, "--") { // the rule of a Markdown or SQL table
		return false
	}
	if strings.IndexByte(s.Text, 0) >= 0 {
		s.Err = errBinary
		return false
	}
	marked, tag := commentMark(s.Text)
	if !marked || tag && s.TagWidth > 0 {
		s.split(start, marked)
	}
	width := len(s.Fields)
	if marked && (s.Err != nil || width < 2 || width > s.TagWidth || width < s.TagWidth && s.Separator == Blanks) {
		s.Comment, s.Err = strings.TrimLeft(s.Text, "#%/ \t"), nil
		return false
	}
	return len(s.Fields) > 0 && s.Err == nil
}

// commentMark reports whether a line starts like a comment, and whether it may
// be a name such as #tag instead.
func commentMark[T string | []byte](line T) (marked, tag bool) {
	for len(line) > 0 && isBlank(line[0]) {
		line = line[1:]
	}
	if len(line) == 0 || line[0] != '#' && line[0] != '%' || opensWithErrorCell(line) {
		return len(line) > 2 && string(line[:3]) == "// ", false
	}
	return true, len(line) > 1 && !isBlank(line[1]) && line[1] != line[0]
}

// IsTag reports whether a line starts with a name such as #tag, or a comment that looks like one.
func IsTag(line string) bool {
	_, tag := commentMark(line)
	return tag
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

// split fills Fields from the row at the start of text.
func (s *Scanner) split(text string, oneLine bool) {
	if oneLine || s.Separator == Blanks {
		text = s.Text
	}
	end := len(s.Text) // of the row's last line so far
	for at := 0; at < end; at++ {
		for at < end && (text[at] == ' ' || text[at] == '\t' && s.Separator != '\t') {
			at++
		}
		if len(s.Fields) >= 2 && s.takeTail(text[at:end]) {
			break
		}
		length, quoted := fieldLength(text[at:], s.Separator)
		if s.Tuples && strings.HasPrefix(text[at:], "(") {
			length = max(length, strings.IndexByte(text[at:end], ')')+1)
		}
		if length < 0 {
			s.Err = errOpenQuote
			return
		}
		field := s.clean(text[at:at+length], quoted)
		if quoted && field != "" && IsMissing(field) {
			s.literal = append(s.literal, len(s.Fields))
		}
		s.Fields = append(s.Fields, field)
		at += length
		for end < at {
			line, rest := CutLine(s.Rest)
			end, s.Rest, s.Lines = len(text)-len(s.Rest)+len(line), rest, s.Lines+1
		}
	}
	for len(s.Fields) > 0 && s.Fields[len(s.Fields)-1] == "" {
		s.Fields = s.Fields[:len(s.Fields)-1]
	}
}

// takeTail reports whether the rest of a row is a comment, or the attributes
// that networkx writes without quotes, which it makes one field.
func (s *Scanner) takeTail(tail string) bool {
	if (len(s.Fields) == 2 || s.Separator == Blanks) && strings.HasPrefix(tail, "{'") && strings.HasSuffix(strings.TrimSpace(tail), "}") {
		s.Fields = append(s.Fields, tail)
		return true
	}
	return s.Separator == Blanks && strings.HasPrefix(tail, "#")
}

func endsField(c, separator byte) bool {
	return c == separator || c == '\n' || c == '\r' || c == '\t' && separator == Blanks
}

// fieldLength measures the field at the start of text, or returns -1 if its
// quote stays open. Quotes that do not span a field, as in "Al" Smith, are part of it.
func fieldLength[T string | []byte](text T, separator byte) (length int, quoted bool) {
	if len(text) > 0 && text[0] == '"' {
		end, broken := closingQuote(text)
		for end > 0 && end < len(text) && text[end] == ' ' && separator != Blanks {
			end++
		}
		if end > 0 && (end == len(text) || endsField(text[end], separator)) {
			return end, true
		}
		if end < 0 || broken {
			return -1, false
		}
	}
	for length < len(text) && !endsField(text[length], separator) {
		length++
	}
	return length, false
}

// closingQuote returns the position after the quote that closes text's first
// byte, or -1, and whether a line ends between them.
func closingQuote[T string | []byte](text T) (end int, broken bool) {
	for i := 1; i < len(text); i++ {
		switch c := text[i]; {
		case c != '"':
			broken = broken || c == '\n' || c == '\r'
		case i+1 < len(text) && text[i+1] == '"':
			i++
		default:
			return i + 1, broken
		}
	}
	return -1, broken
}

func (s *Scanner) clean(field string, quoted bool) string {
	field, changed := ToUTF8(field)
	s.Legacy = s.Legacy || changed
	if field != "" && (mayBeSpace(field[0]) || mayBeSpace(field[len(field)-1])) {
		field = strings.TrimFunc(field, unicode.IsSpace)
	}
	if quoted {
		if field = field[1 : len(field)-1]; strings.Contains(field, `""`) {
			field = s.unescaped.unescape(field)
		}
	}
	if s.Separator == ',' || s.Separator == ';' {
		return unguard(field)
	}
	return field
}

func mayBeSpace(c byte) bool { return c <= ' ' || c >= utf8.RuneSelf }

// WholeRows is [WholeLines] for a table, whose quoted fields may hold line breaks.
func (d Dialect) WholeRows(text []byte) int {
	text = text[:WholeLines(text)]
	if d.Separator == Blanks || bytes.IndexByte(text, '"') < 0 {
		return len(text)
	}
	for rest := text; len(rest) > 0; {
		length := 0
		if marked, _ := commentMark(rest); !marked {
			length = d.rowLength(rest)
		}
		if length < 0 {
			return len(text) - len(rest)
		}
		_, rest = CutLine(rest[length:])
	}
	return len(text)
}

// rowLength measures the row at the start of text, or returns -1 if a quote stays open.
func (d Dialect) rowLength(text []byte) int {
	for at := 0; ; at++ {
		for at < len(text) && isBlank(text[at]) && text[at] != d.Separator {
			at++
		}
		length, _ := fieldLength(text[at:], d.Separator)
		if length < 0 {
			if end, _ := closingQuote(text[at:]); end < 0 {
				return -1
			}
			return at // malformed whatever follows: the scanner will say so
		}
		if at += length; at == len(text) || text[at] != d.Separator {
			return at
		}
	}
}
