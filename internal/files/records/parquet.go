package records

import (
	"context"
	"io"

	"github.com/plouvain/plouvain/internal/files/parquetfile"
)

func writeParquet(ctx context.Context, w io.Writer, rows int, columns []Column) error {
	fields := make([]parquetfile.Column, len(columns))
	for i, column := range columns {
		fields[i] = column.Parquet()
	}
	out, err := parquetfile.NewWriter(w, fields...)
	items := make([]int, len(fields))
	for row := 0; row < rows && err == nil; row++ {
		for i := range columns {
			items[i] = columns[i].item(row)
		}
		err = out.Add(items...)
		if err == nil {
			err = ctx.Err()
		}
	}
	if err != nil {
		return err
	}
	return out.Close()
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
	if c.optional {
		return column.Optional()
	}
	return column
}
