package shape

import (
	"fmt"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/files/table"
)

// planEdgeTable finds the header, the ends and the weights.
func (d *decider) planEdgeTable() error {
	if strings.Contains(Comments(d.Sample), "# Directed graph") {
		d.Declares = load.Directed
	}
	rows, err := d.joinSpacedNames(d.dropTitles(d.countTitles()))
	if err != nil {
		return err
	}
	first, body := rows[0], d.takeHeader(rows)
	if err := d.pickTags(first, body); err != nil {
		return err
	}
	if err := d.chooseEnds(first, body); err != nil {
		return err
	}
	if err := d.checkTags(first); err != nil {
		return err
	}
	if d.holdCountLine(rows) {
		body = rows[1:]
	}
	if d.Header != nil && d.GuessedEnds != "" {
		d.Notef("%s; --source and --target pick others", d.GuessedEnds)
		d.GuessedEnds = ""
	}
	d.chooseWidths(body)
	if err := d.chooseWeight(first, body); err != nil {
		return err
	}
	d.NoBareWords = !hasBareWords(body, d.SourceColumn) && !hasBareWords(body, d.TargetColumn)
	d.readTypes(body)
	d.describeRoles()
	d.startAt(first, len(body) < len(rows))
	return nil
}

// hasBareWords reports whether a column holds a name that is neither a number nor in quotes.
func hasBareWords(rows []table.Row, column int) bool {
	return slices.ContainsFunc(rows, func(row table.Row) bool {
		cell := cellAt(row, column)
		return !table.IsMissing(cell) && !table.IsNumber(cell) && !strings.Contains(row.Text, `"`+cell+`"`)
	})
}

func (d *decider) describeRoles() {
	describe := func(column int) string {
		switch {
		case column == Absent:
			return ""
		case d.Words > 0 && column < 2:
			return fmt.Sprintf("columns %d to %d", column*d.Words+1, (column+1)*d.Words)
		case d.Words > 0:
			column += 2*d.Words - 2
		case column < len(d.Header) && d.Header[column] != "":
			return fmt.Sprintf("column %d (%s)", column+1, table.Quote(d.Header[column]))
		}
		return fmt.Sprint("column ", column+1)
	}
	d.Layout.Source, d.Layout.Target, d.Layout.Weight = describe(d.SourceColumn), describe(d.TargetColumn), describe(d.WeightColumn)
}

// readTypes takes what the column Type of Gephi's tables says about direction.
func (d *decider) readTypes(body []table.Row) {
	column := slices.Index(columnKeys(d.Header), "type")
	if column < 0 {
		return
	}
	arcs, _ := countCells(body, column, func(cell string) bool { return strings.EqualFold(cell, "directed") })
	edges, _ := countCells(body, column, func(cell string) bool { return strings.EqualFold(cell, "undirected") })
	switch {
	case arcs > 0 && edges > 0 && d.Directed:
		d.Notef("the table mixes directed and undirected rows; each was taken as one arc")
	case arcs > 0:
		d.Declares = load.Directed
	case edges > 0 && edges == len(body) && !d.Bipartite:
		d.Declares = load.Undirected
	}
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
func (d *decider) holdCountLine(rows []table.Row) bool {
	first := rows[0]
	if d.Header != nil || d.NoHeader || d.Tagged() || len(rows) == 1 || !d.HasHeader && (d.SourceColumn != 0 || d.TargetColumn != 1) {
		return false
	}
	d.CountLine, d.CountLineValues = load.Line{Number: first.Line, Text: first.Text}, countLineValues(first.Fields)
	return d.CountLineValues != nil
}

// chooseWidths admits rows as wide as the header, and without one as wide as the
// first row, give or take a weight.
func (d *decider) chooseWidths(body []table.Row) {
	const mend = "put quotes round a name or a number that contains the separator"
	if d.Header != nil {
		d.MaxWidth = len(d.Header)
		d.WidthAdvice = fmt.Sprintf("but the header has %d; %s", d.MaxWidth, mend)
		return
	}
	d.FirstWidth = len(body[0].Fields)
	d.MaxWidth = max(d.FirstWidth, 3)
	if d.FirstWidth > 3 && d.Separator == table.Blanks {
		d.MinWidth = d.FirstWidth
	}
	if d.Source != "" && d.Target != "" { // the user has seen the rows
		d.MinWidth = 2
		for _, row := range body {
			d.MaxWidth = max(d.MaxWidth, len(row.Fields))
		}
	}
	d.WidthAdvice = fmt.Sprintf("but line %d has %d; %s; if each row lists a vertex's neighbours, use --format adjlist", body[0].Line, d.FirstWidth, mend)
}
