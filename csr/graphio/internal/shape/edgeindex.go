package shape

import (
	"fmt"
	"slices"

	"github.com/plouvain/plouvain/internal/files/table"
)

// indexTitles counts the rows on top that are words, and far shorter than the last.
func (d *decider) indexTitles() int {
	rows := d.guess.Rows
	return slices.IndexFunc(rows, func(row table.Row) bool {
		return table.IsNumber(row.Fields[0]) || 4*len(row.Fields) > 3*len(rows[len(rows)-1].Fields)
	})
}

// indexRows returns the rows of an edge index without the column numbers that
// pandas puts above them, and whether each opens with a name.
func (d *decider) indexRows() (rows []table.Row, named bool) {
	rows = d.guess.Rows[d.indexTitles():]
	if top := rows[0].Fields; top[0] == "" && countsColumns(top[1:]) && len(rows) > 1 {
		return rows[1:], true
	} else if len(rows) > 1 && (d.HasHeader || !d.NoHeader && countsColumns(top) && len(rows) > 2) {
		rows = rows[1:]
	}
	top := rows[0].Fields
	_, _, named = namedEnds([]string{top[0], rows[min(1, len(rows)-1)].Fields[0]}, endWords)
	return rows, named || len(top) > 1 && isWord(top[0]) && isWord(rows[len(rows)-1].Fields[0]) && table.IsNumber(top[1])
}

// edgeIndexEvidence returns the sign of a row of sources above a row of targets, or "".
func (d *decider) edgeIndexEvidence() string {
	rows, named := d.indexRows()
	width := len(rows[0].Fields)
	if len(rows) > 3 || width < 4 || slices.ContainsFunc(rows, func(row table.Row) bool { return len(row.Fields) != width }) {
		return ""
	}
	ends := transpose(rows, named)
	sources, targets := profile(ends, 0), profile(ends, 1)
	if !d.whole && sources.kind == wholeNumbers {
		return "the rows are too long for anything but the ends of all edges"
	}
	// Few columns could also be two or three edges with their attributes.
	common := shared(sources, targets)
	likely := len(rows) == 2 && common == max(sources.distinct(), targets.distinct()) && common > 2 ||
		width > 2*len(rows) && (common > 0 || width > 4*len(rows))
	names := sources.kind == wholeNumbers && targets.kind == wholeNumbers || common > 0 && sources.kind != fractions && targets.kind != fractions
	if len(rows) < 2 || !likely || !names ||
		len(rows) == 3 && profile(ends, 2).kind > fractions {
		return ""
	}
	return fmt.Sprintf("there are only %d rows, of %d cells each", len(rows), width)
}

// transpose returns the first columns of rows as rows.
func transpose(rows []table.Row, named bool) (columns []table.Row) {
	for at := range min(len(rows[0].Fields), table.SampleRows) {
		var fields []string
		for _, row := range rows {
			fields = append(fields, cellAt(row, at))
		}
		if at > 0 || !named {
			columns = append(columns, table.Row{Fields: fields})
		}
	}
	return columns
}

func (d *decider) planEdgeIndex() error {
	rows, named := d.indexRows()
	d.dropTitles(d.indexTitles())
	d.Kind, d.RowNames, d.MaxWidth = EdgeIndex, named, 3
	d.Layout.Source, d.Layout.Target = "row 1", "row 2"
	if !d.Unweighted {
		d.WeightColumn = 2
	}
	if d.detected {
		d.Notef("the first row was taken as the sources and the second as the targets; --source 1 --target 2 reads one edge from each row")
	}
	d.startAt(rows[0], false)
	return nil
}
