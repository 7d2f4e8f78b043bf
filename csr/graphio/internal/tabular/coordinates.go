package tabular

import (
	"fmt"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/csr/graphio/internal/shape"
	"github.com/plouvain/plouvain/internal/files/table"
)

// ReadCoordinates reads the rest of the input, which follows so many lines, as the entries
// of a matrix: a row and a column from 1, then so many values. It returns their number.
func ReadCoordinates(r *load.Job, lines, rows, columns, values int, deliver func(csr.Batch) error) (int, error) {
	form := layout{rows: rows, columns: columns, Plan: shape.Plan{
		Dialect: table.Dialect{Separator: table.Blanks}, SourceColumn: 0, TargetColumn: 1, WeightColumn: shape.Absent,
		MinWidth: 2 + values, MaxWidth: 2 + values,
		WidthAdvice: fmt.Sprintf("but the banner demands %d; mend the one or the other", 2+values),
	}}
	if r.Unweighted {
		form.MinWidth, form.MaxWidth = 2, max(3, form.MaxWidth)
	} else if values == 1 {
		form.WeightColumn = 2
	}
	counts, err := parseRows(r, lines, form, nil, func(batch *naming.RawBatch) error { return deliver(batch.Batch) })
	return counts.edges, err
}
