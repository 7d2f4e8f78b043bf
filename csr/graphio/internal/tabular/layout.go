package tabular

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/table"
)

// guessLayout settles from the sample and the options how rows become edges, and
// consumes everything above the first of them.
func (t *edgeTable) guessLayout() error {
	guess := table.Sniff(t.Sample, t.namesColumns)
	if t.KnownSeparator != 0 {
		guess = table.Split(t.Sample, table.Dialect{Separator: t.KnownSeparator})
	}
	t.layout = layout{Dialect: guess.Dialect, source: 0, target: 1, weight: absent, minWidth: 2}
	t.Input.Skip(guess.Declared)
	t.lines = min(guess.Declared, 1)
	if strings.Contains(t.comments(), "# Directed graph") {
		t.declares = load.Directed
	}
	if len(guess.Rows) == 0 {
		return t.checkRowless(guess)
	}
	if t.Source == "" && t.Target == "" && !t.namesColumns(guess.Rows[0].Fields) {
		if err := cmp.Or(t.refuseMatrix(guess.Rows), t.refuseRelation(guess.Rows), t.refuseTriples(guess.Rows)); err != nil {
			return err
		}
	}

	t.noteLostRow(guess)
	rows := t.skipTitles(guess)
	first, body := rows[0], rows
	if t.isHeader(rows) {
		t.header, body = first.Fields, rows[1:]
	} else if commented := t.commentedHeader(first); commented != nil {
		t.header = commented
	}
	if t.header != nil && hasRowNames(t.header, body) {
		t.header = append([]string{""}, t.header...)
	}
	if err := t.chooseEnds(first, body); err != nil {
		return err
	}
	if t.holdCountLine(rows) {
		body = rows[1:]
	}
	t.chooseWidths(body)
	if err := t.chooseWeight(first, body); err != nil {
		return err
	}
	t.readTypes(body)

	start := first.Start
	if len(body) < len(rows) {
		scanner := table.Scanner{Dialect: t.Dialect, Rest: t.Sample[start:]}
		scanner.Step()
		start, first.Line = len(t.Sample)-len(scanner.Rest), first.Line+scanner.Lines
	}
	t.Input.Skip(start - guess.Declared)
	t.lines = first.Line - 1
	return nil
}

// noteLostRow points out a comment on top that is shaped like the rows, as is
// "#N/A,2". The rows' parser counts those further down.
func (t *edgeTable) noteLostRow(guess table.Guess) {
	first := guess.Rows[0]
	if guess.Separator == table.Blanks {
		return // where "#34 78" is a common comment
	}
	scanner := table.Scanner{Dialect: guess.Dialect, Rest: t.Sample[guess.Declared:first.Start], Lines: t.lines}
	for scanner.TagWidth = len(first.Fields); scanner.Next(); {
		if len(scanner.Fields) == len(first.Fields) && table.IsNumber(scanner.Fields[1]) {
			t.Notef("line %d, %s, was taken as a comment; put a name that starts so in quotes", scanner.Line, table.Quote(scanner.Text))
			return
		}
	}
}

// checkRowless explains a sample without rows, unless the file is simply without edges.
func (t *edgeTable) checkRowless(guess table.Guess) error {
	scanner := table.Scanner{Dialect: guess.Dialect, Rest: t.Sample[guess.Declared:], Lines: t.lines}
	if scanner.Next(); scanner.Err != nil {
		return t.Faultf(load.Line{Number: scanner.Line, Text: scanner.Text}, "%v", scanner.Err)
	} else if !t.Complete {
		return t.Faultf(load.Line{}, "the first %d KB hold no whole row; shorten the comments at the top", table.ChunkSize>>10)
	}
	return nil
}

// readTypes takes what the column Type of Gephi's tables says about direction.
func (t *edgeTable) readTypes(body []table.Row) {
	column := slices.Index(columnKeys(t.header), "type")
	if column < 0 {
		return
	}
	arcs, _ := countCells(body, column, func(cell string) bool { return strings.EqualFold(cell, "directed") })
	edges, _ := countCells(body, column, func(cell string) bool { return strings.EqualFold(cell, "undirected") })
	switch {
	case arcs > 0 && edges > 0 && t.Directed:
		t.Notef("the table mixes directed and undirected rows; each was taken as one arc")
	case arcs > 0:
		t.declares = load.Directed
	case edges > 0 && edges == len(body) && !t.Bipartite:
		t.declares = load.Undirected
	}
}

// refuseRelation keeps the middle of rows like "a -> b" or "a likes b" from becoming a vertex.
func (t *edgeTable) refuseRelation(rows []table.Row) error {
	if len(rows) < 2 || slices.ContainsFunc(rows, func(row table.Row) bool { return len(row.Fields) < 3 || row.Fields[1] != rows[0].Fields[1] }) {
		return nil
	}
	middle := rows[0].Fields[1]
	if middle == "" || table.IsNumber(middle) || columnKey(middle) != "" && numeral.MayBeWeight(rows[0].Fields[2]) {
		return nil
	}
	return t.Faultf(load.Line{Number: rows[0].Line, Text: rows[0].Text}, "every row has %s in column 2, which hardly is a vertex; pick the ends, as in --source 1 --target 3", table.Quote(middle))
}

// refuseTriples does the same where the relation varies, as in Cytoscape's SIF:
// the names of column 1 come back in column 3, and never in column 2.
func (t *edgeTable) refuseTriples(rows []table.Row) error {
	sources := map[string]bool{}
	for _, row := range rows {
		if t.Bipartite || len(row.Fields) < 3 || row.Fields[0] == "" {
			return nil
		}
		sources[row.Fields[0]] = true
	}
	middles, _ := countCells(rows, 1, func(cell string) bool { return sources[cell] })
	thirds, _ := countCells(rows, 2, func(cell string) bool { return sources[cell] && !numeral.MayBeWeight(cell) })
	if middles > 0 || thirds < 2 {
		return nil
	}
	return t.Faultf(load.Line{Number: rows[0].Line, Text: rows[0].Text}, "the names of column 1 recur in column 3 and not in column 2; pick the ends, as in --source 1 --target 3")
}

// refuseMatrix keeps an adjacency matrix from being misread as a list of edges.
func (t *edgeTable) refuseMatrix(rows []table.Row) error {
	if len(rows) < 3 {
		return nil
	}
	top := rows[0].Fields
	labelled, square := len(top) > 2, t.Complete && len(rows) > 3
	for i, row := range rows {
		// The top left cell may be missing.
		labelled = labelled && (i == 0 || len(row.Fields) > 3 && i < len(row.Fields) && len(top)-len(row.Fields)+i >= 0 &&
			len(top) <= len(row.Fields) && row.Fields[0] == top[len(top)-len(row.Fields)+i])
		square = square && len(row.Fields) == len(rows) && table.IsNumber(row.Fields[i]) && row.Fields[i] == top[0]
	}
	if labelled || square {
		return t.Faultf(load.Line{Number: rows[0].Line, Text: rows[0].Text},
			"this looks like an adjacency matrix; save it with one edge a row or as Matrix Market, or pick columns with --source and --target")
	}
	return nil
}

func (t *edgeTable) skipTitles(guess table.Guess) []table.Row {
	rows, titles := guess.Rows, guess.Titles()
	if t.NoHeader {
		return rows
	}
	for i, row := range rows[:min(len(rows), table.MaxTitles+1)] {
		if t.namesColumns(row.Fields) && (i == 0 || !recursAsEdge(rows, i)) {
			titles = i
			break
		}
	}
	if titles > 0 {
		t.Notef("%s", table.TitleNote(rows[:titles]))
	}
	return rows[titles:]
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

func (t *edgeTable) isHeader(rows []table.Row) bool {
	first, below := rows[0], rows[1:]
	text := table.Quote(first.Text)
	switch {
	case t.NoHeader:
		return false
	case t.HasHeader:
		return countLineValues(first.Fields) == nil || len(below) > 0 && countsColumns(first.Fields[:2]) && len(first.Fields) == len(below[0].Fields)
	case t.namesColumns(first.Fields):
		if recursAsEdge(rows, 0) {
			t.Notef("line %d, %s, was taken as the header, although vertices have these names; --no-header makes it an edge", first.Line, text)
		}
		return true
	case looksLikeHeader(first.Fields, below):
		t.Notef("line %d, %s, was taken as the header; --no-header makes it an edge", first.Line, text)
		return true
	}
	if len(below) > 0 && len(first.Fields) > 1 && !slices.ContainsFunc(first.Fields, table.IsNumber) &&
		!isVertex(first.Fields[0], below) && !isVertex(first.Fields[1], below) {
		t.Notef("line %d, %s, was taken as an edge; --header makes it the header", first.Line, text)
	}
	return false
}

// commentedHeader returns the column names in a comment right above the first row, or nil.
func (t *edgeTable) commentedHeader(first table.Row) []string {
	scanner := table.Scanner{Dialect: t.Dialect, Rest: first.Comment}
	if scanner.Next() && len(scanner.Fields) == len(first.Fields) && t.namesColumns(scanner.Fields) {
		return scanner.Fields
	}
	return nil
}

// hasRowNames recognises the tables of R, whose header leaves out a first column of quoted row numbers.
func hasRowNames(header []string, body []table.Row) bool {
	for i, row := range body {
		if len(row.Fields) != len(header)+1 || !strings.HasPrefix(row.Text, strconv.Quote(strconv.Itoa(i+1))) {
			return false
		}
	}
	return len(body) > 1
}

// countLineValues returns the numbers of a row like "n m" or "n n m", or nil.
func countLineValues(fields []string) []int {
	if len(fields) != 2 && (len(fields) != 3 || fields[0] != fields[1]) ||
		slices.ContainsFunc(fields, func(field string) bool { _, small := numeral.SmallName(field); return !small }) {
		return nil
	}
	return numeral.ParseCounts(fields)
}

// holdCountLine sets the first row aside if it may be a count line.
func (t *edgeTable) holdCountLine(rows []table.Row) bool {
	first := rows[0]
	if t.header != nil || t.NoHeader || len(rows) == 1 || !t.HasHeader && !t.NoHeader && (t.source != 0 || t.target != 1) {
		return false
	}
	t.countLine, t.countLineValues = load.Line{Number: first.Line, Text: first.Text}, countLineValues(first.Fields)
	return t.countLineValues != nil
}

// chooseWidths admits rows as wide as the header, and without one as wide as the
// first row, give or take a weight.
func (t *edgeTable) chooseWidths(body []table.Row) {
	const mend = "put quotes round a name or a number that contains the separator"
	if t.header != nil {
		t.maxWidth = len(t.header)
		t.widthAdvice = fmt.Sprintf("but the header has %d; %s", t.maxWidth, mend)
		return
	}
	t.width = len(body[0].Fields)
	t.maxWidth = max(t.width, 3)
	if t.width > 3 && t.Separator == table.Blanks {
		t.minWidth = t.width
	}
	t.widthAdvice = fmt.Sprintf("but line %d has %d; %s, or name the file's format with --format", body[0].Line, t.width, mend)
}
