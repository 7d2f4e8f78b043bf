package partition

import (
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/files/parquetfile"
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
	layout *rowLayout
	lines  bool
	table  *parquetfile.Writer // nil unless the format is Parquet

	text, name, label             []byte
	communities, records, guarded int

	vertices []uint32 // the rows of NPY
	labels   Partition
}

// NewCoverWriter returns a writer of communities of g's vertices.
func NewCoverWriter(out io.Writer, g *csr.Graph, options CoverWriteOptions) (*CoverWriter, error) {
	layout, err := newRowLayout(g, nil, WriteOptions{Format: options.Format, NoFormulaGuard: options.NoFormulaGuard})
	if err != nil {
		return nil, err
	}
	w := &CoverWriter{out: out, layout: layout, lines: options.Lines}
	switch {
	case options.Lines && (options.Format == NPY || options.Format == Parquet):
		return nil, errors.New("NumPy and Parquet files have a row for each membership, not one community a line")
	case options.Format == Parquet:
		w.table, err = parquetfile.NewWriter(out, parquetVertices(g), parquetColumn(Column{Name: "community"}))
		return w, err
	case options.Format == NPY:
		w.vertices = []uint32{}
	case options.Format == JSON:
		w.text = []byte("[")
	case !options.Lines:
		w.text = fmt.Appendf(nil, "vertex%ccommunity\n", options.Format.separator())
	}
	return w, nil
}

// Add writes the next community. It does not keep members.
func (w *CoverWriter) Add(members []uint32) error {
	w.label = strconv.AppendInt(w.label[:0], int64(w.communities), 10)
	w.communities++
	for i, v := range members {
		if int(v) >= w.layout.graph.Vertices() {
			return fmt.Errorf("community %s has vertex %d and the graph %d vertices", w.label, v, w.layout.graph.Vertices())
		}
		switch {
		case w.layout.Format == Parquet:
			if err := w.table.Add(int(v), w.communities-1); err != nil {
				return err
			}
		case w.layout.Format == NPY:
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
	switch w.layout.Format {
	case Parquet:
		return 0, w.table.Close()
	case NPY:
		return 0, writeNPY(w.out, w.layout.graph, w.vertices, []columnSource{Column{Name: "community", Communities: w.labels}.source()})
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
	w.text = append(w.text, w.layout.Format.separator())
	if w.layout.Format == JSON {
		w.text = append(w.text, `"community":`...)
	}
	w.text = append(w.text, w.label...)
	w.endRecord('}')
}

func (w *CoverWriter) appendToLine(v uint32, first, last bool) {
	if first {
		w.beginRecord("[")
	} else {
		w.text = append(w.text, w.layout.Format.separator())
	}
	if w.appendName(v); last {
		w.endRecord(']')
	}
}

func (w *CoverWriter) beginRecord(jsonOpening string) {
	if w.layout.Format != JSON {
		return
	}
	if w.records++; w.records > 1 {
		w.text = append(w.text, ',')
	}
	w.text = append(append(w.text, '\n'), jsonOpening...)
}

func (w *CoverWriter) endRecord(jsonClosing byte) {
	if w.layout.Format == JSON {
		w.text = append(w.text, jsonClosing)
	} else {
		w.text = append(w.text, '\n')
	}
}

func (w *CoverWriter) appendName(v uint32) {
	var guarded bool
	w.name = w.layout.graph.AppendName(w.name[:0], int(v))
	if w.text, guarded = w.layout.appendText(w.text, w.name); guarded {
		w.guarded++
	}
}
