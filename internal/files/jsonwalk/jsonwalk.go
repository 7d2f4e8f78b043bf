// Package jsonwalk walks through a JSON text in memory. The text is checked
// first, so the walk needs no grammar. A copy of a [Walker] looks ahead.
//
// json.Decoder does not serve: it refuses Python's NaN, and one pass over its tokens takes as long as our whole read.
package jsonwalk

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"strings"

	"github.com/plouvain/plouvain/internal/files/table"
)

// Walker is a place in the text.
type Walker struct {
	// Err is what stopped the walk: a value of another kind than was asked for.
	Err error
	// Legacy says that the text was not UTF-8: see [table.LegacyNote].
	Legacy bool

	ctx     context.Context
	rest    string
	counted string // rest as it was when line was set
	line    int
}

// ErrNested is the error of [Walker.Scalar].
var ErrNested = errors.New("expected a name or a number, not a list or an object")

// Read takes all of input, which must be JSON, or Python's JSON with NaN and Infinity.
func Read(ctx context.Context, input *table.Input) (*Walker, error) {
	content, err := io.ReadAll(input)
	if err != nil {
		return nil, err
	}
	text, legacy := table.ToUTF8(string(content))
	if syntax := new(json.SyntaxError); errors.As(check(content), &syntax) {
		line := 1 + bytes.Count(content[:syntax.Offset], []byte{'\n'})
		if strings.Contains(syntax.Error(), "after top-level value") {
			return nil, input.Errorf(line, "", "a second JSON value follows the first; put them in one list, or write one object on each line")
		}
		return nil, input.Errorf(line, "", "this is not valid JSON: %v", syntax)
	}
	return &Walker{Legacy: legacy, ctx: ctx, rest: text, counted: text, line: 1}, nil
}

// check returns the syntax error of a text, in which Python's NaN and Infinity count as numbers.
func check(text []byte) error {
	if json.Valid(text) {
		return nil
	}
	text = bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("NaN"), []byte("0.0")), []byte("Infinity"), []byte("1.0e9999"))
	return json.Unmarshal(text, new(json.RawMessage))
}

// Peek passes over blanks and separators, and returns the next byte or 0.
func (w *Walker) Peek() byte {
	for ; w.rest != ""; w.rest = w.rest[1:] {
		if b := w.rest[0]; b > ' ' && b != ',' && b != ':' {
			return b
		}
	}
	return 0
}

// Line returns the line of the next value.
func (w *Walker) Line() int {
	w.Peek()
	w.line += strings.Count(w.counted[:len(w.counted)-len(w.rest)], "\n")
	w.counted = w.rest
	return w.line
}

// Fault returns why the walk stopped early, or nil.
func (w *Walker) Fault(input *table.Input) error {
	if w.Err == nil || w.ctx.Err() != nil {
		return w.ctx.Err()
	}
	text, _ := table.CutLine(w.rest)
	return input.Errorf(w.Line(), text, "%v", w.Err)
}

// Enter consumes the bracket if it comes next.
func (w *Walker) Enter(bracket byte) bool {
	if w.Peek() != bracket {
		return false
	}
	w.rest = w.rest[1:]
	return true
}

// Expect is Enter for the next item of a list, which stops the walk if it is of another kind.
func (w *Walker) Expect(bracket byte) bool {
	if !w.Enter(bracket) {
		w.Err = errors.New("the list's items are not all of one kind")
	}
	return w.Err == nil
}

// More reports whether the present list or object goes on, and else leaves it.
func (w *Walker) More() bool {
	return w.Err == nil && w.ctx.Err() == nil && !w.Enter(']') && !w.Enter('}')
}

// Nested reports whether a list or an object comes next.
func (w *Walker) Nested() bool { return w.Peek() == '[' || w.Peek() == '{' }

// Skip passes over the next value, however deep.
func (w *Walker) Skip() {
	if !w.Enter('[') && !w.Enter('{') {
		w.Scalar()
		return
	}
	for w.More() {
		w.Skip()
	}
}

// Scalars returns the rest of the present list.
func (w *Walker) Scalars() (values []string) {
	for w.More() {
		values = append(values, w.Scalar())
	}
	return values
}

// Scalar returns the next key or value as text; null is "".
func (w *Walker) Scalar() (value string) {
	switch w.Peek() {
	case '[', '{':
		w.Err = ErrNested
	case '"':
		end, escaped := 1, false
		for ; w.rest[end] != '"'; end++ {
			if w.rest[end] == '\\' {
				end, escaped = end+1, true
			}
		}
		if value = w.rest[1:end]; escaped {
			value = unescape(w.rest[:end+1])
		}
		w.rest = w.rest[end+1:]
	default:
		end := strings.IndexAny(w.rest, ",]} \t\r\n")
		if end < 0 {
			end = len(w.rest)
		}
		if value, w.rest = w.rest[:end], w.rest[end:]; value == "null" {
			return ""
		}
	}
	return value
}

func unescape(quoted string) (text string) {
	_ = json.Unmarshal([]byte(quoted), &text) // it is valid
	return text
}
