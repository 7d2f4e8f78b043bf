package partition

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/files/parquetfile"
	"github.com/plouvain/plouvain/internal/files/records"
)

// CoverWriteOptions says how to write a cover. The zero value writes TSV with
// the columns "vertex" and "community", and a row for each membership.
type CoverWriteOptions struct {
	Format Format
	// Lines writes one community a line instead, without a header. In JSON that
	// is an array of arrays of names; NPY and Parquet have no such form.
	Lines bool
	// NoFormulaGuard is as in [WriteOptions].
	NoFormulaGuard bool
}

// coverBufferBytes is how much text a CoverWriter gathers for one write.
const coverBufferBytes = 1 << 16

// CoverWriter writes communities one at a time and numbers them from 0, so a
// cover need never be held whole, except in NPY, whose header counts the rows. It is not safe for concurrent use.
type CoverWriter struct {
	out    io.Writer
	graph  *csr.Graph
	format Format
	quoter *records.Quoter
	lines  bool
	table  *parquetfile.Writer // nil unless the format is Parquet

	text, name, label             []byte
	communities, records, guarded int

	vertices []uint32 // the rows of NPY
	labels   Partition
}

// NewCoverWriter returns a writer of communities of g's vertices.
func NewCoverWriter(out io.Writer, g *csr.Graph, options CoverWriteOptions) (*CoverWriter, error) {
	style := WriteOptions{Format: options.Format, NoFormulaGuard: options.NoFormulaGuard}.records()
	err := style.Validate()
	if err != nil {
		return nil, err
	}
	w := &CoverWriter{out: out, graph: g, format: options.Format, quoter: records.NewQuoter(vertexColumn(g), style), lines: options.Lines}
	switch {
	case options.Lines && (options.Format == NPY || options.Format == Parquet):
		return nil, errors.New("NumPy and Parquet files have a row for each membership, not one community a line")
	case options.Format == Parquet:
		w.table, err = parquetfile.NewWriter(out, vertexColumn(g).Parquet(), records.Indices("community").Parquet())
		return w, err
	case options.Format == NPY: // written by Finish
	case options.Format == JSON:
		w.text = []byte("[")
	case !options.Lines:
		w.text = fmt.Appendf(nil, "vertex%ccommunity\n", w.quoter.Separator())
	}
	return w, nil
}

// Add writes the next community. It does not keep members.
func (w *CoverWriter) Add(members []uint32) error {
	w.label = strconv.AppendInt(w.label[:0], int64(w.communities), 10)
	w.communities++
	for i, v := range members {
		if int(v) >= w.graph.Vertices() {
			return fmt.Errorf("community %s has vertex %d and the graph %d vertices", w.label, v, w.graph.Vertices())
		}
		switch {
		case w.format == Parquet:
			if err := w.table.Add(int(v), w.communities-1); err != nil {
				return err
			}
		case w.format == NPY:
			w.vertices, w.labels = append(w.vertices, v), append(w.labels, uint32(w.communities-1))
		case w.lines:
			w.appendToLine(v, i == 0, i == len(members)-1)
		default:
			w.appendRow(v)
		}
		if len(w.text) >= coverBufferBytes {
			if err := w.flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

// Finish ends the file. It returns the number of names that were guarded against
// being run as formulas.
func (w *CoverWriter) Finish() (guarded int, err error) {
	switch w.format {
	case Parquet:
		return 0, w.table.Close()
	case NPY:
		return records.Write(context.Background(), w.out, len(w.vertices), []records.Column{
			vertexColumn(w.graph).Picked(func(row int) int { return int(w.vertices[row]) }),
			Column{Name: "community", Communities: w.labels}.records(),
		}, w.quoter.Options)
	case JSON:
		w.text = append(w.text, "\n]\n"...)
	}
	return w.guarded, w.flush()
}

func (w *CoverWriter) flush() error {
	_, err := w.out.Write(w.text)
	w.text = w.text[:0]
	return err
}

func (w *CoverWriter) appendRow(v uint32) {
	w.beginRecord(`{"vertex":`)
	w.appendName(v)
	w.text = append(w.text, w.quoter.Separator())
	if w.format == JSON {
		w.text = append(w.text, `"community":`...)
	}
	w.text = append(w.text, w.label...)
	w.endRecord('}')
}

func (w *CoverWriter) appendToLine(v uint32, first, last bool) {
	if first {
		w.beginRecord("[")
	} else {
		w.text = append(w.text, w.quoter.Separator())
	}
	if w.appendName(v); last {
		w.endRecord(']')
	}
}

func (w *CoverWriter) beginRecord(jsonOpening string) {
	if w.format != JSON {
		return
	}
	if w.records++; w.records > 1 {
		w.text = append(w.text, ',')
	}
	w.text = append(append(w.text, '\n'), jsonOpening...)
}

func (w *CoverWriter) endRecord(jsonClosing byte) {
	if w.format == JSON {
		w.text = append(w.text, jsonClosing)
	} else {
		w.text = append(w.text, '\n')
	}
}

func (w *CoverWriter) appendName(v uint32) {
	var guarded bool
	w.name = w.graph.AppendName(w.name[:0], int(v))
	if w.text, guarded = w.quoter.Append(w.text, w.name); guarded {
		w.guarded++
	}
}
