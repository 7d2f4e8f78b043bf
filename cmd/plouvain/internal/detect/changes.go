package detect

// The file of --changes: which communities were born, died, merged or split.

import (
	"slices"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/internal/files/records"
	"github.com/plouvain/plouvain/partition"
)

// checkChanges needs the graph, because a .plv file may have times without --time.
func (d *detection) checkChanges() error {
	if d.files.changes != nil && !d.network.HasTime() && d.c.String("initial") == "" {
		return cli.Usagef("--changes needs something to compare: add --initial FILE or --time COLUMN")
	}
	return nil
}

// writeChanges compares each window with the one before, or without time the result with --initial.
func (d *detection) writeChanges() (err error) {
	if d.files.changes == nil {
		return nil
	}
	f, byWindow := d.findings[0], make([][]partition.Change, 1)
	if d.network.HasTime() {
		byWindow, err = d.network.Changes(f.communities, f.labels)
	} else {
		byWindow[0], err = d.initial.ChangesTo(f.communities, f.labels)
	}
	if err != nil {
		return err
	}
	var windows []int
	for window, changes := range byWindow {
		windows = append(windows, slices.Repeat([]int{window}, len(changes))...)
	}
	rows := slices.Concat(byWindow...)
	columns := []records.Column{
		records.Texts("event", len(rows), func(dst []byte, i int) []byte { return append(dst, rows[i].Event...) }),
		labelColumn("from", rows, func(change partition.Change) string { return change.From }),
		labelColumn("to", rows, func(change partition.Change) string { return change.To }),
		records.Integers("vertices", func(i int) int { return rows[i].Vertices }),
	}
	if d.network.HasTime() {
		columns = slices.Insert(columns, 0, d.network.TimeColumn().Picked(func(row int) int { return windows[row] }))
	}
	return d.files.changes.FillTable(d.c, len(rows), columns)
}

// labelColumn has no cell where a label is empty.
func labelColumn(name string, rows []partition.Change, labelOf func(partition.Change) string) records.Column {
	var labels []string
	places := slices.Repeat([]int{-1}, len(rows))
	for i, row := range rows {
		if label := labelOf(row); label != "" {
			places[i], labels = len(labels), append(labels, label)
		}
	}
	return records.Labels(name, labels).Optional(func(row int) int { return places[row] })
}
