package partition

import (
	"context"
	"io"

	"github.com/plouvain/plouvain/internal/files/parquetfile"
)

func parquetVertices(g nameSource) parquetfile.Column {
	return parquetfile.Texts("vertex", g.Vertices(), g.AppendName)
}

func writeParquet(ctx context.Context, w io.Writer, g nameSource, columns []columnSource) error {
	fields := []parquetfile.Column{parquetVertices(g)}
	for _, column := range columns {
		fields = append(fields, parquetColumn(column.Column))
	}
	out, err := parquetfile.NewWriter(w, fields...)
	items := make([]int, len(fields))
	for v := 0; v < g.Vertices() && err == nil; v++ {
		items[0] = v
		for i, column := range columns {
			if items[i+1] = v; column.Values == nil {
				items[i+1] = int(column.community(v))
			}
		}
		if err = out.Add(items...); err == nil {
			err = ctx.Err()
		}
	}
	if err != nil {
		return err
	}
	return out.Close()
}

// parquetColumn returns a column whose items are the values, or else the communities.
func parquetColumn(c Column) parquetfile.Column {
	switch {
	case c.Values != nil:
		return parquetfile.Floats(c.Name, func(v int) float64 { return c.Values[v] })
	case c.Labels == nil:
		return parquetfile.Integers(c.Name, func(community int) int64 { return int64(community) })
	}
	return parquetfile.Texts(c.Name, len(c.Labels), func(dst []byte, community int) []byte { return append(dst, c.Labels[community]...) })
}
