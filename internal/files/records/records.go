// Package records writes tables of typed columns as TSV, CSV, JSON, NumPy records or Parquet.
// A column is a function of the row, so no table need be held in memory.
package records

import (
	"context"
	"fmt"
	"io"
)

// Format is the syntax of a table. Its values are those of partition.Format.
type Format int

// The formats.
const (
	TSV Format = iota
	CSV
	JSON
	NPY
	Parquet
)

// Options says how to write a table.
type Options struct {
	Format Format
	// NoFormulaGuard leaves out the apostrophe that CSV gets before text that a spreadsheet would run.
	NoFormulaGuard bool
	// QuoteAmbiguous puts quotes round every text that could be read as a missing value or as the start of a comment.
	QuoteAmbiguous bool
	// Threads is the number of workers; 0 means all cores.
	Threads int
}

// Validate refuses a format that does not exist.
func (o Options) Validate() error {
	if o.Format < TSV || o.Format > Parquet {
		return fmt.Errorf("unknown partition format %d", o.Format)
	}
	return nil
}

type kind int

const (
	integers kind = iota
	indices
	floats
	figures
	booleans
	texts
	labels
)

// Column is a name and a list of items. Row i has item i, unless [Column.Picked] says otherwise.
type Column struct {
	Name string

	kind       kind
	integer    func(i int) int64 // of integers, indices and booleans
	float      func(i int) float64
	count      int // of texts and labels
	appendText func(dst []byte, i int) []byte
	pick       func(row int) int
	optional   bool
}

// Integers returns a column of whole numbers.
func Integers(name string, item func(i int) int) Column {
	return Column{Name: name, kind: integers, integer: func(i int) int64 { return int64(item(i)) }}
}

// Indices returns a column in which item i is the number i. NumPy gets 32 bits for it.
func Indices(name string) Column {
	return Column{Name: name, kind: indices, integer: func(i int) int64 { return int64(i) }}
}

// Floats returns a column of numbers in their shortest exact form. In JSON, one that is not finite is null.
func Floats(name string, item func(i int) float64) Column {
	return Column{Name: name, kind: floats, float: item}
}

// Figures is [Floats] for people to read: NaN is an empty cell, and only extreme numbers have an exponent.
func Figures(name string, item func(i int) float64) Column {
	return Column{Name: name, kind: figures, float: item}
}

// Booleans returns a column of true and false.
func Booleans(name string, item func(i int) bool) Column {
	return Column{Name: name, kind: booleans, integer: func(i int) int64 {
		if item(i) {
			return 1
		}
		return 0
	}}
}

// Texts returns a column of count texts, such as vertices' names. They are always
// strings in JSON. In NumPy and Parquet they are integers if all are.
func Texts(name string, count int, appendText func(dst []byte, i int) []byte) Column {
	return Column{Name: name, kind: texts, count: count, appendText: appendText}
}

// Labels is [Texts] for a few texts that many rows pick. If all are integers, JSON gets them as numbers too.
func Labels(name string, items []string) Column {
	return Column{Name: name, kind: labels, count: len(items), appendText: func(dst []byte, i int) []byte { return append(dst, items[i]...) }}
}

// Picked returns the column in which each row has the item that pick gives it.
func (c Column) Picked(pick func(row int) int) Column {
	c.pick = pick
	return c
}

// Optional is [Column.Picked] for texts and labels that a row may lack, which pick says with
// a negative number. Such a cell is empty or null. NumPy has no null: among integers it is -1.
func (c Column) Optional(pick func(row int) int) Column {
	c.pick, c.optional = pick, true
	return c
}

func (c *Column) item(row int) int {
	if c.pick == nil {
		return row
	}
	return c.pick(row)
}

// Write writes a header and so many rows. It returns the number of texts that it guarded against
// being run as formulas. On one thread it asks for the rows in a few passes of rising order.
func Write(ctx context.Context, w io.Writer, rows int, columns []Column, options Options) (guarded int, err error) {
	if err := options.Validate(); err != nil {
		return 0, err
	}
	switch options.Format {
	case NPY:
		return 0, writeNPY(w, rows, columns)
	case Parquet:
		return 0, writeParquet(ctx, w, rows, columns, options.Threads)
	}
	return writeText(ctx, w, rows, columns, options)
}
