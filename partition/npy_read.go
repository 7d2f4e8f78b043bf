package partition

import (
	"context"
	"encoding/binary"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// The parts of a .npy header. A type is a kind and a size in bytes: integers, doubles or text.
var (
	npyShape   = regexp.MustCompile(`'shape': \((\d{1,10}),\)`)
	npyVector  = regexp.MustCompile(`'descr': '([<|][iu][1248]|\|S[1-9]\d{0,8})'`)
	npyRecords = regexp.MustCompile(`'descr': \[(` + npyRecordField.String() + `,? ?)+\]`)

	npyRecordField = regexp.MustCompile(`\(['"]([^'"]*)['"], '([<|][iu][1248]|<f8|\|S[1-9]\d{0,8})'\)`)
)

// npyType is a type as the header spells it, such as <i4.
type npyType string

func (t npyType) size() int {
	size, _ := strconv.Atoi(string(t[2:])) // the patterns admit only numbers
	return size
}

// text returns an item as it would stand in a table.
func (t npyType) text(item string) string {
	if t[1] == 'S' {
		return strings.TrimRight(item, "\x00")
	}
	var padded [8]byte
	copy(padded[:], item)
	bits, unused := binary.LittleEndian.Uint64(padded[:]), 64-8*len(item)
	switch t[1] {
	case 'i':
		return strconv.FormatInt(int64(bits<<unused)>>unused, 10)
	case 'u':
		return strconv.FormatUint(bits, 10)
	}
	return strconv.FormatFloat(math.Float64frombits(bits), 'g', -1, 64)
}

// readNPY reads an array of records as a table, or a vector as the label of each
// vertex in the graph's order. In a vector, a negative number is no label.
func (m *matcher) readNPY(ctx context.Context, r io.Reader) error {
	content, err := io.ReadAll(r)
	if err != nil {
		return err
	}
	header, items, _ := strings.Cut(string(content), "}")
	_, items, _ = strings.Cut(items, "\n")
	names, types, size := npyFields(header)
	shape := npyShape.FindStringSubmatch(header)
	if types == nil || shape == nil {
		return m.errorf("a .npy partition must be a vector of little-endian integers or of bytes, or records as detect writes them")
	}
	if len(items)%size != 0 || strconv.Itoa(len(items)/size) != shape[1] {
		return m.errorf("it is cut short or damaged: its header promises %s items of %d bytes, and %d bytes follow", shape[1], size, len(items))
	}
	if names != nil {
		return m.readNPYRecords(ctx, names, types, items)
	}
	if len(items)/size != m.graph.Vertices() {
		return m.errorf("it lists %s labels, but the graph has %d vertices", shape[1], m.graph.Vertices())
	}
	for v := range m.graph.Vertices() {
		if label := types[0].text(items[v*size : (v+1)*size]); label != "" && (types[0][1] != 'i' || label[0] != '-') {
			m.columns[0].set(v, label)
			m.rows++
		}
	}
	return nil
}

// npyFields returns the fields of a header's type, without names for a vector, and their total size.
func npyFields(header string) (names []string, types []npyType, size int) {
	if vector := npyVector.FindStringSubmatch(header); vector != nil {
		types = []npyType{npyType(vector[1])}
	}
	for _, field := range npyRecordField.FindAllStringSubmatch(npyRecords.FindString(header), -1) {
		names, types = append(names, field[1]), append(types, npyType(field[2]))
	}
	for _, t := range types {
		size += t.size()
	}
	return names, types, size
}

func (m *matcher) readNPYRecords(ctx context.Context, names []string, types []npyType, items string) (err error) {
	var shape *rowShape
	for fields := make([]string, len(types)); items != "" && ctx.Err() == nil; {
		for i, t := range types {
			fields[i], items = t.text(items[:t.size()]), items[t.size():]
		}
		if shape == nil {
			if shape, err = m.shapeOf(names, fields); err != nil {
				return err
			}
		}
		m.addRow(shape, fields, 0)
	}
	return ctx.Err()
}
