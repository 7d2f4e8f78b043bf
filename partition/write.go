package partition

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/files/records"
)

// Format is the syntax of a partition file.
type Format int

// The formats. Each has one row for every vertex, in the graph's order.
const (
	// TSV is a header and tab-separated rows.
	TSV Format = iota
	// CSV is a header and comma-separated rows, quoted as in RFC 4180.
	CSV
	// JSON is an array of objects, whose keys are the header. Vertex names are
	// always strings.
	JSON
	// NPY is a NumPy array of records, whose fields are the header.
	NPY
	// Parquet is a table with typed columns. Names and labels are integers if all are.
	Parquet
)

// FormatOf returns the format that a path's extension names, or else TSV.
func FormatOf(path string) Format {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".csv":
		return CSV
	case ".json":
		return JSON
	case ".npy":
		return NPY
	case ".parquet", ".pq":
		return Parquet
	}
	return TSV
}

// Column is a column of a partition file. It has either Communities or Values,
// with one entry for every vertex.
type Column struct {
	Name        string
	Communities Partition
	// Labels, if not nil, gives the text to write for each community's number.
	Labels []string
	// Values holds a score for each vertex, such as its stability.
	Values []float64
}

// Columns returns the levels as the columns level_1, level_2 and so on.
func (h Hierarchy) Columns() []Column {
	columns := make([]Column, len(h))
	for level, p := range h {
		columns[level] = Column{Name: "level_" + strconv.Itoa(level+1), Communities: p}
	}
	return columns
}

// WriteOptions says how to write a partition file. The zero value writes TSV on
// all cores.
type WriteOptions struct {
	Format Format
	// NoFormulaGuard leaves out the apostrophe that CSV gets before any text that
	// a spreadsheet would run as a formula.
	NoFormulaGuard bool
	// Threads is the number of workers; 0 means all cores.
	Threads int
}

// Write writes the column "vertex", with g's names, and then the given columns,
// of which the first is by convention named "community". It returns the number
// of names and labels that it guarded against being run as formulas.
func Write(ctx context.Context, w io.Writer, g *csr.Graph, columns []Column, options WriteOptions) (guarded int, err error) {
	all := []records.Column{vertexColumn(g)}
	for _, column := range columns {
		if err := column.validate(g); err != nil {
			return 0, err
		}
		all = append(all, column.records())
	}
	return records.Write(ctx, w, g.Vertices(), all, options.records())
}

func (o WriteOptions) records() records.Options {
	return records.Options{Format: records.Format(o.Format), NoFormulaGuard: o.NoFormulaGuard, Threads: o.Threads}
}

func vertexColumn(g *csr.Graph) records.Column {
	return records.Texts("vertex", g.Vertices(), g.AppendName)
}

func (c Column) records() records.Column {
	community := func(v int) int { return int(c.Communities[v]) }
	switch {
	case c.Values != nil:
		return records.Floats(c.Name, func(v int) float64 { return c.Values[v] })
	case c.Labels != nil:
		return records.Labels(c.Name, c.Labels).Picked(community)
	}
	return records.Indices(c.Name).Picked(community)
}

func (c Column) validate(g *csr.Graph) error {
	switch {
	case c.Communities != nil && c.Values != nil:
		return fmt.Errorf("column %q has both communities and values", c.Name)
	case len(c.Communities)+len(c.Values) != g.Vertices():
		return fmt.Errorf("column %q has %d rows and the graph %d vertices", c.Name, len(c.Communities)+len(c.Values), g.Vertices())
	case c.Labels != nil && len(c.Labels) < c.Communities.Count():
		return fmt.Errorf("column %q has %d communities and only %d labels", c.Name, c.Communities.Count(), len(c.Labels))
	}
	return nil
}
