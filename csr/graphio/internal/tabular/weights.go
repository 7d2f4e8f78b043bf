package tabular

import (
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/table"
)

// chooseWeight settles which column of an edge table, if any, holds the weights.
func (t *edgeTable) chooseWeight(first table.Row, body []table.Row) (err error) {
	switch {
	case t.Unweighted:
		t.requireEvenRows(body)
		return nil
	case t.Weight != "":
		if t.weight, err = t.column("weight", t.Weight, absent, first); err != nil {
			return err
		}
		if _, filled := countCells(body, t.weight, table.IsNumber); t.isEnd(t.weight) || filled == 0 && len(body) > 0 {
			return t.Faultf(load.Line{Number: first.Line, Text: first.Text}, "--weight: column %s is empty or holds an end of the edges; pick another", t.columnName(t.weight))
		}
	case t.header != nil:
		t.weightByName(body)
	default:
		t.weightByPlace(body)
	}
	t.chooseMark(body)
	return nil
}

func (t *edgeTable) isEnd(column int) bool { return column == t.source || column == t.target }

// requireEvenRows keeps a name with a space from passing as a name and an ignored column.
func (t *edgeTable) requireEvenRows(body []table.Row) {
	if t.header != nil || t.Separator != table.Blanks || allCells(body, 0, table.IsNumber) && allCells(body, 1, table.IsNumber) {
		return
	}
	if numbers, filled := countCells(body, 2, numeral.MayBeWeight); numbers < filled || filled == 0 {
		t.minWidth, t.maxWidth = max(2, len(body[0].Fields)), max(2, len(body[0].Fields))
	}
}

func (t *edgeTable) weightByName(body []table.Row) {
	if column := namedWeight(t.header); column != absent && !t.isEnd(column) {
		numbers, filled := countCells(body, column, numeral.MayBeWeight)
		if sure := columnKey(t.header[column]) == "weight"; sure || numbers > 0 || filled == 0 {
			if t.weight = column; !sure {
				t.Notef("column %s was taken as the weight; --unweighted ignores it, and --weight picks another", t.columnName(column))
			}
			return
		}
	}
	for column, key := range columnKeys(t.header) {
		if !t.isEnd(column) && key != "" && key != "id" && allCells(body, column, table.IsNumber) {
			t.Notef("column %s holds numbers but was not taken as the weight; --weight picks it", t.columnName(column))
			return
		}
	}
}

func (t *edgeTable) weightByPlace(body []table.Row) {
	const third = 2
	numbers, filled := countCells(body, third, numeral.MayBeWeight)
	switch {
	case t.source > 1 || t.target > 1:
	case filled == len(body) && allCells(body, third, isTimestamp):
		t.Notef("column 3 looks like a time and was ignored; --weight 3 makes it the weight")
	case numbers == 0 && (2*filled > len(body) || filled > 0 && t.Separator != table.Blanks):
		t.requireEvenRows(body)
		t.Notef("column 3 is not a number and was ignored, columns 1 and 2 being the ends; --source and --target pick others")
	default:
		t.weight, t.guessedWeight = third, true
		if t.maxWidth > 3 {
			t.Notef("the columns after the third were ignored; --source, --target and --weight pick others")
		}
	}
}

// isTimestamp recognises a Unix time from 1989 to 2039, in seconds or their thousandths, millionths or billionths.
func isTimestamp(cell string) bool {
	cell, _, _ = strings.Cut(cell, ".")
	value, err := strconv.ParseUint(cell, 10, 64)
	for value > 2.2e9 {
		value /= 1000
	}
	return err == nil && value >= 6e8
}

// chooseMark takes the decimal mark from the first weight that shows it.
func (t *edgeTable) chooseMark(body []table.Row) {
	doubtful := false
	for _, row := range body {
		if t.weight != absent && t.weight < len(row.Fields) && !strings.HasPrefix(row.Fields[t.weight], "{") {
			if t.mark = numeral.MarkOf(row.Fields[t.weight]); t.mark != 0 {
				return
			}
			doubtful = doubtful || strings.Contains(row.Fields[t.weight], ",")
		}
	}
	if doubtful && t.Separator == ';' {
		t.mark = ','
		t.Notef("the commas in weights were taken as decimal commas")
	}
}
