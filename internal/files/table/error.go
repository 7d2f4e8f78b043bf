package table

import (
	"fmt"
	"strconv"
	"strings"
)

// excerptLength keeps a message on one line of a wide terminal.
const excerptLength = 60

// Error is a fault in a file. It prints as one line: file:line: "text": problem.
type Error struct {
	Name    string
	Line    int    // 0 if the fault is in no one line
	Text    string // the offending text, or ""
	Problem string // the cause and its likely mend
	cause   error
}

func (e *Error) Error() string {
	message := e.Name
	if e.Line > 0 {
		message += ":" + strconv.Itoa(e.Line)
	}
	if text := strings.TrimSpace(e.Text); text != "" {
		message += ": " + Quote(text)
	}
	return message + ": " + strings.NewReplacer("\n", " ", "\r", " ").Replace(e.Problem)
}

func (e *Error) Unwrap() error { return e.cause }

// Errorf returns an [Error] at a line of the input.
func (in *Input) Errorf(line int, text, format string, arguments ...any) error {
	return &Error{Name: in.Name, Line: line, Text: text, Problem: fmt.Sprintf(format, arguments...)}
}

// Quote makes a file's text fit for a message: short, quoted and escaped.
func Quote(text string) string {
	characters := 0
	for i := range text {
		if characters++; characters > excerptLength {
			return strconv.Quote(text[:i]) + "..."
		}
	}
	return strconv.Quote(text)
}
