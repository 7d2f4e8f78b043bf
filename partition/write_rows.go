package partition

import (
	"context"
	"io"
)

// Rows is a partition with the names of its vertices, which need not be in memory.
type Rows interface {
	// Vertices returns the number of rows.
	Vertices() int
	// AppendName appends v's name to dst.
	AppendName(dst []byte, v int) []byte
	// Community returns v's community.
	Community(v int) uint32
}

// WriteRows writes the bytes that [Write] would for the one column "community",
// in memory that does not grow with the rows. It asks for them on the calling
// goroutine, in a few passes of rising order, and ignores options.Threads.
func WriteRows(ctx context.Context, w io.Writer, rows Rows, options WriteOptions) (guarded int, err error) {
	options.Threads = 1
	return writeColumns(ctx, w, rows, []columnSource{{Column{Name: "community"}, rows.Community}}, options)
}

// nameSource is what the writers need of a graph.
type nameSource interface {
	Vertices() int
	AppendName(dst []byte, v int) []byte
}

// columnSource is a column whose communities are read through a function.
type columnSource struct {
	Column
	community func(row int) uint32
}

func (c Column) source() columnSource {
	return columnSource{c, func(row int) uint32 { return c.Communities[row] }}
}
