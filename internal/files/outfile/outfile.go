// Package outfile writes outputs so that a failed run destroys nothing: a file
// is written beside its target and takes its place only when it is complete.
// Standard output, pipes and devices are written directly.
//
//	out, err := outfile.Create(path) // before the long work
//	if err != nil { ... }
//	defer out.Discard()
//	... write to out ...
//	return out.Commit()
//
// A command with inputs or several outputs creates them through a [Group].
//
// renameio does not serve: it lacks Windows, unnamed files, and completing all outputs before any is renamed.
package outfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"sync"
	"syscall"
)

// Standard is the path that stands for standard output, or input.
const Standard = "-"

// bufferSize makes the cost of a system call vanish beside that of its bytes.
const bufferSize = 256 << 10

// File is a buffered output, compressed if its name ends in .gz, .zst or .xz.
// Its errors name the path, and the first one is returned by every later call,
// Commit included.
type File struct {
	path        string
	target      target
	onTemporary func(path string)
	unnamed     bool // file gets its temporary name only when it is complete

	stream     io.Writer // file, or standard output
	file       *os.File
	temporary  string // the name of file until it replaces the target
	compressor io.WriteCloser
	buffer     *bufio.Writer // nil until the first write
	err        error
}

// Create checks that path can be written, and returns its File. It changes
// nothing on the disk, so a process that is killed before it writes leaves no
// trace. Commit or Discard must follow.
func Create(path string) (*File, error) { return new(Group).Create(path) }

// surviveClosedPipe turns the signal that would end the process, and leave
// temporary files behind, into an error of the write.
var surviveClosedPipe = sync.OnceFunc(func() { signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) })

// prepare opens a direct output, and tries out any other.
func (f *File) prepare(stdout io.Writer) (err error) {
	if err := checkCompression(f.path); err != nil {
		return err
	}
	switch {
	case f.path == Standard:
		surviveClosedPipe()
		f.stream = stdout
	case f.target.direct:
		f.file, err = os.OpenFile(f.path, os.O_WRONLY|os.O_APPEND, 0)
		f.stream = f.file
	default:
		err = f.target.probe()
		f.unnamed = f.unnamed && f.target.takesUnnamed()
	}
	return err
}

// Path returns the path that was given to Create.
func (f *File) Path() string { return f.path }

// ScratchFolder returns where large temporary files that serve this output
// belong: beside it, or for a pipe in the system's temporary folder.
func (f *File) ScratchFolder() string {
	if f.target.direct {
		return os.TempDir()
	}
	return f.target.folder()
}

// Write implements [io.Writer].
func (f *File) Write(p []byte) (int, error) {
	if err := f.begin(); err != nil {
		return 0, err
	}
	n, err := f.buffer.Write(p)
	return n, f.fail(err)
}

func (f *File) begin() (err error) {
	if f.err != nil || f.buffer != nil {
		return f.err
	}
	if !f.target.direct {
		if f.file, err = f.target.createBeside(f.unnamed); err != nil {
			return f.fail(err)
		}
		if f.stream = f.file; !f.unnamed {
			f.setTemporary(f.file.Name())
		}
	}
	if f.compressor, err = compress(f.stream, f.path); err != nil {
		return f.fail(err)
	}
	f.buffer = bufio.NewWriterSize(f.compressor, bufferSize)
	return nil
}

func (f *File) setTemporary(name string) {
	if f.temporary = name; f.onTemporary != nil {
		f.onTemporary(name)
	}
}

// Commit completes the output and puts it in its place. After a failure the
// target is as it was.
func (f *File) Commit() error {
	defer f.Discard()
	if err := f.finish(); err != nil || f.temporary == "" {
		return err
	}
	if err := os.Rename(f.temporary, f.target.path); err != nil {
		return f.fail(err)
	}
	f.temporary = ""
	return nil
}

func (f *File) finish() error {
	if err := f.begin(); err != nil {
		return err
	}
	err := cmp.Or(f.buffer.Flush(), f.compressor.Close())
	f.compressor = nil
	if err == nil && !f.target.direct && f.target.existing != nil {
		err = f.file.Sync() // or a power cut could lose both the old and the new
	}
	if err == nil && f.unnamed {
		f.setTemporary(f.target.hiddenName())
		err = giveName(f.file, f.temporary)
	}
	if f.file != nil {
		err = cmp.Or(err, f.file.Close())
		f.file = nil
	}
	return f.fail(err)
}

// Discard drops whatever was not committed. It is meant to be deferred.
func (f *File) Discard() {
	if f.file != nil {
		_ = f.file.Close() // its contents no longer matter
	}
	if f.temporary != "" {
		_ = os.Remove(f.temporary) // the error that led here is the one to report
	}
	f.file, f.temporary = nil, ""
	_ = f.fail(fs.ErrClosed)
}

// fail keeps and returns the first error.
func (f *File) fail(err error) error {
	if f.err == nil && err != nil {
		f.err = describe(f.path, err)
	}
	return f.err
}

// describe names the user's path in place of the temporary one.
func describe(path string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	} else if linkError, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkError.Err
	}
	if IsClosedPipe(err) {
		err = ErrClosedPipe
	}
	if path == Standard {
		path = "standard output"
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
