package shape

import (
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/internal/files/table"
)

// pickTags finds the columns of layers and times, which no guess then takes for anything else.
func (d *decider) pickTags(first table.Row, body []table.Row) (err error) {
	if d.LayerColumn, err = d.pickedColumn("layer", d.Layer, Absent, first); err != nil {
		return err
	}
	if d.TimeColumn, err = d.pickedColumn("time", d.Time, Absent, first); err != nil || d.Time == "" {
		return err
	}
	if d.LayerColumn == d.TimeColumn {
		return d.Faultf(load.Line{}, "--layer and --time pick the same column")
	}
	d.TimeMark = d.decimalMark(cellsOf(body, d.TimeColumn), "times")
	return nil
}

func (d *decider) isTag(column int) bool {
	return column != Absent && (column == d.LayerColumn || column == d.TimeColumn)
}

// isTaken reports whether a column holds an end, a layer or a time.
func (d *decider) isTaken(column int) bool { return d.isEnd(column) || d.isTag(column) }

// untaggedColumn returns the column at a place, from 0, where the columns of the layer and the time are not counted.
func (d *decider) untaggedColumn(place int) int {
	for column := 0; column <= place; column++ {
		if d.isTag(column) {
			place++
		}
	}
	return place
}

// checkTags refuses an end that is also the layer or the time.
func (d *decider) checkTags(first table.Row) error {
	for _, column := range []int{d.SourceColumn, d.TargetColumn} {
		if d.isTag(column) {
			return d.refuse(first, "column %s holds an end of the edges, so it cannot hold their layer or time; pick another, or the ends with --source and --target",
				d.columnName(column))
		}
	}
	return nil
}
