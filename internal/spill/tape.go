package spill

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/plouvain/plouvain/internal/plv"
)

// tapeBuffer is the number of values in one read or write of a Tape.
const tapeBuffer = 1 << 16

// Tape is a list of numbers that overflows into a temporary file. It keeps its
// first error for Err and Replay.
type Tape[T plv.Element] struct {
	file    tempFile
	flushed int
	buffer  []T
	err     error
}

// NewTape returns an empty Tape whose file will be in folder. Close must follow.
func NewTape[T plv.Element](folder string) Tape[T] { return Tape[T]{file: tempFile{folder: folder}} }

// Add appends a value.
func (t *Tape[T]) Add(value T) {
	if len(t.buffer) == tapeBuffer {
		t.flush()
	}
	t.buffer = append(t.buffer, value)
}

func (t *Tape[T]) flush() {
	if t.err == nil {
		t.err = t.file.append(plv.Memory(t.buffer))
	}
	t.flushed, t.buffer = t.flushed+len(t.buffer), t.buffer[:0]
}

// fill appends value until the tape has the given length.
func (t *Tape[T]) fill(length int, value T) {
	for t.Len() < length {
		t.Add(value)
	}
}

// Len returns the number of values.
func (t *Tape[T]) Len() int { return t.flushed + len(t.buffer) }

// Err returns the first error.
func (t *Tape[T]) Err() error { return t.err }

// Replay passes all values to visit, in pieces of even length but for the last.
func (t *Tape[T]) Replay(visit func([]T) error) error {
	piece := make([]T, min(t.flushed, tapeBuffer))
	for at := int64(0); t.err == nil && at < t.file.size; {
		if t.err = t.file.read(plv.Memory(piece), &at); t.err == nil {
			t.err = visit(piece)
		}
	}
	if t.err != nil {
		return t.err
	}
	return visit(t.buffer)
}

// Close removes the file.
func (t *Tape[T]) Close() { t.file.remove() }

// tempFile is created by its first write. Where the system allows, it loses its
// name at once, so that it vanishes even if the process is killed.
type tempFile struct {
	folder string
	file   *os.File
	named  bool
	size   int64
}

func (f *tempFile) append(bytes []byte) (err error) {
	if f.file == nil {
		if f.file, err = os.CreateTemp(f.folder, ".plouvain-*.tmp"); err != nil {
			return f.describe(err)
		}
		f.named = os.Remove(f.file.Name()) != nil
	}
	f.size += int64(len(bytes))
	_, err = f.file.Write(bytes)
	return f.describe(err)
}

// read fills bytes from a position, which it advances.
func (f *tempFile) read(bytes []byte, at *int64) error {
	n, err := f.file.ReadAt(bytes, *at)
	*at += int64(n)
	return f.describe(err)
}

func (f *tempFile) describe(err error) error {
	if err == nil {
		return nil
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return fmt.Errorf("cannot keep a temporary file in %s: %w", cmp.Or(f.folder, os.TempDir()), err)
}

func (f *tempFile) remove() {
	if f.file == nil {
		return
	}
	_ = f.file.Close() // its contents no longer matter
	if f.named {
		_ = os.Remove(f.file.Name())
	}
	f.file = nil
}
