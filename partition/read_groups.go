package partition

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/internal/files/table"
)

// lineLayout says what the cells of a line are, where lines differ in length.
type lineLayout int

const (
	tableRows    lineLayout = iota // none of the others
	plainGroups                    // a group's members, as SNAP and MCL write them
	namedGroups                    // a group's name and its members, as in SNAP's circles
	vertexLabels                   // a vertex and all its labels, as the LFR benchmark writes them
)

// lineSurvey describes the first lines of a file, split in one dialect.
type lineSurvey struct {
	table.Dialect
	firsts, others    tokenCount // the lines' first cells, and the rest
	narrowest, widest int
	hasHeader         bool
}

// surveyLines splits the sample at the separator that gives the most names of vertices.
func (m *matcher) surveyLines(sample string) lineSurvey {
	best := m.surveyAs(table.Sniff(sample, m.isHeader).Dialect, sample)
	for _, separator := range []byte{'\t', ',', ';', table.Blanks} {
		if best.hasHeader || separator == best.Separator || strings.IndexByte(sample, separator) < 0 {
			continue
		}
		if other := m.surveyAs(table.Dialect{Separator: separator}, sample); other.firsts.known+other.others.known > best.firsts.known+best.others.known {
			best = other
		}
	}
	return best
}

func (m *matcher) surveyAs(dialect table.Dialect, sample string) lineSurvey {
	s := lineSurvey{Dialect: dialect, narrowest: len(sample)}
	scanner := table.Scanner{Dialect: dialect, Rest: sample}
	for line := 0; line < table.SampleRows && !s.hasHeader && scanner.Next(); line++ {
		s.hasHeader = !m.Groups && (m.isHeader(scanner.Fields) || line == 0 && !slices.ContainsFunc(scanner.Fields, m.mayBeName))
		s.narrowest, s.widest = min(s.narrowest, len(scanner.Fields)), max(s.widest, len(scanner.Fields))
		if !s.hasHeader {
			s.firsts.add(&m.index, scanner.Fields[:1])
			s.others.add(&m.index, scanner.Fields[1:])
		}
	}
	return s
}

// layout tells lists of members from a table with a row for each vertex.
//
// Such a table names each vertex once in its first column, and has fewer labels
// than vertices. In lists the other cells are vertices too, and outnumber the first.
func (s *lineSurvey) layout(options ReadOptions) lineLayout {
	firsts, others := &s.firsts, &s.others
	named := firsts.known == 0 && firsts.numbers == 0 && others.known > 0
	switch {
	case named && (options.Groups || s.widest > 2 && others.mostlyKnown() && !s.hasHeader):
		return namedGroups
	case options.Groups:
		return plainGroups
	case options.Column != "" || s.hasHeader || s.widest < 2:
		return tableRows
	}
	disjoint := !firsts.repeats() && !others.repeats() && !firsts.meets(others)
	wide, ragged := s.widest > 2, s.narrowest < s.widest
	numbers := firsts.numbers+others.numbers == firsts.cells+others.cells
	areNames := others.mostlyKnown() || wide && numbers && (ragged || disjoint) // of a larger graph, or of another
	switch {
	case areNames && (disjoint || wide && (len(others.seen) > len(firsts.seen) || firsts.repeats() || s.narrowest == 1)):
		return plainGroups
	case wide && ragged && numbers:
		return vertexLabels
	}
	return tableRows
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

// readLines reads lines of any length. Groups without a name are numbered from 0.
func (m *matcher) readLines(rows *table.Reader, layout lineLayout) error {
	for line := 0; ; line++ {
		cells, err := rows.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		head := strconv.Itoa(line)
		if layout != plainGroups {
			head, cells = cells[0], cells[1:]
		}
		for _, cell := range cells {
			if layout == vertexLabels {
				m.add(head, rows.Line(), cell)
			} else if cell != "" {
				m.add(cell, rows.Line(), head)
			}
		}
	}
	m.file.Notes = append(m.file.Notes, rows.Notes()...)
	switch {
	case layout == vertexLabels:
		m.note("each line was taken as a vertex and all its communities; if it is one group's members, give score --groups or --truth-groups")
	case layout == namedGroups:
		m.note("each line was taken as a group's name and its members")
	case !m.Groups:
		m.note(`each line was taken as the members of one group; if it is a vertex and its community, add a header with "vertex" and "community"`)
	}
	return nil
}
