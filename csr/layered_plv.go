package csr

import (
	"context"
	"io"

	"github.com/plouvain/plouvain/internal/plv"
)

// WritePLV writes the edges as version 2 of the format in docs/plv.md, which loses nothing. graphio.ReadLayered reads it.
func (l *Layered) WritePLV(ctx context.Context, w io.Writer) error {
	layerNames := TextNames(l.LayerNames)
	file := plv.Layered{
		Vertices: l.Vertices, Ends: make([]uint32, 0, 2*len(l.Edges)), Weights: l.Weights, Layers: l.Layers, Times: l.Times, Dates: l.Dates,
		LayerNames: *layerNames.table(), Names: *l.Names.table(),
	}
	for _, edge := range l.Edges {
		file.Ends = append(file.Ends, edge.From, edge.To)
	}
	return file.Write(ctx, w)
}

// AppendName appends the name of a vertex to dst.
func (l *Layered) AppendName(dst []byte, v int) []byte { return l.Names.append(dst, v) }
