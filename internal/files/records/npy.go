package records

// NumPy's .npy files carry labels to and from Python without text.

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/internal/files/npy"
	"github.com/plouvain/plouvain/internal/files/table"
)

// npyAlignment is that of the first item.
const npyAlignment = 64

// npyField is one field of an array of records.
type npyField struct {
	name, dtype string
	append      func(dst []byte, item int) []byte
}

// writeNPY writes an array of records with a field for each column.
func writeNPY(w io.Writer, rows int, columns []Column) error {
	fields := make([]npyField, len(columns))
	for i, column := range columns {
		fields[i] = npyColumn(column)
	}
	out := bufio.NewWriterSize(w, 1<<16)
	_, _ = out.Write(npyHeader(fields, rows)) // a failure is kept, and returned by the next call
	var record []byte
	for row := range rows {
		record = record[:0]
		for i, field := range fields {
			record = field.append(record, columns[i].item(row))
		}
		if _, err := out.Write(record); err != nil {
			return err
		}
	}
	return out.Flush()
}

// npyHeader is that of version 3, which has room for any number of fields, named in UTF-8.
func npyHeader(fields []npyField, rows int) []byte {
	text := "{'descr': ["
	for _, field := range fields {
		text += fmt.Sprintf("(%q, '%s'), ", field.name, field.dtype)
	}
	text += fmt.Sprintf("], 'fortran_order': False, 'shape': (%d,)}", rows)
	start := []byte(npy.Signature + "\x03\x00")
	used := len(start) + 4 + len(text) + 1
	text += strings.Repeat(" ", -used&(npyAlignment-1)) + "\n"
	return append(binary.LittleEndian.AppendUint32(start, uint32(len(text))), text...)
}

func npyColumn(c Column) npyField {
	switch c.kind {
	case floats, figures:
		return npyField{c.Name, "<f8", func(dst []byte, i int) []byte {
			return binary.LittleEndian.AppendUint64(dst, math.Float64bits(c.float(i)))
		}}
	case indices:
		return npyField{c.Name, "<i4", func(dst []byte, i int) []byte { return binary.LittleEndian.AppendUint32(dst, uint32(i)) }}
	case booleans:
		return npyField{c.Name, "|b1", func(dst []byte, i int) []byte { return append(dst, byte(c.integer(i))) }}
	case integers:
		return npyIntegers(c.Name, c.integer)
	}
	integer := table.AsIntegers(c.count, c.appendText)
	for i := 0; i < c.count && c.optional && integer != nil; i++ {
		if integer(i) == npyNone {
			integer = nil
		}
	}
	if integer != nil {
		return npyIntegers(c.Name, integer)
	}
	return npyText(c)
}

// npyNone is the integer of a row that has no item. A column that holds it as an item is written as text.
const npyNone = -1

func npyIntegers(name string, integer func(i int) int64) npyField {
	return npyField{name, "<i8", func(dst []byte, i int) []byte {
		number := int64(npyNone)
		if i >= 0 {
			number = integer(i)
		}
		return binary.LittleEndian.AppendUint64(dst, uint64(number))
	}}
}

// npyText returns a field of UTF-8, padded to the longest.
func npyText(c Column) npyField {
	var text []byte
	width := 1
	for i := range c.count {
		text = c.appendText(text[:0], i)
		width = max(width, len(text))
	}
	padding := make([]byte, width)
	return npyField{c.Name, "|S" + strconv.Itoa(width), func(dst []byte, i int) []byte {
		start := len(dst)
		if i >= 0 {
			dst = c.appendText(dst, i)
		}
		return append(dst, padding[len(dst)-start:]...)
	}}
}
