package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/plouvain/plouvain/internal/files/container"
	"github.com/plouvain/plouvain/internal/files/outfile"
)

// BeginReading shows progress, except over what the user is typing.
func BeginReading(c *Context, path string) {
	if path == outfile.Standard && isTerminal(os.Stdin) {
		Note(c, "reading from the terminal; Ctrl-D ends the input")
	} else {
		Progress(c, "reading %s", InputName(path))
	}
}

// InputName is what messages call the input at path.
func InputName(path string) string {
	if path == outfile.Standard {
		return "standard input"
	}
	return path
}

// OpenInput opens path, or stdin for "-". The caller must call done.
func OpenInput(path string) (file *os.File, done func(), err error) {
	if path == outfile.Standard {
		return os.Stdin, func() {}, nil
	}
	if file, err = container.OpenPath(path); err != nil {
		return nil, nil, CannotOpen(path, err)
	}
	return file, func() { _ = file.Close() }, nil // it is only read
}

// ReadInput opens path as OpenInput does, and shows progress while read runs. name is what messages call the file.
func ReadInput[T any](c *Context, path string, read func(file *os.File, name string) (T, error)) (content T, err error) {
	file, done, err := OpenInput(path)
	if err != nil {
		return content, err
	}
	defer done()
	BeginReading(c, path)
	defer EndProgress(c)
	return read(file, InputName(path))
}

// CheckInputs refuses, before the long work, two inputs from stdin and a missing
// file after the first. Empty paths are ignored.
func CheckInputs(paths ...string) error {
	if i := slices.Index(paths, outfile.Standard); i >= 0 && slices.Contains(paths[i+1:], outfile.Standard) {
		return Usagef("only one input can come from standard input")
	}
	for _, path := range paths[min(1, len(paths)):] {
		if path != "" && path != outfile.Standard {
			if _, err := os.Stat(container.Outermost(path)); err != nil {
				return CannotOpen(path, err)
			}
		}
	}
	return nil
}

// CannotOpen returns the error for an input that cannot be opened, which names it once.
func CannotOpen(path string, err error) error {
	return fmt.Errorf("%s: cannot open: %w", path, cmp.Or(errors.Unwrap(err), err))
}
