package table

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// maxFrame is the most text in a frame that is decoded whole. pzstd writes 8 MB
// at its default level, and this much at level 19.
const maxFrame = 32 << 20

// codec is a compression whose frames can be told apart without decoding them.
type codec struct {
	// cut appends the next frame to packed, and returns at least the size of its text.
	// It returns false, with the bytes that it has read, for anything but a whole frame
	// of at most maxFrame.
	cut        func(source *bufio.Reader, packed []byte) (_ []byte, size int, ok bool)
	newDecoder func() frameDecoder
	// newStream decodes any data of the compression from start to end.
	// If the frame before it held text, unfinished is set.
	newStream func(source *bufio.Reader, unfinished bool) io.ReadCloser
}

// frameDecoder fills text from whole frames and returns how many bytes they held.
type frameDecoder func(text, packed []byte) (int, error)

var codecs = map[string]codec{
	"gzip": {cutBGZF, newGzipDecoder, newGzipStream},
	"zstd": {cutZstd, newZstdDecoder, func(source *bufio.Reader, _ bool) io.ReadCloser { return newZstd(source).IOReadCloser() }},
}

// frames reads compressed data frame by frame, so that [Rounds] can share the frames
// among workers. From the first that cannot be cut, it reads the rest as one stream,
// whose decoder also words any damage.
type frames struct {
	codec
	source     *bufio.Reader
	stream     io.ReadCloser
	unfinished bool // the last frame held text

	decoder frameDecoder
	unread  []byte // of the frames that Read has decoded
}

// next returns frames of about blockSize bytes of text, in the storage of packed, and
// at least the size of that text. It returns none once only the stream is left.
func (f *frames) next(packed []byte) (_ []byte, size int) {
	for packed = packed[:0]; f.stream == nil && size < blockSize/2 && len(packed) < blockSize; {
		longer, more, ok := f.cut(f.source, packed)
		if !ok {
			begun := bytes.NewReader(bytes.Clone(longer[len(packed):]))
			f.stream = f.newStream(bufio.NewReaderSize(io.MultiReader(begun, f.source), ChunkSize), f.unfinished)
			break
		}
		packed, size, f.unfinished = longer, size+more, more > 0
	}
	return packed, size
}

func (f *frames) Read(p []byte) (int, error) {
	for len(f.unread) == 0 {
		packed, size := f.next(nil)
		if len(packed) == 0 {
			return f.stream.Read(p)
		}
		if f.decoder == nil {
			f.decoder = f.newDecoder()
		}
		text := make([]byte, size)
		n, err := f.decoder(text, packed)
		if err != nil {
			return 0, err
		}
		f.unread = text[:n]
	}
	n := copy(p, f.unread)
	f.unread = f.unread[n:]
	return n, nil
}

func (f *frames) close() {
	if f.stream != nil {
		_ = f.stream.Close() // it was only read
	}
}

// appendNext appends the next n bytes of source, and reports whether there were so many.
// An [Input] repeats its error, so the stream will meet that.
func appendNext(dst []byte, source io.Reader, n int) ([]byte, bool) {
	dst = slices.Grow(dst, n)
	got, _ := io.ReadFull(source, dst[len(dst):len(dst)+n])
	return dst[:len(dst)+got], got == n
}

// cutBGZF cuts a gzip member whose header gives its length, as those of bgzip do.
func cutBGZF(source *bufio.Reader, packed []byte) (_ []byte, size int, ok bool) {
	const headerSize, trailerSize, mostText = 18, 8, 64 << 10
	header, _ := source.Peek(headerSize)
	if len(header) < headerSize || string(header[:4]) != "\x1f\x8b\x08\x04" || string(header[12:16]) != "BC\x02\x00" {
		return packed, 0, false
	}
	length := int(binary.LittleEndian.Uint16(header[16:])) + 1
	if packed, ok = appendNext(packed, source, length); !ok || length < headerSize+trailerSize {
		return packed, 0, false
	}
	stated := binary.LittleEndian.Uint32(packed[len(packed)-4:])
	return packed, int(stated), stated <= mostText
}

func newGzipDecoder() frameDecoder {
	var members gzip.Reader
	return func(text, packed []byte) (int, error) {
		if err := members.Reset(bytes.NewReader(packed)); err != nil {
			return 0, unexpected(err)
		}
		if _, err := io.ReadFull(&members, text); err != nil {
			return 0, unexpected(err)
		}
		if extra, err := io.CopyN(io.Discard, &members, 1); extra > 0 { // reading on checks the last sum
			return 0, gzip.ErrChecksum
		} else if !errors.Is(err, io.EOF) {
			return 0, err
		}
		return len(text), nil
	}
}

// unexpected keeps the end of data inside a frame from passing for the end of the file.
func unexpected(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// gzipMembers reads one gzip member after another and, as gzip does, accepts the
// zeros with which tapes and block devices pad the last.
type gzipMembers struct {
	source *bufio.Reader
	member gzip.Reader
	inside bool // of a member
	// unfinished says that the data so far is bgzip's, which must end with an empty member.
	unfinished bool
}

func newGzipStream(source *bufio.Reader, unfinished bool) io.ReadCloser {
	return io.NopCloser(&gzipMembers{source: source, unfinished: unfinished})
}

// findMember returns [io.EOF] if only zeros are left. Zeros before more data stand where a member was lost.
func (g *gzipMembers) findMember() error {
	for zeros := 0; ; zeros++ {
		next, err := g.source.ReadByte()
		switch {
		case err == io.EOF && g.unfinished:
			return errors.New("bgzip's end marker is missing")
		case err != nil:
			return err
		case next != 0 && zeros > 0:
			return errors.New("zeros stand between two members")
		case next != 0:
			g.unfinished = false
			return g.source.UnreadByte()
		}
	}
}

func (g *gzipMembers) Read(p []byte) (n int, err error) {
	if !g.inside {
		if err := g.findMember(); err != nil {
			return 0, err
		}
		if err := g.member.Reset(g.source); err != nil {
			return 0, unexpected(err)
		}
		g.member.Multistream(false)
		g.inside = true
	}
	if n, err = g.member.Read(p); err == io.EOF { //nolint:errorlint // a wrapped EOF is a stream that ended too early
		g.inside, err = false, nil
	}
	return n, err
}

// cutZstd walks the headers of a frame's blocks (RFC 8878, section 3.1).
func cutZstd(source *bufio.Reader, packed []byte) (_ []byte, size int, ok bool) {
	const blockHeaderSize, checksumSize, mostText, repeatedByte = 3, 4, 128 << 10, 1
	var header zstd.Header
	start, _ := source.Peek(zstd.HeaderMaxSize)
	if header.Decode(start) != nil || header.FrameContentSize > maxFrame || header.SkippableSize > maxFrame {
		return packed, 0, false
	}
	packed, ok = appendNext(packed, source, header.HeaderSize+int(header.SkippableSize))
	for last := header.Skippable; ok && !last; {
		if packed, ok = appendNext(packed, source, blockHeaderSize); !ok {
			break
		}
		fields := packed[len(packed)-blockHeaderSize:]
		bits := int(fields[0]) | int(fields[1])<<8 | int(fields[2])<<16
		length := bits >> 3
		if last = bits&1 == 1; bits>>1&3 == repeatedByte {
			length = 1
		}
		if length > 0 || !last { // a writer that has flushed ends with an empty block
			size += mostText
		}
		packed, ok = appendNext(packed, source, length)
		ok = ok && size <= maxFrame
	}
	if ok && header.HasCheckSum {
		packed, ok = appendNext(packed, source, checksumSize)
	}
	if header.HasFCS {
		size = int(header.FrameContentSize)
	}
	return packed, size, ok
}

// newZstd returns a decoder that starts no goroutine.
func newZstd(source io.Reader) *zstd.Decoder {
	decoder, _ := zstd.NewReader(source, // only a wrong option is an error
		zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow), zstd.WithDecodeAllCapLimit(true))
	return decoder
}

func newZstdDecoder() frameDecoder {
	decoder := newZstd(nil)
	return func(text, packed []byte) (int, error) {
		decoded, err := decoder.DecodeAll(packed, text[:0:len(text)])
		if len(decoded) > 0 && len(decoded) <= len(text) && &decoded[0] != &text[0] { // it wanted room to spare
			copy(text, decoded)
		}
		return min(len(decoded), len(text)), unexpected(err)
	}
}
