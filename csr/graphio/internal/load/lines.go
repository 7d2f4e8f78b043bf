package load

import (
	"fmt"
	"strings"

	"github.com/plouvain/plouvain/internal/files/table"
)

// LineReader yields lines one by one, for headers and for formats read serially.
type LineReader struct {
	*Job
	Line
	ahead string // shown by the input, not yet consumed
	Err   error
}

// Next consumes a line and reports whether there was one.
func (l *LineReader) Next() bool {
	for size := table.ChunkSize; l.ahead == "" && l.Err == nil; size *= 4 {
		var text []byte
		if text, l.Err = l.Input.Peek(size); len(text) == 0 {
			return false
		}
		if len(text) == size {
			text = text[:table.WholeLines(text)]
		}
		if l.ahead = string(text); l.ahead == "" && size >= table.MaxLine {
			l.Err = l.Faultf(Line{Number: l.Number + 1}, "%v: the limit is %d MB", table.ErrLongLine, table.MaxLine>>20)
		}
	}
	if l.Err != nil {
		return false
	}
	text, rest := table.CutLine(l.ahead)
	l.Input.Skip(len(l.ahead) - len(rest))
	l.Line, l.ahead = Line{l.Number + 1, text}, rest
	return true
}

// NextContent is next, past blank lines and those that start with one of marks.
func (l *LineReader) NextContent(marks string) bool {
	for l.Next() {
		if IsContent(l.Text, marks) {
			return true
		}
	}
	return false
}

// IsContent reports whether a line is neither blank nor starts with one of marks.
func IsContent(text, marks string) bool {
	text = strings.TrimSpace(text)
	return text != "" && text != "\x1a" && strings.IndexByte(marks, text[0]) < 0
}

// Missing returns why a line that had to come did not.
func (l *LineReader) Missing(what string) error {
	if l.Err != nil {
		return l.Err
	}
	return l.Faultf(Line{}, "the file ends before %s; is it cut short?", what)
}

// Errorf returns a fault at the present line.
func (l *LineReader) Errorf(format string, arguments ...any) error {
	return l.Faultf(l.Line, "%s", fmt.Sprintf(format, arguments...))
}
