package plv

import (
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
)

// writeSize is the number of elements between two checks for cancellation. They
// stay in the cache from the checksum to the write.
const writeSize = 1 << 16

// Writer writes a file in one pass: [Put] the targets, weights, offsets, loops
// and sides, each section followed by EndSection, and then call Finish. It
// keeps the first error for Finish.
type Writer struct {
	ctx      context.Context
	out      io.Writer
	written  uint64
	checksum uint32
	err      error
}

// NewWriter writes the header.
func NewWriter(ctx context.Context, out io.Writer) *Writer {
	w := &Writer{ctx: ctx, out: out}
	Put(w, binary.LittleEndian.AppendUint64([]byte(Magic), version))
	return w
}

// Put adds values to the present section.
func Put[T Element](w *Writer, values []T) {
	for piece := range slices.Chunk(values, writeSize) {
		if w.err == nil {
			w.err = w.ctx.Err()
		}
		if w.err != nil {
			return
		}
		bytes := encode(piece)
		w.checksum = crc32.Update(w.checksum, crc32.IEEETable, bytes)
		w.written += uint64(len(bytes))
		_, w.err = w.out.Write(bytes)
	}
}

// EndSection pads the present section.
func (w *Writer) EndSection() { Put(w, make([]byte, padding(w.written))) }

// Err returns the first error, for a caller that wants to stop early.
func (w *Writer) Err() error { return w.err }

// Finish writes the names and the trailer. The flags tell what was put.
func (w *Writer) Finish(vertices int, arcs int64, flags Flags, names Names) error {
	if names.countOn() {
		names = Names{First: names.Integers[0]}
	}
	flags |= hasIntegerNames.If(len(names.Integers) > 0) | hasTextNames.If(len(names.Ends) > 0)
	Put(w, names.Integers)
	Put(w, names.Ends)
	Put(w, names.Text)
	w.EndSection()

	t := trailer{uint64(vertices), uint64(arcs), uint64(len(names.Text)), names.First, flags}
	if w.err == nil && w.written+trailerSize != t.fileSize() {
		return fmt.Errorf("%d bytes of sections do not fit %d vertices and %d arcs", w.written, vertices, arcs)
	}
	fields, _ := binary.Append(nil, binary.LittleEndian, t) // a trailer has a fixed size
	Put(w, fields)
	Put(w, append(binary.LittleEndian.AppendUint32(nil, w.checksum), Magic...))
	return w.err
}

// Write writes a whole file.
func (a *Arrays) Write(ctx context.Context, out io.Writer) error {
	w := NewWriter(ctx, out)
	Put(w, a.Targets)
	w.EndSection()
	Put(w, a.Weights)
	Put(w, a.Offsets)
	Put(w, a.Loops)
	Put(w, a.Sides)
	w.EndSection()
	flags := Directed.If(a.Directed) | HasWeights.If(a.Weights != nil) |
		HasLoops.If(a.Loops != nil) | HasSides.If(a.Sides != nil)
	return w.Finish(len(a.Offsets)-1, int64(len(a.Targets)), flags, a.Names)
}
