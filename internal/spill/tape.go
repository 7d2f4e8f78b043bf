package spill

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/plouvain/plouvain/internal/plv"
)

// tapeBuffer is the number of values in one read or write of a tape.
const tapeBuffer = 1 << 16

// tape is a list of numbers that overflows into a temporary file. It keeps its
// first error in err.
type tape[T plv.Element] struct {
	file    tempFile
	flushed int
	buffer  []T
	err     error
}

// newTape returns an empty tape whose file will be in folder.
func newTape[T plv.Element](folder string) tape[T] { return tape[T]{file: tempFile{folder: folder}} }

func (t *tape[T]) add(value T) {
	if len(t.buffer) == tapeBuffer {
		t.flush()
	}
	t.buffer = append(t.buffer, value)
}

func (t *tape[T]) flush() {
	if t.err == nil {
		t.err = t.file.append(plv.Memory(t.buffer))
	}
	t.flushed, t.buffer = t.flushed+len(t.buffer), t.buffer[:0]
}

// fill appends value until the tape has the given length.
func (t *tape[T]) fill(length int, value T) {
	for t.length() < length {
		t.add(value)
	}
}

func (t *tape[T]) length() int { return t.flushed + len(t.buffer) }

// piece returns up to tapeBuffer values from first, a multiple of that number.
// It may read them into scratch.
func (t *tape[T]) piece(first int, scratch []T) ([]T, error) {
	if t.err != nil || first >= t.flushed {
		return t.buffer, t.err
	}
	bytes := plv.Memory(scratch)
	at := int64(first/tapeBuffer) * int64(len(bytes))
	return scratch, t.file.read(bytes, &at)
}

// copyTo puts all values in a file's present section.
func (t *tape[T]) copyTo(out *plv.Writer) error {
	scratch := make([]T, min(t.flushed, tapeBuffer))
	for first := 0; first < t.length() && out.Err() == nil; first += tapeBuffer {
		values, err := t.piece(first, scratch)
		if err != nil {
			return err
		}
		plv.Put(out, values)
	}
	return out.Err()
}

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
