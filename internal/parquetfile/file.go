// Package parquetfile reads Parquet files as tab-separated text, so that they are
// understood exactly as any other table, and writes flat Parquet tables.
package parquetfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/plouvain/plouvain/internal/table"
)

const (
	// maxColumns admits a dense matrix as wide as a spreadsheet's.
	maxColumns = 1 << 14
	// maxPage is the most bytes, and the most values, in a page. Writers aim at a
	// megabyte, but DuckDB goes up to a hundred.
	maxPage = 256 << 20
	// pandasIndex is the column in which pandas saves an index that has no name.
	pandasIndex = "__index_level_0__"
)

// file is an open file whose claims have been checked.
type file struct {
	Source
	*parquet.File
	columns []*parquet.Column // those with one plain value a row
	nested  []string          // the names of the others
	size    int64             // the least that it unpacks to
}

// guard, when deferred, turns a panic of the decoder into an error.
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
	f.File, err = parquet.OpenFile(source.Bytes, source.Bytes.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, damaged(err)
	}
	for _, column := range f.Root().Columns() {
		switch {
		case !column.Leaf() || column.Repeated():
			f.nested = append(f.nested, table.Quote(column.Name()))
		case column.Name() == pandasIndex: // first and unnamed, as in pandas' CSV
			f.columns = slices.Insert(f.columns, 0, column)
		default:
			f.columns = append(f.columns, column)
		}
	}
	switch {
	case len(f.columns) == 0:
		return nil, errors.New("it has no column of plain values; unnest its lists and structs")
	case len(f.columns) > maxColumns:
		return nil, fmt.Errorf("its %d columns are past the limit of %d; keep only those of the graph", len(f.columns), maxColumns)
	}
	return f, f.measure()
}

// measure sets size from the footer: a value takes its bytes, and at least a separator.
func (f *file) measure() error {
	var rows, size float64 // which cannot overflow
	for _, group := range f.Metadata().RowGroups {
		if group.NumRows < 0 {
			return damaged(errors.New("a negative number of rows"))
		}
		rows += float64(group.NumRows)
		for _, column := range f.columns {
			size += float64(max(group.NumRows, group.Columns[column.Index()].MetaData.TotalUncompressedSize))
		}
	}
	if rows != float64(f.NumRows()) {
		return damaged(errors.New("the row groups do not add up to the file"))
	}
	f.size = int64(min(size, 1<<60))
	return nil
}

func (f *file) names() []string {
	names := make([]string, len(f.columns))
	for i, column := range f.columns {
		if column.Name() != pandasIndex {
			names[i] = column.Name()
		}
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
	columns := slices.Clone(f.columns)
	for i, name := range wanted {
		f.columns[i] = columns[slices.Index(names, name)]
	}
	return nil
}

// checkPages walks over the headers of a chunk's pages. The decoder allocates
// whatever they claim, so a damaged one could otherwise take gigabytes.
func (f *file) checkPages(chunk *format.ColumnMetaData, rows int64) error {
	start := chunk.DataPageOffset
	if chunk.DictionaryPageOffset > 0 {
		start = chunk.DictionaryPageOffset
	}
	if start < 0 || chunk.TotalCompressedSize < 0 || chunk.TotalCompressedSize > f.Bytes.Size()-start {
		return damaged(errors.New("a column lies outside the file"))
	}
	const headerBytes = 256
	buffer := bufio.NewReaderSize(nil, headerBytes)
	for end := start + chunk.TotalCompressedSize; start < end; {
		section := io.NewSectionReader(f.Bytes, start, end-start)
		buffer.Reset(section)
		var header format.PageHeader
		if err := thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(buffer)).Decode(&header); err != nil {
			return damaged(err)
		}
		read, _ := section.Seek(0, io.SeekCurrent) // which cannot fail
		start += read - int64(buffer.Buffered()) + int64(header.CompressedPageSize)
		values := int64(max(header.DataPageHeader.V.NumValues, header.DataPageHeaderV2.V.NumValues))
		switch {
		case header.CompressedPageSize < 0 || start > end || values > rows ||
			header.DictionaryPageHeader.V.NumValues > max(header.UncompressedPageSize, 2):
			return damaged(errors.New("a page is larger than its column"))
		case header.UncompressedPageSize > maxPage || values > maxPage:
			return fmt.Errorf("a page is past the limit of %d MiB; write the file with smaller row groups", maxPage>>20)
		}
	}
	return nil
}
