package parquetfile

import (
	"bytes"
	"fmt"
	"io"
	"strconv"

	"github.com/parquet-go/parquet-go"
)

const (
	// groupRows makes row groups that readers can share out among their threads.
	groupRows = 1 << 18
	// batchRows is how many rows go to the encoder at a time.
	batchRows = 1 << 10
)

// Column is a column to write: a name, and a list of items that rows pick from.
type Column struct {
	name string
	node parquet.Node
	item func(i int, scratch *[]byte) parquet.Value
}

// Integers returns a column of 64-bit integers.
func Integers(name string, item func(i int) int64) Column {
	return Column{name, parquet.Int(64), func(i int, _ *[]byte) parquet.Value { return parquet.Int64Value(item(i)) }}
}

// Floats returns a column of doubles.
func Floats(name string, item func(i int) float64) Column {
	return Column{name, parquet.Leaf(parquet.DoubleType), func(i int, _ *[]byte) parquet.Value { return parquet.DoubleValue(item(i)) }}
}

// Texts returns a column of count strings. If each is an integer in its plain
// spelling they are written as integers, so that they join with the ids they came from.
func Texts(name string, count int, appendItem func(dst []byte, i int) []byte) Column {
	var text, plain []byte
	var integers []int64
	for i := range count {
		text = appendItem(text[:0], i)
		integer, _ := strconv.ParseInt(string(text), 10, 64) // after an error, the spelling differs
		if plain = strconv.AppendInt(plain[:0], integer, 10); !bytes.Equal(plain, text) {
			return Column{name, parquet.String(), func(i int, scratch *[]byte) parquet.Value {
				start := len(*scratch)
				*scratch = appendItem(*scratch, i)
				return parquet.ByteArrayValue((*scratch)[start:])
			}}
		}
		integers = append(integers, integer)
	}
	return Integers(name, func(i int) int64 { return integers[i] })
}

// Named returns the same items under another name.
func (c Column) Named(name string) Column { return Column{name, c.node, c.item} }

// orderedGroup keeps its fields in the order given, where a Group sorts them by name.
type orderedGroup struct {
	parquet.Group
	fields []parquet.Field
}

func (g orderedGroup) Fields() []parquet.Field { return g.fields }

// Writer writes a table row by row, with plain encoding and Snappy, which every reader knows.
type Writer struct {
	encoder *parquet.Writer
	columns []Column
	values  []parquet.Value // of the rows not yet encoded
	rows    []parquet.Row
	scratch []byte
}

// NewWriter returns a writer of a table without rows. Close must follow.
func NewWriter(out io.Writer, columns ...Column) (*Writer, error) {
	root := orderedGroup{Group: parquet.Group{}}
	for _, c := range columns {
		if root.Group[c.name] != nil {
			return nil, fmt.Errorf("two columns are named %q", c.name)
		}
		root.Group[c.name] = c.node
		root.fields = append(root.fields, parquet.Group{c.name: c.node}.Fields()...)
	}
	encoder := parquet.NewWriter(out, parquet.NewSchema("schema", root), parquet.MaxRowsPerRowGroup(groupRows),
		parquet.Compression(&parquet.Snappy), parquet.DefaultEncoding(&parquet.Plain), parquet.DataPageVersion(1))
	return &Writer{encoder: encoder, columns: columns, values: make([]parquet.Value, 0, batchRows*len(columns))}, nil
}

// Add writes a row, which has item items[c] of each column c.
func (w *Writer) Add(items ...int) error {
	start := len(w.values)
	for c, column := range w.columns {
		w.values = append(w.values, column.item(items[c], &w.scratch).Level(0, 0, c))
	}
	if w.rows = append(w.rows, w.values[start:]); len(w.rows) < batchRows {
		return nil
	}
	return w.flush()
}

func (w *Writer) flush() error {
	_, err := w.encoder.WriteRows(w.rows)
	w.values, w.rows, w.scratch = w.values[:0], w.rows[:0], w.scratch[:0]
	return err
}

// Close ends the file, and leaves its writer open.
func (w *Writer) Close() error {
	if err := w.flush(); err != nil {
		return err
	}
	return w.encoder.Close()
}
