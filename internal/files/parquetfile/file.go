// Package parquetfile adapts parquet-go. It reads Parquet files as tab-separated text,
// so that they are understood exactly as any other table, and writes flat tables.
package parquetfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/plouvain/plouvain/internal/files/table"
)

// maxColumns admits a dense matrix as wide as a spreadsheet's.
const maxColumns = 1 << 14

// unnamedIndex matches the columns in which pandas and Dask save an index that has no name.
var unnamedIndex = regexp.MustCompile(`^__(index_level_\d+|null_dask_index)__$`)

// file is an open file whose footer has been checked.
type file struct {
	Source
	*parquet.File
	fields []field  // the columns with one plain value a row
	nested []string // the names of the others
	size   int64    // the least that it unpacks to
}

// field is a column of the table.
type field struct {
	name     string
	stored   *parquet.Column // nil if the column is a folder's key
	constant []byte          // the key's value, as a cell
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
	f.File, err = parquet.OpenFile(source.Bytes, source.Bytes.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, damaged(err)
	}
	f.findFields()
	switch {
	case len(f.fields) == 0:
		return nil, errors.New("it has no column of plain values; unnest its lists and structs")
	case len(f.fields) > maxColumns:
		return nil, fmt.Errorf("its %d columns are past the limit of %d; keep only those of the graph", len(f.fields), maxColumns)
	}
	if err := f.measure(); err != nil {
		return nil, err
	}
	f.addKeys()
	return f, nil
}

// findFields lists the columns as pandas' CSV does: the index first, with no heading where it has no name.
func (f *file) findFields() {
	index := f.pandasIndex()
	var indexFields []field
	for _, column := range f.Root().Columns() {
		switch name := column.Name(); {
		case !column.Leaf() || column.Repeated():
			f.nested = append(f.nested, table.Quote(name))
		case unnamedIndex.MatchString(name):
			indexFields = append(indexFields, field{stored: column})
		case slices.Contains(index, name):
			indexFields = append(indexFields, field{name: name, stored: column})
		default:
			f.fields = append(f.fields, field{name: name, stored: column})
		}
	}
	f.fields = append(indexFields, f.fields...)
}

// pandasIndex returns the names of the columns that hold a data frame's index.
func (f *file) pandasIndex() []string {
	var frame struct {
		Index []string `json:"index_columns"`
	}
	description, _ := f.Lookup("pandas")
	if json.Unmarshal([]byte(description), &frame) != nil {
		return nil // there is no description, or the index is a range, which has no column
	}
	return frame.Index
}

// addKeys adds the columns that only the names of the file's folders hold.
func (f *file) addKeys() {
	for _, key := range f.Keys {
		if !slices.Contains(f.names(), key.Name) {
			f.fields = append(f.fields, field{name: key.Name, constant: table.AppendTSV(nil, []byte(key.Value))})
		}
	}
}

// measure sets size from the footer: a value takes its bytes, and at least a separator.
func (f *file) measure() error {
	var rows, size float64 // which cannot overflow
	for _, group := range f.Metadata().RowGroups {
		if group.NumRows < 0 {
			return damaged(errors.New("a negative number of rows"))
		}
		rows += float64(group.NumRows)
		for _, field := range f.fields {
			size += float64(max(group.NumRows, group.Columns[field.stored.Index()].MetaData.TotalUncompressedSize))
		}
	}
	if rows != float64(f.NumRows()) {
		return damaged(errors.New("the row groups do not add up to the file"))
	}
	f.size = int64(min(size, 1<<60))
	return nil
}

func (f *file) names() []string {
	names := make([]string, len(f.fields))
	for i, field := range f.fields {
		names[i] = field.name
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
	rest := slices.Clone(f.fields)
	for i, name := range wanted { // the levels of an unnamed index share a name, and keep their order
		at := slices.IndexFunc(rest, func(candidate field) bool { return candidate.name == name })
		f.fields[i] = rest[at]
		rest = slices.Delete(rest, at, at+1)
	}
	return nil
}
