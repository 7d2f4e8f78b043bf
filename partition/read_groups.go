package partition

import (
	"context"
	"errors"
	"io"
	"slices"
	"strconv"

	"github.com/plouvain/plouvain/internal/table"
)

// groupLayout says whether and how a file lists one group a line.
type groupLayout int

const (
	notGroups   groupLayout = iota
	plainGroups             // as SNAP and MCL write them
	namedGroups             // a line starts with its group's name, as in SNAP's circles
)

// anyRow makes a table start at its first row: a group of one is no title.
func anyRow([]string) bool { return true }

// groupLayoutOf tells lists of members from a table with a row for each vertex.
//
// Such a table names each vertex once in its first column, and has fewer labels
// than vertices. In lists the other cells are vertices too, and outnumber the first.
func (m *matcher) groupLayoutOf(sample string) groupLayout {
	rows := table.Sniff(sample, anyRow).Rows
	var firsts, others tokenCount
	narrowest, widest := len(sample), 0
	for _, row := range rows {
		if !m.Groups && m.isHeader(row.Fields) {
			return notGroups
		}
		narrowest, widest = min(narrowest, len(row.Fields)), max(widest, len(row.Fields))
		firsts.add(&m.index, row.Fields[:1])
		others.add(&m.index, row.Fields[1:])
	}
	named := firsts.known == 0 && firsts.numbers == 0 && others.known > 0
	switch {
	case named && (m.Groups || widest > 2 && others.mostlyKnown()):
		return namedGroups
	case m.Groups:
		return plainGroups
	case m.Column != "" || widest < 2 || !slices.ContainsFunc(rows[0].Fields, m.mayBeName):
		return notGroups
	}
	disjoint := !firsts.repeats() && !others.repeats() && !firsts.meets(&others)
	areNames := others.mostlyKnown()
	if widest > 2 && firsts.numbers+others.numbers == firsts.cells+others.cells {
		areNames = areNames || narrowest < widest || disjoint // of a larger graph, or of another
	}
	if areNames && (disjoint || widest > 2 && (len(others.seen) > len(firsts.seen) || firsts.repeats() || narrowest == 1)) {
		return plainGroups
	}
	return notGroups
}

func (m *matcher) mayBeName(field string) bool { return m.index.knows(field) || isWhole(field) }

func isWhole(field string) bool {
	_, err := strconv.ParseInt(field, 10, 64)
	return err == nil
}

// tokenCount describes some cells of a sample.
type tokenCount struct {
	cells, known, numbers int // all, those that name a vertex, and whole numbers
	seen                  map[string]bool
}

func (c *tokenCount) add(index *nameIndex, fields []string) {
	if c.seen == nil {
		c.seen = map[string]bool{}
	}
	for _, field := range fields {
		if field == "" {
			continue
		}
		c.cells++
		c.seen[field] = true
		if index.knows(field) {
			c.known++
		}
		if isWhole(field) {
			c.numbers++
		}
	}
}

func (c *tokenCount) repeats() bool { return len(c.seen) < c.cells }

func (c *tokenCount) mostlyKnown() bool { return 4*c.known > 3*c.cells }

func (c *tokenCount) meets(other *tokenCount) bool {
	for field := range c.seen {
		if other.seen[field] {
			return true
		}
	}
	return false
}

// readGroups reads one group a line. Groups without a name are numbered from 0.
func (m *matcher) readGroups(ctx context.Context, input *table.Input, layout groupLayout) error {
	rows, err := table.NewReader(ctx, input, input.Name, anyRow)
	if err != nil {
		return err
	}
	defer rows.Close()
	for group := 0; ; group++ {
		members, err := rows.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		label := strconv.Itoa(group)
		if layout == namedGroups {
			label, members = members[0], members[1:]
		}
		for _, member := range members {
			if member != "" {
				m.add(member, rows.Line(), label)
			}
		}
	}
	m.file.Notes = append(m.file.Notes, rows.Notes()...)
	switch {
	case layout == namedGroups:
		m.note("each line was taken as a group's name and its members")
	case !m.Groups:
		m.note(`each line was taken as the members of one group; if it is a vertex and its community, add a header with "vertex" and "community"`)
	}
	return nil
}
