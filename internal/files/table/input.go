// Package table reads text as people and their tools save it: compressed or
// not, in any common encoding, with any line ending, separator and quoting.
//
// [Input] yields the bytes, [Sniff] guesses their [Dialect], and a [Scanner]
// splits them into rows. [Reader] joins the three for a serial caller.
package table

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
)

const (
	// ChunkSize is the text taken at a time, and the sample that guesses rest on.
	// With the edges parsed from it, it fits a core's private cache.
	ChunkSize = 256 << 10
	// MaxLine is the longest line: room for a METIS vertex with 25 million neighbours.
	MaxLine = 256 << 20
	// MaxRow is the longest row of a table, quoted line breaks included.
	MaxRow = 16 << 20
)

// Input is the decompressed content of a file, with UTF-16 and UTF-32 turned
// into UTF-8 and without a byte-order mark. It is for one goroutine at a time.
type Input struct {
	Name        string
	Compression string // "", "gzip", "zstd", "bzip2" or "xz"
	Recoded     bool   // the file itself is not UTF-8
	Binary      Binary // "" unless the content is one of these, which is passed on as it is

	ctx     context.Context
	source  io.Reader
	release func()
	marked  bool   // the text began with the byte-order mark of UTF-8
	ahead   []byte // read from source, not yet handed out
	err     error  // what follows ahead
}

// NewInput tells compression and encoding from r's first bytes. Its reads end
// when ctx does, even while r blocks. Close must follow; it leaves r open.
func NewInput(ctx context.Context, r io.Reader, name string) (*Input, error) {
	in := &Input{Name: name, ctx: ctx, source: interruptible(ctx, r), release: func() {}}
	for _, step := range []func() error{in.decompress, in.recode} {
		if err := step(); err != nil {
			in.Close()
			return nil, err
		}
	}
	return in, nil
}

// Close frees the decompressor.
func (in *Input) Close() { in.release() }

// Peek returns the next n bytes without consuming them, or fewer at the end.
func (in *Input) Peek(n int) ([]byte, error) {
	if len(in.ahead) < n && in.err == nil {
		in.ahead = in.fill(append(make([]byte, 0, n), in.ahead...))
	}
	if len(in.ahead) < n && !errors.Is(in.err, io.EOF) {
		return nil, in.err
	}
	return in.ahead[:min(n, len(in.ahead))], nil
}

// Sample returns the whole lines among the next ChunkSize bytes without
// consuming them, and whether they are all that is left.
func (in *Input) Sample() (text string, complete bool, err error) { return in.SampleOf(ChunkSize) }

// SampleOf is Sample for size bytes. If they end no line, it returns them all.
func (in *Input) SampleOf(size int) (text string, complete bool, err error) {
	head, err := in.Peek(size)
	if end := WholeLines(head); len(head) == size && end > 0 {
		return string(head[:end]), false, err
	}
	return string(head), len(head) < size, err
}

// Skip consumes n bytes that Peek or Sample has shown.
func (in *Input) Skip(n int) { in.ahead = in.ahead[n:] }

// Read implements [io.Reader].
func (in *Input) Read(p []byte) (int, error) {
	if len(in.ahead) == 0 && in.err == nil {
		return len(in.fill(p[:0:len(p)])), nil
	}
	if len(in.ahead) == 0 {
		return 0, in.err
	}
	n := copy(p, in.ahead)
	in.Skip(n)
	return n, nil
}

// ErrLongLine is the error of [Input.Chunk] for a line or row past its limit.
var ErrLongLine = errors.New("the line is too long")

// Chunk consumes about ChunkSize bytes, or more if one line needs it, up to
// limit. whole says how many bytes of a text are complete lines or rows. The
// chunk reuses buffer; where it ends depends on the content alone. After the
// last comes [io.EOF].
func (in *Input) Chunk(buffer []byte, limit int, whole func([]byte) int) ([]byte, error) {
	buffer = append(buffer[:0], in.ahead...)
	for size := max(ChunkSize, len(buffer)); ; size *= 2 {
		if cap(buffer) < size {
			buffer = append(make([]byte, 0, size), buffer...)
		}
		buffer = buffer[:len(in.fill(buffer[:len(buffer):size]))]
		if in.err != nil {
			in.ahead = nil
			if errors.Is(in.err, io.EOF) && len(buffer) > 0 {
				return buffer, nil
			}
			return nil, in.err
		}
		if end := whole(buffer); end > 0 {
			in.ahead = append(in.ahead[:0], buffer[end:]...)
			return buffer[:end], nil
		}
		if size >= limit {
			return buffer, longLine(limit)
		}
	}
}

// fill reads until buffer is at its capacity or in.err is set.
func (in *Input) fill(buffer []byte) []byte {
	for len(buffer) < cap(buffer) && in.err == nil {
		n, err := in.source.Read(buffer[len(buffer):cap(buffer)])
		buffer = buffer[:len(buffer)+n]
		if err != nil || in.ctx.Err() != nil {
			in.err = in.explain(err)
		}
	}
	return buffer
}

func (in *Input) explain(err error) error {
	switch {
	case in.ctx.Err() != nil:
		return in.ctx.Err()
	case err == io.EOF: //nolint:errorlint // a wrapped EOF is a stream that ended too early
		return io.EOF
	case errors.As(err, new(*Error)): // explained by the input that this one decodes
		return err
	case in.Compression != "":
		return in.damaged(err)
	default:
		var failure *fs.PathError
		if errors.As(err, &failure) {
			err = failure.Err // without the name a second time
		}
		return &Error{Name: in.Name, Problem: "cannot read: " + err.Error(), cause: err}
	}
}

func (in *Input) damaged(err error) error {
	return in.Errorf(0, "", "the %s data is cut short or damaged (%v); fetch or compress the file again", in.Compression, err)
}

// rest returns everything not yet consumed, to be wrapped and given to restart.
func (in *Input) rest() io.Reader {
	inner := *in
	return &inner
}

func (in *Input) restart(source io.Reader) { in.source, in.ahead, in.err = source, nil, nil }

// WholeLines returns the length of the lines in text that are known to have
// ended. A final CR may yet be half of a CRLF.
func WholeLines(text []byte) int {
	return bytes.LastIndexAny(bytes.TrimSuffix(text, []byte{'\r'}), "\r\n") + 1
}

// CutLine splits text after its first LF, CRLF or CR, which it drops.
func CutLine[T string | []byte](text T) (line, rest T) {
	for i := range len(text) {
		if c := text[i]; c == '\n' || c == '\r' {
			if c == '\r' && i+1 < len(text) && text[i+1] == '\n' {
				return text[:i], text[i+2:]
			}
			return text[:i], text[i+1:]
		}
	}
	return text, text[len(text):]
}
