package table

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/zstd"

	"github.com/plouvain/plouvain/sched"
)

var commas = Dialect{Separator: ','}

// dealt returns the chunks of source, the most blocks of frames in a round, and the error at the end.
func dealt(t *testing.T, source io.Reader, workers int) (chunks []string, frameBlocks int, err error) {
	t.Helper()
	in, err := NewInput(t.Context(), source, "f")
	if err != nil {
		return nil, 0, err
	}
	defer in.Close()
	err = sched.Run(t.Context(), workers, func(team *sched.Team) error {
		rounds := in.Rounds(team, MaxRow, commas.WholeRows)
		defer rounds.Close()
		for offset := 0; ; {
			rounds.Fetch()
			frameBlocks = max(frameBlocks, len(slices.DeleteFunc(slices.Clone(rounds.blocks), func(b block) bool { return b.kind != frameBlock || b.size == 0 })))
			round, err := rounds.Next()
			for _, chunk := range round {
				if chunk.Offset != int64(offset) {
					t.Errorf("a chunk at %d has the offset %d", offset, chunk.Offset)
				}
				chunks, offset = append(chunks, string(chunk.Text)), offset+len(chunk.Text)
			}
			if err != nil {
				return err
			}
		}
	})
	return chunks, frameBlocks, err
}

func scanned(texts ...string) (rows []string) {
	for _, text := range texts {
		scanner := Scanner{Dialect: commas, Rest: text}
		for scanner.Rest != "" && scanner.Err == nil {
			scanner.Step()
			rows = append(rows, strings.Join(scanner.Fields, "|"))
		}
	}
	return rows
}

func TestRoundsCutBetweenRows(t *testing.T) {
	for name, row := range map[string]func(i int) string{
		"plain":       func(i int) string { return fmt.Sprintf("%d,b\n", i) },
		"CRLF":        func(i int) string { return fmt.Sprintf("%d,b\r\n", i) },
		"CR":          func(i int) string { return fmt.Sprintf("%d,b\r", i) },
		"line breaks": func(i int) string { return fmt.Sprintf("%d,\"x\n\"\"y,\n\",\"\n\"\n", i) },
		"long":        func(i int) string { return strings.Repeat("a", i*i*i%(3*blockSize)) + ",b\n" },
		"long quotes": func(i int) string { return `a,"` + strings.Repeat("b,c\n", i*i*i%blockSize) + "\"\n" },
	} {
		var text strings.Builder
		for i := 0; text.Len() < 12*blockSize; i++ {
			text.WriteString(row(i))
		}
		text.WriteString("no,end")
		want := scanned(text.String())
		for _, workers := range []int{1, 5} {
			for _, source := range []io.Reader{strings.NewReader(text.String()), iotest.HalfReader(strings.NewReader(text.String()))} {
				chunks, _, err := dealt(t, source, workers)
				if !errors.Is(err, io.EOF) || len(chunks) < 4 || !slices.Equal(scanned(chunks...), want) {
					t.Errorf("%s from %T on %d workers: %d chunks with other rows, or %v", name, source, workers, len(chunks), err)
				}
			}
		}
	}
}

// bgzipped packs text as bgzip does: in members that state their length, and an empty one at the end.
func bgzipped(text []byte) (packed []byte) {
	for _, piece := range append(slices.Collect(slices.Chunk(text, 0xff00)), nil) {
		member := gzipped(piece, []byte("BC\x02\x00\x00\x00"))
		binary.LittleEndian.PutUint16(member[16:], uint16(len(member)-1))
		packed = append(packed, member...)
	}
	return packed
}

func gzipped(text, extra []byte) []byte {
	var packed bytes.Buffer
	writer, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	writer.Extra = extra
	_, _ = writer.Write(text) // to memory
	_ = writer.Close()
	return packed.Bytes()
}

// zstdFrames packs text in frames of size bytes. As pzstd does, it puts a skippable frame before each.
func zstdFrames(text []byte, size int, stateSize bool) []byte {
	var packed bytes.Buffer
	encoder, _ := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderLevel(zstd.SpeedFastest))
	for piece := range slices.Chunk(text, size) {
		packed.WriteString("\x50\x2a\x4d\x18\x04\x00\x00\x00size")
		if stateSize {
			packed.Write(encoder.EncodeAll(piece, nil))
			continue
		}
		encoder.Reset(&packed)
		_, _ = encoder.Write(piece) // to memory
		_ = errors.Join(encoder.Flush(), encoder.Close())
	}
	return packed.Bytes()
}

func TestFramesAreSharedOut(t *testing.T) {
	var text []byte
	for i := 0; len(text) < 20*blockSize; i++ {
		text = fmt.Appendf(text, "%d,%d\n", i, i*i)
	}
	half := len(text) / 2
	for name, packed := range map[string][]byte{
		"bgzip":             bgzipped(text),
		"bgzip, then zeros": append(bgzipped(text), 0, 0, 0),
		"bgzip, then gzip":  append(bgzipped(text[:half]), gzipped(text[half:], nil)...),
		"zstd":              zstdFrames(text, 150_000, true),
		"zstd, no sizes":    zstdFrames(text, 150_000, false),
		"zstd, tiny frames": zstdFrames(text, 3000, true),
	} {
		chunks, frameBlocks, err := dealt(t, bytes.NewReader(packed), 4)
		if !errors.Is(err, io.EOF) || strings.Join(chunks, "") != string(text) || frameBlocks < 4 {
			t.Errorf("%s: another text, or only %d frames at once, or %v", name, frameBlocks, err)
		}
		in, err := NewInput(t.Context(), bytes.NewReader(packed), "f")
		if err != nil {
			t.Fatal(err)
		}
		if read, err := io.ReadAll(in); err != nil || !bytes.Equal(read, text) {
			t.Errorf("%s, read serially: another text, or %v", name, err)
		}
		in.Close()

		flipped := bytes.Clone(packed)
		flipped[len(packed)/3] ^= 0x55
		for _, damaged := range [][]byte{flipped, packed[:len(packed)/3], packed[:len(packed)-5], append(slices.Clip(packed), "junk"...)} {
			if _, _, err := dealt(t, bytes.NewReader(damaged), 4); !strings.Contains(err.Error(), "cut short or damaged") {
				t.Errorf("%s, damaged in %d of %d bytes: %v", name, len(damaged), len(packed), err)
			}
		}
	}
}

func TestLargeFrameIsStreamed(t *testing.T) {
	if testing.Short() {
		t.Skip("packs 64 MB")
	}
	small := []byte(strings.Repeat("a,b\n", blockSize))
	large := bytes.Repeat([]byte(strings.Repeat("c", 1023)+"\n"), maxFrame>>10+1)
	for _, stateSize := range []bool{true, false} {
		packed := slices.Concat(zstdFrames(small, blockSize, true), zstdFrames(large, len(large), stateSize), zstdFrames(small, blockSize, true))
		chunks, _, err := dealt(t, bytes.NewReader(packed), 2)
		if !errors.Is(err, io.EOF) || strings.Join(chunks, "") != string(slices.Concat(small, large, small)) {
			t.Errorf("another text, or %v", err)
		}
	}
}
