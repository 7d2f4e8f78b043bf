package graphio

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/files/records"
	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/internal/timestamp"
)

// WriteLayered is [Write] for edges with layers, signs or times. It writes a .plv, or else a table (an edge list, TSV, CSV or
// Parquet) with the columns source and target, and those of weight, layer and time that the edges have. It writes no attributes.
func WriteLayered(ctx context.Context, w io.Writer, edges *csr.Layered, options WriteOptions) (notes []string, err error) {
	format := cmp.Or(options.Format, "edgelist")
	switch {
	case format == "plv":
		return nil, edges.WritePLV(ctx, w)
	case !slices.Contains([]Format{"edgelist", "tsv", "csv", "parquet"}, format):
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
	if format == "parquet" {
		return notes, writeParquetColumns(ctx, w, columns, len(edges.Edges))
	}
	style := table.CellStyle{CSV: format == "csv", Guard: format == "csv" && !options.NoFormulaGuard}
	guarded, err := writeTextColumns(ctx, w, columns, len(edges.Edges), style)
	if guarded {
		notes = append(notes, "names that a spreadsheet would run as formulas got a leading apostrophe, which plouvain removes on reading; "+
			"--no-formula-guard leaves them bare")
	}
	return notes, err
}

// edgeColumn is a column of a table of edges. One that holds numbers also has them as such.
type edgeColumn struct {
	name    string
	text    func(dst []byte, edge int) []byte
	numbers []float64
}

// columnsOf returns the columns, and the flags that read them back.
func columnsOf(edges *csr.Layered) (columns []edgeColumn, flags []string) {
	columns = []edgeColumn{
		{name: "source", text: func(dst []byte, i int) []byte { return edges.AppendName(dst, int(edges.Edges[i].From)) }},
		{name: "target", text: func(dst []byte, i int) []byte { return edges.AppendName(dst, int(edges.Edges[i].To)) }},
	}
	if edges.Weights != nil {
		text := func(dst []byte, i int) []byte { return strconv.AppendFloat(dst, edges.Weights[i], 'g', -1, 64) }
		columns = append(columns, edgeColumn{"weight", text, edges.Weights})
	}
	if slices.ContainsFunc(edges.Weights, func(weight float64) bool { return weight < 0 }) {
		flags = append(flags, "--negative signed")
	}
	if edges.Layers != nil {
		text := func(dst []byte, i int) []byte { return append(dst, edges.LayerNames[edges.Layers[i]]...) }
		columns, flags = append(columns, edgeColumn{name: "layer", text: text}), append(flags, "--layer layer")
	}
	if edges.Times != nil {
		style := timestamp.StyleOf(edges.Times, edges.Dates)
		column := edgeColumn{name: "time", text: func(dst []byte, i int) []byte { return style.Append(dst, edges.Times[i]) }}
		if !edges.Dates {
			column.numbers = edges.Times
		}
		columns, flags = append(columns, column), append(flags, "--time time")
	}
	return columns, flags
}

// writeTextColumns differs from package records in quoting a name such as NA, which the reader would take for a gap.
func writeTextColumns(ctx context.Context, w io.Writer, columns []edgeColumn, rows int, style table.CellStyle) (anyGuarded bool, err error) {
	separator := byte('\t')
	if style.CSV {
		separator = ','
	}
	out := bufio.NewWriter(w)
	var line, cell []byte
	for row := -1; row < rows && err == nil; row++ {
		line = line[:0]
		for _, column := range columns {
			switch {
			case row < 0:
				line = append(line, column.name...)
			case column.numbers != nil:
				line = column.text(line, row)
			default:
				var guarded bool
				cell = column.text(cell[:0], row)
				isAmbiguous := table.IsMissing(string(cell)) || strings.IndexByte("#%/", cell[0]) >= 0 // it could pass for a gap or a comment
				line, guarded = style.Append(line, cell, isAmbiguous)
				anyGuarded = anyGuarded || guarded
			}
			line = append(line, separator)
		}
		line[len(line)-1] = '\n'
		_, err = out.Write(line)
		err = cmp.Or(err, ctx.Err())
	}
	return anyGuarded, cmp.Or(err, out.Flush())
}

func writeParquetColumns(ctx context.Context, w io.Writer, columns []edgeColumn, rows int) error {
	var fields []records.Column
	for _, column := range columns {
		if column.numbers != nil {
			fields = append(fields, records.Floats(column.name, func(row int) float64 { return column.numbers[row] }))
		} else {
			fields = append(fields, records.Texts(column.name, rows, column.text))
		}
	}
	_, err := records.Write(ctx, w, rows, fields, records.Options{Format: records.Parquet})
	return err
}
