package partition

import (
	"context"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/pipeline"
	"github.com/plouvain/plouvain/sched"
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

// blockRows makes a block of rows some tens of kilobytes: one cheap write, and little for each worker to hold.
const blockRows = 1 << 12

// Write writes the column "vertex", with g's names, and then the given columns,
// of which the first is by convention named "community". It returns the number
// of names and labels that it guarded against being run as formulas.
func Write(ctx context.Context, w io.Writer, g *csr.Graph, columns []Column, options WriteOptions) (guarded int, err error) {
	sources := make([]columnSource, len(columns))
	for i, column := range columns {
		if err := column.validate(g); err != nil {
			return 0, err
		}
		sources[i] = column.source()
	}
	return writeColumns(ctx, w, g, sources, options)
}

func writeColumns(ctx context.Context, w io.Writer, g nameSource, columns []columnSource, options WriteOptions) (guarded int, err error) {
	layout, err := newRowLayout(g, columns, options)
	if err != nil {
		return 0, err
	}
	switch options.Format {
	case NPY:
		return 0, writeNPY(w, g, nil, columns)
	case Parquet:
		return 0, writeParquet(ctx, w, g, columns)
	}
	if _, err := w.Write(layout.header); err != nil {
		return 0, err
	}
	guarded = layout.guardedLabels
	err = sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		blocks, taken := make([]rowBlock, team.Workers()), 0
		return pipeline.Run(ctx, team, pipeline.Stages{
			Take: func(worker int) bool {
				blocks[worker].first, taken = taken, taken+blockRows
				return blocks[worker].first < g.Vertices()
			},
			Work: func(worker int) { layout.format(&blocks[worker]) },
			Commit: func(worker int) error {
				guarded += blocks[worker].guarded
				_, err := w.Write(blocks[worker].text)
				return err
			},
		})
	})
	if err == nil && options.Format == JSON {
		_, err = io.WriteString(w, "\n]\n")
	}
	return guarded, err
}

// rowLayout holds all of a file's text that does not depend on the vertex.
type rowLayout struct {
	WriteOptions
	graph         nameSource
	header        []byte
	cells         []cellLayout
	guardedLabels int

	hasNumberedVertex func() bool
}

type cellLayout struct {
	columnSource
	prefix  []byte   // the separator, and in JSON the key
	encoded [][]byte // Labels as they stand in the file
}

// rowBlock is the text of some rows, and scratch to reuse for the next ones.
type rowBlock struct {
	first      int // vertex
	text, name []byte
	guarded    int
}

func newRowLayout(g nameSource, columns []columnSource, options WriteOptions) (*rowLayout, error) {
	if options.Format < TSV || options.Format > Parquet {
		return nil, fmt.Errorf("unknown partition format %d", options.Format)
	}
	l := &rowLayout{WriteOptions: options, graph: g, header: []byte("vertex")}
	l.hasNumberedVertex = sync.OnceValue(func() bool { return hasNumberedVertex(g) })
	for _, column := range columns {
		cell := cellLayout{columnSource: column, prefix: []byte{options.Format.separator()}}
		l.header, _ = l.appendText(append(l.header, cell.prefix...), []byte(column.Name))
		if options.Format == JSON {
			cell.prefix = append(appendJSONString(cell.prefix, []byte(column.Name)), ':')
		}
		if column.Labels != nil {
			cell.encoded = l.encodeLabels(column.Labels)
		}
		l.cells = append(l.cells, cell)
	}
	l.header = append(l.header, '\n')
	if options.Format == JSON {
		l.header = []byte("[")
	}
	return l, nil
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

// encodeLabels keeps labels that are all integers as numbers, so that a JSON
// column has one type, and the same as without labels.
func (l *rowLayout) encodeLabels(labels []string) [][]byte {
	numbers := !slices.ContainsFunc(labels, func(label string) bool {
		number, err := strconv.ParseInt(label, 10, 32)
		return err != nil || strconv.FormatInt(number, 10) != label
	})
	encoded := make([][]byte, len(labels))
	for community, label := range labels {
		text, guarded := []byte(label), false
		if !numbers {
			text, guarded = l.appendText(nil, text)
		}
		if guarded {
			l.guardedLabels++
		}
		encoded[community] = text
	}
	return encoded
}

// format fills in the rows of a block from its first vertex.
func (l *rowLayout) format(block *rowBlock) {
	lo, hi := block.first, min(block.first+blockRows, l.graph.Vertices())
	text, name, guardedNames := block.text[:0], block.name, 0
	end := byte('\n')
	if l.Format == JSON {
		end = '}'
	}
	for v := lo; v < hi; v++ {
		if l.Format == JSON {
			if v > 0 {
				text = append(text, ',')
			}
			text = append(text, "\n{\"vertex\":"...)
		}
		start := len(text)
		if text = l.graph.AppendName(text, v); l.Format == JSON || !isPlain(text[start:]) {
			var guarded bool
			name = append(name[:0], text[start:]...)
			if text, guarded = l.appendText(text[:start], name); guarded {
				guardedNames++
			}
		}
		for i := range l.cells {
			text = l.cells[i].append(text, v, l.Format)
		}
		text = append(text, end)
	}
	block.text, block.name, block.guarded = text, name, guardedNames
}

func (c *cellLayout) append(dst []byte, v int, format Format) []byte {
	dst = append(dst, c.prefix...)
	switch {
	case c.Values == nil && c.encoded == nil:
		return strconv.AppendUint(dst, uint64(c.community(v)), 10)
	case c.Values == nil:
		return append(dst, c.encoded[c.community(v)]...)
	case format == JSON && (math.IsNaN(c.Values[v]) || math.IsInf(c.Values[v], 0)):
		return append(dst, "null"...)
	default:
		return strconv.AppendFloat(dst, c.Values[v], 'g', -1, 64)
	}
}
