package partition

import (
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/parquetfile"
)

// CoverWriteOptions says how to write a cover. The zero value writes TSV with
// the columns "vertex" and "community", and a row for each membership.
type CoverWriteOptions struct {
	Format Format
	// Lines writes one community a line instead, without a header. In JSON that
	// is an array of arrays of names.
	Lines bool
	// NoFormulaGuard is as in [WriteOptions].
	NoFormulaGuard bool
}

// coverBufferBytes is how much text a CoverWriter gathers for one write.
const coverBufferBytes = 1 << 16

// CoverWriter writes communities one at a time and numbers them from 0, so a
// cover need never be held whole. It is not safe for concurrent use.
type CoverWriter struct {
	out    io.Writer
	layout *rowLayout
	lines  bool
	table  *parquetfile.Writer // nil unless the format is Parquet

	text, name, label             []byte
	communities, records, guarded int
}

// NewCoverWriter returns a writer of communities of g's vertices.
func NewCoverWriter(out io.Writer, g *csr.Graph, options CoverWriteOptions) (*CoverWriter, error) {
	layout, err := newRowLayout(g, nil, WriteOptions{Format: options.Format, NoFormulaGuard: options.NoFormulaGuard})
	if err != nil {
		return nil, err
	}
	w := &CoverWriter{out: out, layout: layout, lines: options.Lines}
	if options.Format == Parquet && options.Lines {
		return nil, errors.New("a Parquet file has a row for each membership, not one community a line")
	} else if options.Format == Parquet {
		w.table, err = parquetfile.NewWriter(out, parquetVertices(g), parquetColumn(Column{Name: "community"}))
		return w, err
	}
	if options.Format == JSON {
		w.text = []byte("[")
	} else if !options.Lines {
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
		if w.table != nil {
			if err := w.table.Add(int(v), w.communities-1); err != nil {
				return err
			}
			continue
		}
		if w.lines {
			w.appendToLine(v, i == 0, i == len(members)-1)
		} else {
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
	if w.table != nil {
		return 0, w.table.Close()
	}
	if w.layout.Format == JSON {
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
