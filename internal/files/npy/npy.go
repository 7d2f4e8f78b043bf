// Package npy reads NumPy's arrays of one dimension or none, whose items are numbers,
// strings or records of them. A file is a signature, a version, the length of a
// header, the header (a Python dict with the type and the shape), and then the items.
//
// npyio does not serve: it refuses version 3, in which the releases write partitions.
package npy

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/plouvain/plouvain/internal/files/table"
)

const (
	// Signature opens every file.
	Signature = "\x93NUMPY"
	// maxHeader has room for records of thousands of fields.
	maxHeader = 1 << 20
	// blockBytes is how much of an array is read at a time.
	blockBytes = 1 << 16

	typePattern  = `'([<>|=])(b1|[iu][1248]|f[48]|[SU][1-9]\d{0,7})'`
	fieldPattern = `\(['"]([^'"]*)['"], ` + typePattern + `\)`
)

var (
	shapeEntry   = regexp.MustCompile(`'shape':\s*\((?:(\d{1,12})L?,)?\s*\)`)
	plainEntry   = regexp.MustCompile(`'descr':\s*()` + typePattern)
	recordsEntry = regexp.MustCompile(`'descr':\s*\[(` + fieldPattern + `,? ?)+\]`)
	fieldEntry   = regexp.MustCompile(fieldPattern)
)

// The errors follow the array's name, as in `the array "data" is ...`.
var errNotFlat = errors.New("is not a flat list of integers, strings, or floats of 32 or 64 bits; convert it with ravel or astype")

func damaged(err error) error {
	return fmt.Errorf("is cut short or damaged (%w); save the file again", err)
}

// Field is the type of an item, or of one part of a record.
type Field struct {
	Name      string // "" unless the items are records
	Kind      byte   // NumPy's letter: b, i, u, f, S or U
	Size      int    // in bytes
	bigEndian bool
}

// Array is an array at its first item.
type Array struct {
	Fields []Field
	Count  int
	// Bytes is the size of the whole file, by its header.
	Bytes uint64

	itemSize int
	items    io.Reader
}

// Open reads the header.
func Open(r io.Reader) (*Array, error) {
	start := make([]byte, 12)
	if _, err := io.ReadFull(r, start); err != nil || !bytes.HasPrefix(start, []byte(Signature)) {
		return nil, damaged(errors.New("no header"))
	}
	end := 12 + uint64(binary.LittleEndian.Uint32(start[8:]))
	if start[len(Signature)] == 1 {
		end = 10 + uint64(binary.LittleEndian.Uint16(start[8:]))
	}
	if end < 12 || end > maxHeader {
		return nil, damaged(errors.New("no header"))
	}
	header := append(start, make([]byte, end-12)...) //nolint:gocritic // start is not used again
	if _, err := io.ReadFull(r, header[12:]); err != nil {
		return nil, damaged(err)
	}
	a := &Array{Fields: fieldsOf(header), Count: 1, items: r}
	for _, field := range a.Fields {
		a.itemSize = min(a.itemSize+field.Size, table.MaxRow+1)
	}
	shape := shapeEntry.FindSubmatch(header)
	if a.Fields == nil || shape == nil || a.itemSize > table.MaxRow {
		return nil, errNotFlat
	}
	if shape[1] != nil {
		a.Count, _ = strconv.Atoi(string(shape[1])) // the pattern admits only numbers
	}
	a.Bytes = end + uint64(a.Count)*uint64(a.itemSize)
	return a, nil
}

func fieldsOf(header []byte) (fields []Field) {
	matches := plainEntry.FindAllSubmatch(header, 1)
	if matches == nil {
		matches = fieldEntry.FindAllSubmatch(recordsEntry.Find(header), -1)
	}
	for _, match := range matches {
		field := Field{Name: string(match[1]), bigEndian: match[2][0] == '>', Kind: match[3][0]}
		field.Size, _ = strconv.Atoi(string(match[3][1:]))
		if field.Kind == 'U' {
			field.Size *= 4
		}
		fields = append(fields, field)
	}
	return fields
}

// Each visits the items in order, and stops at the first error. Nothing may follow the last.
func (a *Array) Each(ctx context.Context, visit func(i int, item []byte) error) error {
	size := a.itemSize
	block := make([]byte, min(a.Count, blockBytes/size+1)*size)
	for i := 0; i < a.Count; {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		block = block[:min(len(block)/size, a.Count-i)*size]
		if _, err := io.ReadFull(a.items, block); err != nil {
			return damaged(err)
		}
		for at := 0; at < len(block); at, i = at+size, i+1 {
			if err := visit(i, block[at:at+size]); err != nil {
				return err
			}
		}
	}
	if extra, err := io.CopyN(io.Discard, a.items, 1); extra > 0 { // reading on also checks a zip's checksum
		return damaged(errors.New("it is longer than its header says"))
	} else if !errors.Is(err, io.EOF) {
		return damaged(err)
	}
	return nil
}

// IsText reports whether the field holds strings.
func (f *Field) IsText() bool { return f.Kind == 'S' || f.Kind == 'U' }

// bits returns up to 8 bytes as an unsigned number. It may overwrite them.
func (f *Field) bits(item []byte) (bits uint64) {
	if f.bigEndian {
		slices.Reverse(item)
	}
	switch len(item) {
	case 8:
		return binary.LittleEndian.Uint64(item)
	case 4:
		return uint64(binary.LittleEndian.Uint32(item))
	}
	for _, b := range slices.Backward(item) {
		bits = bits<<8 | uint64(b)
	}
	return bits
}

// Integer returns an item of the kind i or u. Like Float and Text, it may overwrite the item.
func (f *Field) Integer(item []byte) int64 {
	if unused := 64 - 8*f.Size; f.Kind == 'i' {
		return int64(f.bits(item)) << unused >> unused
	}
	return int64(f.bits(item))
}

// Float returns an item that is not text.
func (f *Field) Float(item []byte) float64 {
	switch {
	case f.Kind == 'f' && f.Size == 8:
		return math.Float64frombits(f.bits(item))
	case f.Kind == 'f':
		return float64(math.Float32frombits(uint32(f.bits(item))))
	case f.Kind == 'i':
		return float64(f.Integer(item))
	}
	return float64(f.bits(item))
}

// Text returns any item as it would stand in a table. NumPy pads strings with zeros.
func (f *Field) Text(item []byte) string {
	switch f.Kind {
	case 'i':
		return strconv.FormatInt(f.Integer(item), 10)
	case 'b', 'u':
		return strconv.FormatUint(f.bits(item), 10)
	case 'f':
		return strconv.FormatFloat(f.Float(item), 'f', -1, 8*f.Size)
	case 'U':
		var encoded []byte
		for character := range slices.Chunk(item, 4) {
			encoded = utf8.AppendRune(encoded, rune(f.bits(character)))
		}
		item = encoded
	}
	return string(bytes.TrimRight(item, "\x00"))
}
