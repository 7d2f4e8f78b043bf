package graphio

import (
	"cmp"
	"context"
	"io"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/internal/files/container"
	"github.com/plouvain/plouvain/internal/files/table"
)

// open sets the input to the graph inside source, which may be an archive, a
// folder, a workbook, Parquet or JSON Lines. The last three become tab-separated text.
func (r *reader) open(ctx context.Context, source io.Reader, name string) (*container.Content, error) {
	options := container.Options{Graph: true, Encoding: r.encoding, Threads: r.Threads}
	if r.Visit != nil {
		options.Threads = 1 // each further worker would hold a row group in memory
	}
	content, err := container.Open(ctx, source, name, options)
	if err != nil {
		return nil, err
	}
	r.Ctx, r.Input, r.Arrays = ctx, content.Input, content.Arrays
	r.stored, r.compression = Format(content.Format), cmp.Or(content.Outer, content.Compression)
	if r.stored.codec().hasColumns {
		r.KnownSeparator = '\t'
	}
	r.HasHeader = r.HasHeader || r.stored == container.Parquet || r.stored == container.JSONLines
	return content, nil
}

// checkStored returns the format to read, where the user asked for one or for
// none. A binary file has no other reading, though a table may be given a shape.
func (r *reader) checkStored(asked Format) (Format, error) {
	isBinaryTable := asked == container.Parquet || asked == container.XLSX || asked == container.JSONLines
	switch {
	case r.Input.Binary == table.NPY:
		return "", r.Faultf(load.Line{}, "one NumPy array is not read as a graph; save a matrix with scipy.sparse.save_npz, or any array with numpy.savetxt")
	case r.stored == container.Parquet && r.NoHeader:
		return "", r.Faultf(load.Line{}, "Parquet always names its columns; leave out --no-header")
	case r.stored == container.JSONLines && r.NoHeader:
		return "", r.Faultf(load.Line{}, "JSON Lines always names its columns; leave out --no-header")
	case r.stored == container.JSONLines && asked == "json":
		return r.stored, nil
	case r.stored == "" && !isBinaryTable, r.stored.codec().hasColumns && (asked.codec().hasColumns || asked.codec().hasHeader) && !isBinaryTable:
		return asked, nil
	case asked != "" && asked != r.stored:
		return "", r.Faultf(load.Line{}, "this file is %s, not %s; leave out --format", cmp.Or(r.stored, "text"), asked)
	}
	return r.stored, nil
}
