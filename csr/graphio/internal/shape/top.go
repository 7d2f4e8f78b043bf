package shape

import (
	"slices"
	"strings"

	"github.com/plouvain/plouvain/internal/files/table"
)

// This file finds what stands above the edges: titles, and a header.

// namedHeaderRow returns the row near the top that has known names of columns, or -1.
func (d *decider) namedHeaderRow() int {
	rows := d.guess.Rows
	for i, row := range rows[:min(len(rows), table.MaxTitles+1)] {
		if d.namesColumns(row.Fields) && (i == 0 || !recursAsEdge(rows, i)) {
			return i
		}
	}
	// Below a row of titles for groups of columns, as NodeXL writes, twin headings will do.
	if len(rows) > 2 && !d.NoHeader && slices.Contains(rows[0].Fields, "") && !slices.ContainsFunc(rows[0].Fields, table.IsNumber) {
		if _, _, twins := headerEnds(rows[1].Fields); twins && looksLikeHeader(rows[1].Fields, rows[2:]) {
			return 1
		}
	}
	return -1
}

func (d *decider) countTitles() int {
	if d.NoHeader {
		return 0
	} else if named := d.namedHeaderRow(); named >= 0 {
		return named
	}
	titles := d.guess.Titles()
	if titles > 0 && d.isShortHeader(d.guess.Rows[titles-1:]) {
		return titles - 1
	}
	return titles
}

// takeHeader sets the header, if there is one, and returns the rows of data.
func (d *decider) takeHeader(rows []table.Row) (body []table.Row) {
	switch {
	case d.isShortHeader(rows):
		d.because("the header is one cell short, so column 1 holds R's names of rows")
		d.Header = append([]string{""}, rows[0].Fields...)
		return rows[1:]
	case d.isHeader(rows):
		d.Header = rows[0].Fields
		return rows[1:]
	}
	if d.Header = d.commentedHeader(rows[0]); d.Header != nil {
		d.because("the comment above the first row names the columns")
	}
	return rows
}

// isShortHeader recognises the tables of R, whose header leaves out a first
// column of row numbers. Without R's quotes it takes more to tell that from a
// title above a weighted tree, or from a header that forgets the weight.
func (d *decider) isShortHeader(rows []table.Row) bool {
	top, body := rows[0], rows[1:]
	if d.NoHeader || len(body) < 2 || len(top.Fields) < 2 || len(body[0].Fields) != len(top.Fields)+1 || slices.ContainsFunc(top.Fields, table.IsNumber) {
		return false
	}
	numbers, next, third := profile(body, 0), profile(body, 1), profile(body, 2)
	if numbers.kind != wholeNumbers || !numbers.neverRepeats() {
		return false
	}
	_, _, named := headerEnds(top.Fields)
	return strings.HasPrefix(body[0].Text, `"`) ||
		named && numbers.countsRows() && len(body) > 2 && (next.kind == words || isRowIndex(numbers, next, third) && alike(next, third))
}

// commentedHeader returns the column names in a comment right above the first
// row, or nil. It takes known names, or those of ends further right.
func (d *decider) commentedHeader(first table.Row) []string {
	scanner := table.Scanner{Dialect: d.Dialect, Rest: first.Comment}
	if d.NoHeader || !scanner.Next() || len(scanner.Fields) != len(first.Fields) {
		return nil
	}
	names := scanner.Fields
	source, target, named := headerEnds(names)
	twoKinds := len(names) > 1 && d.Separator != table.Blanks && nameTwoKinds(names[0], names[1]) && (len(names) == 2 || namedWeight(names) == 2)
	if d.namesColumns(names) || named && max(source, target) > 1 || twoKinds {
		return names
	}
	return nil
}

// recursAsEdge reports whether row i, with names like "from" and "to", is one
// edge among others, as it is in a graph of words.
func recursAsEdge(rows []table.Row, i int) bool {
	source, target, named := namedEnds(rows[i].Fields, endWords)
	_, _, sure := namedEnds(rows[i].Fields, endWords[:surePairs])
	sure = sure || !named || allCells(rows[i+1:], source, table.IsNumber)
	others := slices.DeleteFunc(slices.Clone(rows), func(row table.Row) bool { return slices.Equal(row.Fields, rows[i].Fields) })
	if len(others) > 0 && isVertex(rows[i].Fields[source], others) && isVertex(rows[i].Fields[target], others) {
		return true
	}
	return slices.ContainsFunc(rows[:i], func(row table.Row) bool {
		return len(row.Fields) == len(rows[i].Fields) &&
			(!sure || isVertex(row.Fields[source], rows[i+1:]) || isVertex(row.Fields[target], rows[i+1:]))
	})
}

func (d *decider) isHeader(rows []table.Row) bool {
	first, below := rows[0], rows[1:]
	text := table.Quote(first.Text)
	switch {
	case d.NoHeader:
		return false
	case d.HasHeader:
		return countLineValues(first.Fields) == nil || len(below) > 0 && countsColumns(first.Fields[:2]) && len(first.Fields) == len(below[0].Fields)
	case d.namesColumns(first.Fields):
		if recursAsEdge(rows, 0) {
			d.Notef("line %d, %s, was taken as the header, although vertices have these names; --no-header makes it an edge", first.Line, text)
		}
		return true
	case looksLikeHeader(first.Fields, below):
		d.Notef("line %d, %s, was taken as the header; --no-header makes it an edge", first.Line, text)
		return true
	}
	if len(below) > 0 && len(first.Fields) > 1 && !slices.ContainsFunc(first.Fields, table.IsNumber) &&
		!isVertex(first.Fields[0], below) && !isVertex(first.Fields[1], below) {
		d.Notef("line %d, %s, was taken as an edge; --header makes it the header", first.Line, text)
	}
	return false
}
