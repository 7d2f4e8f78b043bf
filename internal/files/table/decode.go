package table

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"errors"
	"io"
	"os"

	"github.com/ulikunitz/xz"
)

const (
	// markSize covers every magic number and byte-order mark, tar's being the last.
	markSize = 512
	// maxWindow admits the output of zstd --long=31, and no larger claim.
	maxWindow = 1 << 31
)

func compressionOf(head []byte) string {
	has := func(at int, magic string) bool { return len(head) >= at && bytes.HasPrefix(head[at:], []byte(magic)) }
	switch {
	case has(0, "\x1f\x8b"):
		return "gzip"
	case has(0, "\x28\xb5\x2f\xfd"), has(1, "\x2a\x4d\x18") && head[0]>>4 == 5: // pzstd starts with a skippable frame
		return "zstd"
	case has(0, "BZh") && (has(4, "1AY&SY") || has(4, "\x17\x72\x45")):
		return "bzip2"
	case has(0, "\xfd7zXZ\x00"):
		return "xz"
	default:
		return ""
	}
}

func (in *Input) decompress() error {
	head, err := in.Peek(markSize)
	compression := compressionOf(head)
	if compression == "" {
		return err
	}
	packed := bufio.NewReaderSize(in.rest(), ChunkSize)
	in.Compression = compression
	var unpacked io.Reader
	switch compression {
	case "bzip2":
		unpacked = bzip2.NewReader(packed)
	case "xz":
		if unpacked, err = xz.NewReader(&xzEnding{source: packed}); err != nil {
			return in.damaged(err)
		}
	default:
		framed := &frames{codec: codecs[compression], source: packed}
		unpacked, in.release = framed, framed.close
	}
	in.restart(unpacked)
	return nil
}

// xzEnding fails if the data ends without a stream's footer: the decoder takes
// a cut between two blocks for the end.
type xzEnding struct {
	source io.Reader
	last   [2]byte // before any padding
}

func (x *xzEnding) Read(p []byte) (int, error) {
	n, err := x.source.Read(p)
	content := bytes.TrimRight(p[:n], "\x00")
	for _, c := range content[max(0, len(content)-2):] {
		x.last = [2]byte{x.last[1], c}
	}
	if errors.Is(err, io.EOF) && string(x.last[:]) != "YZ" {
		err = errNoFooter
	}
	return n, err
}

var errNoFooter = errors.New("no footer")

// Steady marks a reader that never blocks for long, such as one that unpacks a file.
type Steady struct{ io.Reader }

// interruptible returns a reader that gives up when ctx ends. Files and memory
// never block for long, so they are read directly.
func interruptible(ctx context.Context, r io.Reader) io.Reader {
	switch r := r.(type) {
	case *os.File:
		if status, err := r.Stat(); err == nil && status.Mode().IsRegular() {
			return r
		}
	case Steady, *Input:
		return r
	case interface{ Len() int }:
		return r.(io.Reader)
	}
	return &waitingReader{ctx: ctx, source: r, buffer: make([]byte, ChunkSize)}
}

// waitingReader reads on a goroutine that it can abandon. That goroutine has a
// buffer of its own, so a late answer harms nobody.
type waitingReader struct {
	ctx    context.Context
	source io.Reader
	buffer []byte
}

func (w *waitingReader) Read(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	var n int
	buffer, done := w.buffer[:min(len(p), len(w.buffer))], make(chan error, 1)
	go func() {
		var err error
		n, err = w.source.Read(buffer)
		done <- err
	}()
	select {
	case err := <-done:
		return copy(p, buffer[:n]), err
	case <-w.ctx.Done():
		return 0, w.ctx.Err()
	}
}
