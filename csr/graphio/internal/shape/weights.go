package shape

import (
	"fmt"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/files/table"
)

// chooseWeight settles which column of an edge table, if any, holds the weights.
func (d *decider) chooseWeight(first table.Row, body []table.Row) (err error) {
	switch {
	case d.Unweighted:
		d.requireEvenRows(body)
		return nil
	case d.Weight != "":
		if d.WeightColumn, err = d.pickedColumn("weight", d.Weight, Absent, first); err != nil {
			return err
		}
		if _, filled := countCells(body, d.WeightColumn, table.IsNumber); d.isTaken(d.WeightColumn) || filled == 0 && len(body) > 0 && (d.whole || d.Header == nil) {
			return d.refuse(first, "--weight: column %s is empty, or holds an end, the layer or the time of the edges; pick another", d.columnName(d.WeightColumn))
		}
	case d.Header != nil:
		d.weightByName(body)
	default:
		d.weightByPlace(body)
	}
	if d.WeightColumn != Absent {
		_, filled := countCells(body, d.WeightColumn, table.IsNumber)
		d.HasWeights = filled > 0 || d.DropMissing && !d.whole && d.Header != nil
		d.Mark = d.decimalMark(cellsOf(body, d.WeightColumn), "weights")
	}
	return nil
}

func (d *decider) isEnd(column int) bool { return column == d.SourceColumn || column == d.TargetColumn }

// requireEvenRows keeps a name with a space from passing as a name and an ignored column.
func (d *decider) requireEvenRows(body []table.Row) {
	if d.Header != nil || d.Separator != table.Blanks || allCells(body, 0, table.IsNumber) && allCells(body, 1, table.IsNumber) {
		return
	}
	if numbers, filled := countCells(body, 2, numeral.MayBeWeight); numbers < filled || filled == 0 {
		d.MinWidth, d.MaxWidth = max(2, len(body[0].Fields)), max(2, len(body[0].Fields))
	}
}

func (d *decider) weightByName(body []table.Row) {
	if column := namedWeight(d.Header); column != Absent && !d.isTaken(column) {
		numbers, filled := countCells(body, column, numeral.MayBeWeight)
		if sure := columnKey(d.Header[column]) == "weight"; sure || numbers > 0 || filled == 0 {
			if d.WeightColumn = column; !sure {
				d.Notef("column %s was taken as the weight; --unweighted ignores it, and --weight picks another", d.columnName(column))
			}
			return
		}
	}
	for column, key := range columnKeys(d.Header) {
		if !d.isTaken(column) && key != "" && !isID(d.Header[column]) && allCells(body, column, table.IsNumber) {
			d.Notef("column %s holds numbers but was not taken as the weight; --weight picks it", d.columnName(column))
			return
		}
	}
}

func (d *decider) weightByPlace(body []table.Row) {
	third, next := d.untaggedColumn(2), max(d.SourceColumn, d.TargetColumn)+1
	for d.isTag(next) {
		next++
	}
	numbers, filled := countCells(body, third, numeral.MayBeWeight)
	switch {
	case next > third && !endsWithWeight(body, next):
	case next > third && d.GuessedEnds == "":
		d.Notef("column %d holds numbers but was not taken as the weight; --weight %[1]d picks it", next+1)
	case next > third:
		d.WeightColumn, d.GuessedWeight = next, true
	case filled == len(body) && allCells(body, third, isTimestamp):
		d.noteWithEnds(fmt.Sprintf("column %d looks like a time and was ignored; --weight %[1]d makes it the weight", third+1))
	case numbers == 0 && (2*filled > len(body) || filled > 0 && d.Separator != table.Blanks):
		d.requireEvenRows(body)
		d.noteWithEnds(fmt.Sprintf("column %d is not a number and was ignored; --source and --target pick other ends", third+1))
	default:
		d.WeightColumn, d.GuessedWeight = third, true
		if d.MaxWidth > d.untaggedColumn(3) {
			d.Notef("the columns after the third were ignored; --source, --target and --weight pick others")
		}
	}
}

// noteWithEnds adds a note that also says which columns were taken as the ends.
func (d *decider) noteWithEnds(note string) {
	d.Notef("%s", d.WithEnds(note))
}

// WithEnds puts GuessedEnds before a note about another column. It clears GuessedEnds, so that the user hears it once.
func (p *Plan) WithEnds(note string) string {
	if p.GuessedEnds != "" {
		note, p.GuessedEnds = p.GuessedEnds+", and "+note, ""
	}
	return note
}

// endsWithWeight reports whether a column is the last, and holds numbers that are no times.
func endsWithWeight(body []table.Row, column int) bool {
	return len(body) > 0 && len(body[0].Fields) == column+1 && allCells(body, column, table.IsNumber) && !allCells(body, column, isTimestamp)
}

func cellsOf(rows []table.Row, column int) (cells []string) {
	for _, row := range rows {
		cells = append(cells, cellAt(row, column))
	}
	return cells
}

// decimalMark returns the decimal mark of the first cell that shows it, or 0. what names the cells in a note.
func (d *decider) decimalMark(cells []string, what string) numeral.DecimalMark {
	doubtful := false
	for _, cell := range cells {
		if !strings.HasPrefix(cell, "{") {
			if mark := numeral.MarkOf(cell); mark != 0 {
				return mark
			}
			doubtful = doubtful || strings.Contains(cell, ",")
		}
	}
	if !doubtful || d.Separator != ';' {
		return 0
	}
	d.Notef("the commas in %s were taken as decimal commas", what)
	return ','
}
