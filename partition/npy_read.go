package partition

import (
	"cmp"
	"context"
	"io"

	"github.com/plouvain/plouvain/internal/files/npy"
)

// readNPY reads an array of records as a table, or a vector as the label of each
// vertex in the graph's order. In a vector, a negative number or NaN is no label.
func (m *matcher) readNPY(ctx context.Context, r io.Reader) error {
	array, err := npy.Open(r)
	switch {
	case err != nil:
	case array.Fields[0].Name != "":
		return m.readNPYRecords(ctx, array)
	case array.Count != m.graph.Vertices():
		return m.errorf("it lists %d labels, but the graph has %d vertices", array.Count, m.graph.Vertices())
	default:
		field := &array.Fields[0]
		err = array.Each(ctx, func(v int, item []byte) error {
			if label := field.Text(item); label != "" && (field.IsText() || label[0] != '-' && label != "NaN") {
				m.columns[0].set(v, label)
				m.rows++
			}
			return nil
		})
	}
	return m.arrayFault(ctx, err)
}

func (m *matcher) arrayFault(ctx context.Context, err error) error {
	if err == nil {
		return nil
	}
	return cmp.Or(ctx.Err(), m.errorf("the array %v", err))
}

func (m *matcher) readNPYRecords(ctx context.Context, array *npy.Array) error {
	var names []string
	for _, field := range array.Fields {
		names = append(names, field.Name)
	}
	var shape *rowShape
	var shapeErr error
	cells := make([]string, len(names))
	err := array.Each(ctx, func(_ int, record []byte) error {
		for i := range cells {
			field := &array.Fields[i]
			cells[i], record = field.Text(record[:field.Size]), record[field.Size:]
		}
		if shape == nil {
			shape, shapeErr = m.shapeOf(names, cells)
		}
		if shapeErr == nil {
			m.addRow(shape, cells, 0)
		}
		return shapeErr
	})
	return cmp.Or(shapeErr, m.arrayFault(ctx, err))
}
