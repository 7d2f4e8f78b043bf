package partition

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/plouvain/plouvain/internal/files/jsonwalk"
	"github.com/plouvain/plouvain/internal/files/table"
)

// jsonStart tells JSON from a table whose first name is, say, [deleted].
var jsonStart = regexp.MustCompile(`^\s*(\[\s*([{\["\]\d-]|null|$)|\{\s*["}])`)

func (m *matcher) readJSON(ctx context.Context, input *table.Input) error {
	tokens, err := jsonwalk.Read(ctx, input)
	if err != nil {
		return err
	}
	if tokens.Legacy {
		m.note(table.LegacyNote)
	}
	switch {
	case tokens.Enter('{'):
		m.readObject(tokens)
	case tokens.Enter('[') && tokens.Peek() == '{':
		err = m.readRecords(tokens)
	case tokens.Peek() == '[':
		m.readLists(tokens)
	default:
		err = m.addInOrder(tokens.Scalars())
	}
	if errors.Is(tokens.Err, jsonwalk.ErrNested) {
		tokens.Err = fmt.Errorf(`%w; write [{"vertex": ..., "community": ...}, ...]`, tokens.Err)
	}
	return cmp.Or(tokens.Fault(input), err)
}

// readLists reads a list of groups, each a list of names.
func (m *matcher) readLists(tokens *jsonwalk.Walker) {
	for community := 0; tokens.More() && tokens.Expect('['); community++ {
		for label := strconv.Itoa(community); tokens.More(); {
			m.add(tokens.Scalar(), 0, label)
		}
	}
}

// readObject reads cdlib's object, or one whose values are labels or lists.
func (m *matcher) readObject(tokens *jsonwalk.Walker) {
	for ahead := *tokens; ahead.More(); ahead.Skip() {
		key := ahead.Scalar()
		if value := ahead; key == "communities" && value.Enter('[') && value.Peek() == '[' {
			*tokens = value
			m.readLists(tokens)
			return
		}
	}
	var keys []string
	var lists [][]string
	for tokens.More() {
		if key := tokens.Scalar(); tokens.Enter('[') {
			keys, lists = append(keys, key), append(lists, tokens.Scalars())
		} else {
			m.add(key, 0, tokens.Scalar())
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
func (m *matcher) readRecords(tokens *jsonwalk.Walker) (err error) {
	var header, fields []string
	var shape *rowShape
	for tokens.More() && tokens.Expect('{') {
		clear(fields)
		for tokens.More() {
			key, value := tokens.Scalar(), tokens.Scalar()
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
