package parquetfile

import (
	"cmp"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"

	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/sched"
)

const (
	// groupRows is the size of a row group: small enough for readers to share the groups out.
	groupRows = 1 << 17
	// batchRows is how many rows go to the library at a time. It divides groupRows.
	batchRows = 1 << 10
	// slabBytes is how much text is allocated at a time.
	slabBytes = 64 << 10
)

// Column is a column to write: a name, and a list of items that rows pick from.
type Column struct {
	name string
	node parquet.Node
	item func(i int) parquet.Value
}

// Integers returns a column of 64-bit integers.
func Integers(name string, item func(i int) int64) Column {
	return Column{name, parquet.Leaf(parquet.Int64Type), func(i int) parquet.Value { return parquet.Int64Value(item(i)) }}
}

// Floats returns a column of doubles.
func Floats(name string, item func(i int) float64) Column {
	return Column{name, parquet.Leaf(parquet.DoubleType), func(i int) parquet.Value { return parquet.DoubleValue(item(i)) }}
}

// Booleans returns a column of true and false.
func Booleans(name string, item func(i int) bool) Column {
	return Column{name, parquet.Leaf(parquet.BooleanType), func(i int) parquet.Value { return parquet.BooleanValue(item(i)) }}
}

// Texts returns a column of count strings. If each is an integer in its plain
// spelling they are written as integers, so that they join with the ids they came from.
func Texts(name string, count int, appendText func(dst []byte, i int) []byte) Column {
	if integer := table.AsIntegers(count, appendText); integer != nil {
		return Integers(name, integer)
	}
	var slab []byte // never reused, since the values of a batch point into it
	return Column{name, parquet.String(), func(i int) parquet.Value {
		if len(slab) >= slabBytes || slab == nil {
			slab = make([]byte, 0, slabBytes+slabBytes/8)
		}
		start := len(slab)
		slab = appendText(slab, i)
		return parquet.ByteArrayValue(slab[start:])
	}}
}

// Cached returns the column with its first count items worked out once. That pays where many rows pick the same item.
func (c Column) Cached(count int) Column {
	if c.node.Type().Kind() != parquet.Int64 {
		return c // a copy of all strings could double the memory
	}
	items := make([]int64, count)
	for i := range items {
		items[i] = c.item(i).Int64()
	}
	return Integers(c.name, func(i int) int64 { return items[i] })
}

// Optional returns the column in which a negative item is null.
func (c Column) Optional() Column {
	const defined = 1
	return Column{c.name, parquet.Optional(c.node), func(i int) parquet.Value {
		if i < 0 {
			return parquet.NullValue()
		}
		return c.item(i).Level(0, defined, 0)
	}}
}

// Named returns the same items under another name.
func (c Column) Named(name string) Column { return Column{name, c.node, c.item} }

// orderedGroup is a schema whose columns keep their order. A [parquet.Group] sorts them by name.
type orderedGroup struct {
	parquet.Group
	fields []parquet.Field
}

func (g orderedGroup) Fields() []parquet.Field { return g.fields }

// Writer writes a table row by row, with plain encoding and Snappy, which every reader knows.
type Writer struct {
	out     *parquet.GenericWriter[any] // whose rows have no Go type
	columns []Column
	batches [][]parquet.Value // for each column
	rows    int
}

// NewWriter returns a writer of a table without rows. Close must follow.
func NewWriter(out io.Writer, columns ...Column) (*Writer, error) {
	schema := orderedGroup{Group: parquet.Group{}}
	for _, c := range columns {
		if schema.Group[c.name] != nil {
			return nil, fmt.Errorf("two columns are named %q", c.name)
		}
		schema.Group[c.name] = c.node
		schema.fields = append(schema.fields, parquet.Group{c.name: c.node}.Fields()...)
	}
	writer := parquet.NewGenericWriter[any](out, parquet.NewSchema("schema", schema),
		parquet.Compression(&parquet.Snappy), parquet.DefaultEncoding(&parquet.Plain), parquet.DataPageVersion(1))
	return &Writer{out: writer, columns: columns, batches: make([][]parquet.Value, len(columns))}, nil
}

// Add writes a row, which has item items[c] of each column c.
func (w *Writer) Add(items ...int) error {
	for c, column := range w.columns {
		w.batches[c] = append(w.batches[c], column.item(items[c]))
	}
	w.rows++
	if w.rows%batchRows != 0 {
		return nil
	}
	return w.writeBatch()
}

// AddAll writes all the rows of a table, with the bytes that [Writer.Add] would. The columns are
// encoded side by side, so item is called at the same time for different ones.
func (w *Writer) AddAll(team *sched.Team, rows int, item func(column, row int) int) error {
	writers, errs := w.out.ColumnWriters(), make([]error, len(w.columns))
	for first := 0; first < rows; first += groupRows {
		end := min(first+groupRows, rows)
		team.Each(len(writers), func(_, c int) {
			batch := make([]parquet.Value, 0, batchRows)
			for row := first; row < end && errs[c] == nil; row++ {
				batch = append(batch, w.columns[c].item(item(c, row)))
				if len(batch) == batchRows || row == end-1 {
					_, errs[c] = writers[c].WriteRowValues(batch)
					batch = batch[:0]
				}
			}
		})
		if err := cmp.Or(errs...); err != nil {
			return err
		}
		if err := w.out.Flush(); err != nil {
			return err
		}
	}
	return nil
}

func (w *Writer) writeBatch() error {
	if len(w.batches[0]) == 0 { // the library makes an invalid pointer of an empty one
		return nil
	}
	for c, column := range w.out.ColumnWriters() {
		if _, err := column.WriteRowValues(w.batches[c]); err != nil {
			return err
		}
		w.batches[c] = w.batches[c][:0]
	}
	if w.rows%groupRows == 0 {
		return w.out.Flush()
	}
	return nil
}

// Close ends the file, and leaves its writer open.
func (w *Writer) Close() error {
	if err := w.writeBatch(); err != nil {
		return err
	}
	return w.out.Close()
}
