package parquetfile

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"slices"

	"github.com/klauspost/compress/snappy"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/plouvain/plouvain/internal/files/table"
)

// groupBytes ends a row group when its widest column has that much: 131,072 numbers.
// Each column is then one page of the usual size, and readers can share the groups out.
const groupBytes = 1 << 20

// Column is a column to write: a name, and a list of items that rows pick from.
type Column struct {
	name       string
	physical   format.Type
	appendItem func(page []byte, i int) []byte
}

// Integers returns a column of 64-bit integers.
func Integers(name string, item func(i int) int64) Column {
	return Column{name, format.Int64, func(page []byte, i int) []byte { return binary.LittleEndian.AppendUint64(page, uint64(item(i))) }}
}

// Floats returns a column of doubles.
func Floats(name string, item func(i int) float64) Column {
	return Column{name, format.Double, func(page []byte, i int) []byte {
		return binary.LittleEndian.AppendUint64(page, math.Float64bits(item(i)))
	}}
}

// Texts returns a column of count strings. If each is an integer in its plain
// spelling they are written as integers, so that they join with the ids they came from.
func Texts(name string, count int, appendText func(dst []byte, i int) []byte) Column {
	if integer := table.AsIntegers(count, appendText); integer != nil {
		return Integers(name, integer)
	}
	return Column{name, format.ByteArray, func(page []byte, i int) []byte {
		start := len(page)
		page = appendText(append(page, 0, 0, 0, 0), i)
		binary.LittleEndian.PutUint32(page[start:], uint32(len(page)-start-4))
		return page
	}}
}

// Cached returns the column with its first count items worked out once, if they
// are integers. That pays where many rows pick the same item.
func (c Column) Cached(count int) Column {
	if c.physical != format.Int64 {
		return c
	}
	items := make([]byte, 0, 8*count)
	for i := range count {
		items = c.appendItem(items, i)
	}
	return Column{c.name, c.physical, func(page []byte, i int) []byte { return append(page, items[8*i:8*i+8]...) }}
}

// Named returns the same items under another name.
func (c Column) Named(name string) Column { return Column{name, c.physical, c.appendItem} }

// Writer writes a table row by row, with plain encoding and Snappy, which every reader knows.
type Writer struct {
	out     io.Writer
	written int64
	err     error
	footer  format.FileMetaData

	columns []Column
	pages   [][]byte // of the present row group
	rows    int
	packed  []byte
}

// NewWriter returns a writer of a table without rows. Close must follow.
func NewWriter(out io.Writer, columns ...Column) (*Writer, error) {
	w := &Writer{out: out, columns: columns, pages: make([][]byte, len(columns))}
	w.footer = format.FileMetaData{
		Version: 1, CreatedBy: "plouvain", RowGroups: []format.RowGroup{},
		Schema: []format.SchemaElement{{Name: "schema", NumChildren: thrift.New(int32(len(columns)))}},
	}
	for i, c := range columns {
		if slices.ContainsFunc(columns[:i], func(earlier Column) bool { return earlier.name == c.name }) {
			return nil, fmt.Errorf("two columns are named %q", c.name)
		}
		element := format.SchemaElement{Name: c.name, Type: thrift.New(c.physical), RepetitionType: thrift.New(format.Required)}
		if c.physical == format.ByteArray {
			element.ConvertedType, element.LogicalType.Value = thrift.New(deprecated.UTF8), &format.StringType{}
		}
		w.footer.Schema = append(w.footer.Schema, element)
	}
	w.write([]byte(magic))
	return w, w.err
}

// Add writes a row, which has item items[c] of each column c.
func (w *Writer) Add(items ...int) error {
	full := false
	for c, column := range w.columns {
		w.pages[c] = column.appendItem(w.pages[c], items[c])
		full = full || len(w.pages[c]) >= groupBytes
	}
	if w.rows++; full {
		w.writeGroup()
	}
	return w.err
}

func (w *Writer) writeGroup() {
	group := format.RowGroup{NumRows: int64(w.rows), Ordinal: int16(min(len(w.footer.RowGroups), math.MaxInt16))}
	for c, column := range w.columns {
		page, start := w.pages[c], w.written
		w.packed = snappy.Encode(w.packed[:cap(w.packed)], page)
		size := int64(len(page) + writeThrift(w, &format.PageHeader{
			Type: format.DataPage, UncompressedPageSize: int32(len(page)), CompressedPageSize: int32(len(w.packed)), CRC: int32(crc32.ChecksumIEEE(w.packed)),
			DataPageHeader: thrift.New(format.DataPageHeader{
				NumValues: int32(w.rows), Encoding: format.Plain, DefinitionLevelEncoding: format.RLE, RepetitionLevelEncoding: format.RLE,
			}),
		}))
		w.write(w.packed)
		group.Columns = append(group.Columns, format.ColumnChunk{MetaData: format.ColumnMetaData{
			Type: column.physical, Encoding: []format.Encoding{format.Plain}, PathInSchema: []string{column.name}, Codec: format.Snappy,
			NumValues: group.NumRows, TotalUncompressedSize: size, TotalCompressedSize: w.written - start, DataPageOffset: start,
		}})
		group.TotalByteSize += size
		w.pages[c] = page[:0]
	}
	w.footer.RowGroups, w.footer.NumRows, w.rows = append(w.footer.RowGroups, group), w.footer.NumRows+group.NumRows, 0
}

// Close ends the file, and leaves its writer open.
func (w *Writer) Close() error {
	if w.rows > 0 {
		w.writeGroup()
	}
	w.write(append(binary.LittleEndian.AppendUint32(nil, uint32(writeThrift(w, &w.footer))), magic...))
	return w.err
}

func (w *Writer) write(data []byte) {
	if w.written += int64(len(data)); w.err == nil {
		_, w.err = w.out.Write(data)
	}
}

// writeThrift returns the number of bytes.
func writeThrift[T format.PageHeader | format.FileMetaData](w *Writer, value *T) int {
	data, err := thrift.Marshal(new(thrift.CompactProtocol), value)
	if w.err == nil {
		w.err = err
	}
	w.write(data)
	return len(data)
}
