package outfile

import (
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// Extension returns the extension that tells path's format, in lower case and
// under any compression: ".csv" for "Result.CSV.gz".
func Extension(path string) string {
	path = strings.ToLower(path)
	return filepath.Ext(strings.TrimSuffix(path, compression(path)))
}

// compression returns path's extension if it names a compression, or "".
func compression(path string) string {
	switch extension := strings.ToLower(filepath.Ext(path)); extension {
	case ".gz", ".zst", ".zstd", ".xz", ".bz2":
		return extension
	}
	return ""
}

func checkCompression(path string) error {
	if compression(path) == ".bz2" {
		return errors.New("bzip2 is only read: use .gz, .zst or .xz")
	}
	return nil
}

// compress returns a writer whose Close leaves w open. None of them works in the
// background, so one that is discarded needs no Close.
func compress(w io.Writer, path string) (io.WriteCloser, error) {
	switch compression(path) {
	case ".gz":
		return gzip.NewWriter(w), nil
	case ".zst", ".zstd":
		return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1))
	case ".xz":
		return xz.NewWriter(w)
	}
	return uncompressed{w}, nil
}

type uncompressed struct{ io.Writer }

func (uncompressed) Close() error { return nil }
