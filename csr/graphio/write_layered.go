package graphio

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/files/records"
	"github.com/plouvain/plouvain/internal/timestamp"
)

// WriteLayered is [Write] for edges with layers, signs or times. It writes a .plv, or else a table (an edge list, TSV, CSV or
// Parquet) with the columns source and target, and those of weight, layer and time that the edges have. It writes no attributes.
func WriteLayered(ctx context.Context, w io.Writer, edges *csr.Layered, options WriteOptions) (notes []string, err error) {
	format := cmp.Or(options.Format, "edgelist")
	syntax, isTable := tableSyntax[format]
	switch {
	case format == "plv":
		return nil, edges.WritePLV(ctx, w)
	case !isTable:
		return nil, fmt.Errorf("%s is not written with layers, signs or times: write .plv, CSV, TSV or Parquet", format)
	}
	// Writing a .plv checks that the arrays fit each other.
	if err := edges.WritePLV(ctx, io.Discard); err != nil {
		return nil, err
	}
	columns, flags := columnsOf(edges)
	if flags != nil {
		notes = append(notes, fmt.Sprintf("%s does not say what its columns are for: read it with %s", format, strings.Join(flags, " ")))
	}
	isolated := slices.Repeat([]bool{true}, edges.Vertices)
	for _, edge := range edges.Edges {
		isolated[edge.From], isolated[edge.To] = false, false
	}
	if count := len(slices.DeleteFunc(isolated, func(is bool) bool { return !is })); count > 0 {
		notes = append(notes, fmt.Sprintf("%s cannot hold isolated vertices, so it leaves out %d: write .plv to keep them", format, count))
	}
	guarded, err := records.Write(ctx, w, len(edges.Edges), columns, records.Options{
		Format: syntax, NoFormulaGuard: options.NoFormulaGuard, QuoteAmbiguous: true, Threads: options.Threads,
	})
	if guarded > 0 {
		notes = append(notes, "names that a spreadsheet would run as formulas got a leading apostrophe, which plouvain removes on reading; "+
			"--no-formula-guard leaves them bare")
	}
	return notes, err
}

var tableSyntax = map[Format]records.Format{"edgelist": records.TSV, "tsv": records.TSV, "csv": records.CSV, "parquet": records.Parquet}

// columnsOf returns the columns, and the flags that read them back.
func columnsOf(edges *csr.Layered) (columns []records.Column, flags []string) {
	rows := len(edges.Edges)
	columns = []records.Column{
		records.Texts("source", rows, func(dst []byte, i int) []byte { return edges.AppendName(dst, int(edges.Edges[i].From)) }),
		records.Texts("target", rows, func(dst []byte, i int) []byte { return edges.AppendName(dst, int(edges.Edges[i].To)) }),
	}
	if edges.Weights != nil {
		columns = append(columns, records.Floats("weight", func(i int) float64 { return edges.Weights[i] }))
	}
	if slices.ContainsFunc(edges.Weights, func(weight float64) bool { return weight < 0 }) {
		flags = append(flags, "--negative signed")
	}
	if edges.Layers != nil {
		layer := records.Texts("layer", rows, func(dst []byte, i int) []byte { return append(dst, edges.LayerNames[edges.Layers[i]]...) })
		columns, flags = append(columns, layer), append(flags, "--layer layer")
	}
	if edges.Times != nil {
		time := records.Figures("time", func(i int) float64 { return edges.Times[i] })
		if edges.Dates {
			style := timestamp.StyleOf(edges.Times, edges.Dates)
			time = records.Texts("time", rows, func(dst []byte, i int) []byte { return style.Append(dst, edges.Times[i]) })
		}
		columns, flags = append(columns, time), append(flags, "--time time")
	}
	return columns, flags
}
