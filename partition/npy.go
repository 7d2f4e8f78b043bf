package partition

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
	append      func(dst []byte, row int) []byte
}

// writeNPY writes an array of records with the field "vertex" and one for each
// column. Row i is of vertices[i], or of vertex i if vertices is nil.
func writeNPY(w io.Writer, g nameSource, vertices []uint32, columns []columnSource) error {
	rows, names := len(vertices), npyText("vertex", g.Vertices(), g.AppendName)
	fields := []npyField{names}
	if vertices == nil {
		rows = g.Vertices()
	} else {
		fields[0].append = func(dst []byte, row int) []byte { return names.append(dst, int(vertices[row])) }
	}
	for _, column := range columns {
		fields = append(fields, npyColumn(column))
	}
	out := bufio.NewWriterSize(w, 1<<16)
	_, _ = out.Write(npyHeader(fields, rows)) // a failure is kept, and returned by the next call
	var record []byte
	for row := range rows {
		record = record[:0]
		for _, field := range fields {
			record = field.append(record, row)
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

func npyColumn(c columnSource) npyField {
	switch {
	case c.Values != nil:
		return npyField{c.Name, "<f8", func(dst []byte, row int) []byte {
			return binary.LittleEndian.AppendUint64(dst, math.Float64bits(c.Values[row]))
		}}
	case c.Labels == nil:
		return npyField{c.Name, "<i4", func(dst []byte, row int) []byte {
			return binary.LittleEndian.AppendUint32(dst, c.community(row))
		}}
	}
	labels := npyText(c.Name, len(c.Labels), func(dst []byte, i int) []byte { return append(dst, c.Labels[i]...) })
	return npyField{c.Name, labels.dtype, func(dst []byte, row int) []byte { return labels.append(dst, int(c.community(row))) }}
}

// npyText returns a field of count texts: as integers if each is one, in its
// plain spelling, and otherwise as UTF-8 padded to the longest.
func npyText(name string, count int, appendText func(dst []byte, i int) []byte) npyField {
	if integer := table.AsIntegers(count, appendText); integer != nil {
		return npyField{name, "<i8", func(dst []byte, i int) []byte { return binary.LittleEndian.AppendUint64(dst, uint64(integer(i))) }}
	}
	var text []byte
	width := 1
	for i := range count {
		text = appendText(text[:0], i)
		width = max(width, len(text))
	}
	padding := make([]byte, width)
	return npyField{name, "|S" + strconv.Itoa(width), func(dst []byte, i int) []byte {
		start := len(dst)
		dst = appendText(dst, i)
		return append(dst, padding[len(dst)-start:]...)
	}}
}
