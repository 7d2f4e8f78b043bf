// Package parquetfile reads Parquet files as tab-separated text, so that they are
// understood exactly as any other table, and writes flat Parquet tables.
//
// It takes the metadata and the delta encodings from parquet-go, and walks the
// pages itself. That library's top package imports net, which would make the
// default build need cgo, and it allocates whatever a damaged page claims.
package parquetfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/plouvain/plouvain/internal/files/table"
)

const (
	// magic opens a file, and closes it after the footer and the footer's length.
	magic = "PAR1"
	// maxColumns admits a dense matrix as wide as a spreadsheet's.
	maxColumns = 1 << 14
	// maxPage is the most bytes in a page or the footer. Writers aim at a
	// megabyte, but DuckDB goes up to a hundred.
	maxPage = 256 << 20
	// pandasIndex is the column in which pandas saves an index that has no name.
	pandasIndex = "__index_level_0__"
)

// file is an open file whose footer has been checked.
type file struct {
	Source
	format.FileMetaData
	fields []field  // the columns with one plain value a row
	nested []string // the names of the others
	size   int64    // the least that it unpacks to
}

type field struct {
	format.SchemaElement
	chunk int // its place in a row group
}

// guard, when deferred, turns a panic on damaged data into an error.
func guard(err *error) {
	if cause := recover(); cause != nil {
		*err = damaged(fmt.Errorf("%v", cause))
	}
}

func damaged(err error) error {
	return fmt.Errorf("the Parquet data is cut short or damaged (%w); fetch or write the file again", err)
}

func open(source Source) (f *file, err error) {
	defer guard(&err)
	f = &file{Source: source}
	if err := f.readFooter(); err != nil {
		return nil, damaged(err)
	}
	f.findFields()
	switch {
	case len(f.fields) == 0:
		return nil, errors.New("it has no column of plain values; unnest its lists and structs")
	case len(f.fields) > maxColumns:
		return nil, fmt.Errorf("its %d columns are past the limit of %d; keep only those of the graph", len(f.fields), maxColumns)
	}
	return f, f.measure()
}

func (f *file) readFooter() error {
	var tail [4 + len(magic)]byte
	end := f.Bytes.Size() - int64(len(tail))
	_, _ = f.Bytes.ReadAt(tail[:], end) // a failure leaves no magic
	length := int64(binary.LittleEndian.Uint32(tail[:]))
	if string(tail[4:]) != magic || length > min(end, maxPage) {
		return errors.New("no footer")
	}
	footer := make([]byte, length)
	if _, err := f.Bytes.ReadAt(footer, end-length); err != nil {
		return err
	}
	return thrift.NewDecoder(new(thrift.CompactProtocol).NewReaderFromBytes(footer)).Decode(&f.FileMetaData)
}

// findFields walks the schema, which lists a tree in preorder from its root.
func (f *file) findFields() {
	chunk, below := 0, 0 // the leaves passed, and the elements still to come in the present column
	for _, element := range f.Schema[1:] {
		children := int(element.NumChildren.V)
		switch {
		case below > 0:
			below--
		case children > 0 || !element.Type.Valid || element.RepetitionType.V == format.Repeated:
			f.nested = append(f.nested, table.Quote(element.Name))
		case element.Name == pandasIndex: // first and unnamed, as in pandas' CSV
			element.Name = ""
			f.fields = slices.Insert(f.fields, 0, field{element, chunk})
		default:
			f.fields = append(f.fields, field{element, chunk})
		}
		if below += children; children == 0 && element.Type.Valid {
			chunk++
		}
	}
}

// measure sets size from the footer: a value takes its bytes, and at least a separator.
func (f *file) measure() error {
	var rows, size float64 // which cannot overflow
	for _, group := range f.RowGroups {
		if group.NumRows < 0 {
			return damaged(errors.New("a negative number of rows"))
		}
		rows += float64(group.NumRows)
		for _, field := range f.fields {
			size += float64(max(group.NumRows, group.Columns[field.chunk].MetaData.TotalUncompressedSize))
		}
	}
	if rows != float64(f.NumRows) {
		return damaged(errors.New("the row groups do not add up to the file"))
	}
	f.size = int64(min(size, 1<<60))
	return nil
}

func (f *file) names() []string {
	names := make([]string, len(f.fields))
	for i, field := range f.fields {
		names[i] = field.Name
	}
	return names
}

// arrange puts the columns in the order of an earlier part's.
func (f *file) arrange(wanted []string) error {
	names := f.names()
	if slices.Equal(names, wanted) {
		return nil
	}
	if !slices.Equal(slices.Sorted(slices.Values(names)), slices.Sorted(slices.Values(wanted))) {
		return fmt.Errorf("its columns are %s, but the first part's are %s; keep one table in a folder",
			table.Quote(strings.Join(names, ", ")), table.Quote(strings.Join(wanted, ", ")))
	}
	fields := slices.Clone(f.fields)
	for i, name := range wanted {
		f.fields[i] = fields[slices.Index(names, name)]
	}
	return nil
}
