package tabular

import (
	"slices"
	"strconv"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/internal/table"
)

// column finds the column that an option picks, or returns otherwise.
func (t *edgeTable) column(flag, choice string, otherwise int, first table.Row) (int, error) {
	if choice == "" {
		return otherwise, nil
	}
	if column := columnNamed(t.header, choice); column >= 0 {
		return column, nil
	}
	width := max(len(t.header), len(first.Fields))
	if number, err := strconv.Atoi(choice); err == nil && number >= 1 && number <= max(width, 3) {
		return number - 1, nil
	}
	return 0, t.Faultf(load.Line{Number: first.Line, Text: first.Text}, "--%s: there is no column %s; give a name from the header, or a number from 1 to %d",
		flag, table.Quote(choice), width)
}

func (t *edgeTable) chooseEnds(first table.Row, body []table.Row) error {
	source, target, named := namedEnds(t.header, slices.Concat(endWords, letterWords))
	if !named {
		source, target, named = twinEnds(t.header)
	}
	if !named && t.header != nil {
		ends := possibleEnds(t.header)
		if len(ends) > 1 {
			source, target = ends[0], ends[1]
		} else if len(t.header) > 1 && (t.Source == "" || t.Target == "") {
			return t.Faultf(load.Line{Number: first.Line, Text: first.Text}, "the header names no two ends; is a column missing? --source and --target pick them")
		}
	}
	var err error
	if t.source, err = t.column("source", t.Source, source, first); err != nil {
		return err
	}
	if t.target, err = t.column("target", t.Target, target, first); err != nil {
		return err
	}
	switch {
	case t.source != t.target:
	case t.Source == "":
		t.source = target
	case t.Target == "":
		t.target = source
	default:
		return t.Faultf(load.Line{}, "--source and --target pick the same column")
	}
	if !named && len(t.header) > max(2, t.source, t.target) && len(body) > 0 && (t.Source == "" || t.Target == "") {
		t.Notef("columns %s and %s were taken as the ends; --source and --target pick others", t.columnName(t.source), t.columnName(t.target))
	}
	return nil
}

// possibleEnds lists the columns that are not the weight, nor an index of the rows.
func possibleEnds(header []string) (columns []int) {
	for column, key := range columnKeys(header) {
		if key != "weight" {
			columns = append(columns, column)
		}
	}
	if len(columns) > 2 && slices.Contains([]string{"", "id", "index", "unnamed"}, columnKey(header[columns[0]])) {
		return columns[1:]
	}
	return columns
}

func (t *edgeTable) columnName(column int) string {
	if column < len(t.header) && t.header[column] != "" {
		return table.Quote(t.header[column])
	}
	return strconv.Itoa(column + 1)
}
