package partition

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/internal/table"
)

// jsonStart tells JSON from a table whose first name is, say, [deleted].
var jsonStart = regexp.MustCompile(`^\s*(\[\s*([{\["\]\d-]|null|$)|\{\s*["}])`)

var errNested = errors.New(`expected a name or a label, not a list or an object; write [{"vertex": ..., "community": ...}, ...]`)

func (m *matcher) readJSON(ctx context.Context, input *table.Input) error {
	content, err := io.ReadAll(input)
	if err != nil {
		return err
	}
	if syntax := new(json.SyntaxError); !json.Valid(content) && errors.As(json.Unmarshal(content, new(struct{})), &syntax) {
		line := 1 + bytes.Count(content[:syntax.Offset], []byte{'\n'})
		return input.Errorf(line, "", "this is not valid JSON: %v", syntax)
	}
	text, legacy := table.ToUTF8(string(content))
	if legacy {
		m.note(table.LegacyNote)
	}
	tokens := &jsonTokens{ctx: ctx, rest: text}
	switch {
	case tokens.enter('{'):
		m.readObject(tokens)
	case tokens.enter('[') && tokens.peek() == '{':
		err = m.readRecords(tokens)
	case tokens.peek() == '[':
		m.readLists(tokens)
	default:
		err = m.addInOrder(tokens.scalars())
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case tokens.err != nil:
		line, _ := table.CutLine(tokens.rest)
		return input.Errorf(1+strings.Count(text[:len(text)-len(tokens.rest)], "\n"), line, "%v", tokens.err)
	}
	return err
}

// readLists reads a list of groups, each a list of names.
func (m *matcher) readLists(tokens *jsonTokens) {
	for community := 0; tokens.more() && tokens.expect('['); community++ {
		for label := strconv.Itoa(community); tokens.more(); {
			m.add(tokens.scalar(), 0, label)
		}
	}
}

// readObject reads cdlib's object, or one whose values are labels or lists.
func (m *matcher) readObject(tokens *jsonTokens) {
	for ahead := *tokens; ahead.more(); ahead.skip() {
		key := ahead.scalar()
		if value := ahead; key == "communities" && value.enter('[') && value.peek() == '[' {
			*tokens = value
			m.readLists(tokens)
			return
		}
	}
	var keys []string
	var lists [][]string
	for tokens.more() {
		if key := tokens.scalar(); tokens.enter('[') {
			keys, lists = append(keys, key), append(lists, tokens.scalars())
		} else {
			m.add(key, 0, tokens.scalar())
		}
	}
	m.addKeyedLists(keys, lists)
}

// addKeyedLists takes groups with their members, or vertices with their labels.
// The vertices are whichever are known to the graph, and else the more numerous.
func (m *matcher) addKeyedLists(keys []string, lists [][]string) {
	var inKeys, inLists tokenCount
	inKeys.add(&m.index, keys)
	for _, list := range lists {
		inLists.add(&m.index, list)
	}
	areGroups := m.Groups || !inKeys.mostlyKnown() || inLists.mostlyKnown() && len(inLists.seen) > len(inKeys.seen)
	for i, key := range keys {
		for _, item := range lists[i] {
			if areGroups {
				m.add(item, 0, key)
			} else {
				m.add(key, 0, item)
			}
		}
	}
}

// readRecords reads a list of objects as a table, whose header is the first one's keys.
func (m *matcher) readRecords(tokens *jsonTokens) (err error) {
	var header, fields []string
	var shape *rowShape
	for tokens.more() && tokens.expect('{') {
		clear(fields)
		for tokens.more() {
			key, value := tokens.scalar(), tokens.scalar()
			if i := slices.Index(header, key); i >= 0 {
				fields[i] = value
			} else if shape == nil {
				header, fields = append(header, key), append(fields, value)
			}
		}
		if shape == nil {
			if shape, err = m.shapeOf(header, fields); err != nil {
				return err
			}
		}
		m.addRow(shape, fields, 0)
	}
	return nil
}

// jsonTokens walks through JSON that is known to be valid, and so needs no
// grammar. Unlike json.Decoder it does not allocate for every token.
type jsonTokens struct {
	ctx  context.Context
	rest string
	err  error
}

// peek passes over blanks and separators, and returns the next byte or 0.
func (t *jsonTokens) peek() byte {
	for ; t.rest != ""; t.rest = t.rest[1:] {
		if b := t.rest[0]; b > ' ' && b != ',' && b != ':' {
			return b
		}
	}
	return 0
}

// enter consumes the bracket if it comes next.
func (t *jsonTokens) enter(bracket byte) bool {
	if t.peek() != bracket {
		return false
	}
	t.rest = t.rest[1:]
	return true
}

func (t *jsonTokens) expect(bracket byte) bool {
	if !t.enter(bracket) {
		t.err = errors.New("the list's items are not all of one kind")
	}
	return t.err == nil
}

// more reports whether the present list or object goes on, and else leaves it.
func (t *jsonTokens) more() bool {
	return t.err == nil && t.ctx.Err() == nil && !t.enter(']') && !t.enter('}')
}

// skip passes over the next value, however deep.
func (t *jsonTokens) skip() {
	if !t.enter('[') && !t.enter('{') {
		t.scalar()
		return
	}
	for t.more() {
		t.skip()
	}
}

// scalars returns the rest of the present list.
func (t *jsonTokens) scalars() (values []string) {
	for t.more() {
		values = append(values, t.scalar())
	}
	return values
}

// scalar returns the next value as text; null is "".
func (t *jsonTokens) scalar() (value string) {
	switch t.peek() {
	case '[', '{':
		t.err = errNested
	case '"':
		end, escaped := 1, false
		for ; t.rest[end] != '"'; end++ {
			if t.rest[end] == '\\' {
				end, escaped = end+1, true
			}
		}
		if value = t.rest[1:end]; escaped {
			value = unescapeJSON(t.rest[:end+1])
		}
		t.rest = t.rest[end+1:]
	default:
		end := strings.IndexAny(t.rest, ",]} \t\r\n")
		if value, t.rest = t.rest[:end], t.rest[end:]; value == "null" {
			return ""
		}
	}
	return value
}

func unescapeJSON(quoted string) (text string) {
	_ = json.Unmarshal([]byte(quoted), &text) // it is valid
	return text
}
