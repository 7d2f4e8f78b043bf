package records

import (
	"cmp"
	"context"
	"io"

	"github.com/plouvain/plouvain/internal/files/parquetfile"
	"github.com/plouvain/plouvain/sched"
)

func writeParquet(ctx context.Context, w io.Writer, rows int, columns []Column, threads int) error {
	return sched.Run(ctx, threads, func(team *sched.Team) error {
		fields := make([]parquetfile.Column, len(columns))
		team.Each(len(columns), func(_, i int) { fields[i] = columns[i].Parquet() })
		out, err := parquetfile.NewWriter(w, fields...)
		switch {
		case err != nil:
		case team.Workers() == 1:
			err = addInOrder(ctx, out, rows, columns)
		default:
			err = out.AddAll(team, rows, func(column, row int) int { return columns[column].item(row) })
		}
		if err != nil {
			return err
		}
		return out.Close()
	})
}

// addInOrder never goes back a row, so the rows may come from a stream.
func addInOrder(ctx context.Context, out *parquetfile.Writer, rows int, columns []Column) error {
	items := make([]int, len(columns))
	for row := range rows {
		for i := range columns {
			items[i] = columns[i].item(row)
		}
		if err := cmp.Or(out.Add(items...), ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// Parquet returns the column's items, for a caller that adds the rows itself.
func (c Column) Parquet() parquetfile.Column {
	switch c.kind {
	case integers, indices:
		return parquetfile.Integers(c.Name, c.integer)
	case floats, figures:
		return parquetfile.Floats(c.Name, c.float)
	case booleans:
		return parquetfile.Booleans(c.Name, func(i int) bool { return c.integer(i) != 0 })
	}
	column := parquetfile.Texts(c.Name, c.count, c.appendText)
	if c.kind == labels {
		column = column.Cached(c.count)
	}
	if c.optional {
		return column.Optional()
	}
	return column
}
