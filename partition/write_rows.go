package partition

import (
	"context"
	"io"

	"github.com/plouvain/plouvain/internal/files/records"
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
	return records.Write(ctx, w, rows.Vertices(), []records.Column{
		records.Texts("vertex", rows.Vertices(), rows.AppendName),
		records.Indices("community").Picked(func(v int) int { return int(rows.Community(v)) }),
	}, options.records())
}
