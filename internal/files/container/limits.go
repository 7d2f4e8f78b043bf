package container

import (
	"bytes"
	"fmt"
	"io"

	"github.com/plouvain/plouvain/internal/files/table"
)

const (
	// A file may unpack to freeBytes, and maxRatio times its own size more. Real
	// graphs stay far below that, and deflated zeros are twice above it.
	freeBytes = 64 << 20
	maxRatio  = 500
	// maxHeld is the most that is held in memory of a file that is read out of
	// order, where it comes through a pipe or a decompressor.
	maxHeld = 1 << 30
	// maxMembers is the most files in an archive or a folder.
	maxMembers = 100_000
)

var errManyMembers = fmt.Errorf("it holds more than the limit of %d files; give the graph's own file", maxMembers)

func limitFor(size int64) int64 { return freeBytes + maxRatio*min(size, 1<<50) }

func (c *Content) pastLimit() error {
	return fmt.Errorf("it unpacks to more than the limit of %d MiB for a file of its size; if that is meant, unpack it or export it as CSV", c.limit>>20)
}

// claim counts bytes that a header declares, so that a refusal comes before they are unpacked.
func (c *Content) claim(size int64) error {
	if size < 0 || size > c.limit-c.claimed {
		return c.pastLimit()
	}
	c.claimed += size
	return nil
}

// sectionOf returns the rest of source, if that can be read out of order, and otherwise nil.
func sectionOf(source io.Reader) *io.SectionReader {
	file, ok := source.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil
	}
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil
	}
	end, err := file.Seek(0, io.SeekEnd)
	if _, backErr := file.Seek(start, io.SeekStart); err != nil || backErr != nil || end <= start {
		return nil
	}
	return io.NewSectionReader(file, start, end-start)
}

// whole returns all of input for reading out of order: stored if that has the
// same bytes, and otherwise a copy in memory.
func (c *Content) whole(input *table.Input, stored *io.SectionReader) (*io.SectionReader, error) {
	if stored != nil && input.Compression == "" {
		return stored, nil
	}
	held, err := io.ReadAll(io.LimitReader(input, min(c.limit, maxHeld)+1))
	switch size := int64(len(held)); {
	case err != nil:
		return nil, err
	case size > c.limit:
		return nil, c.pastLimit()
	case size > maxHeld:
		return nil, fmt.Errorf("%s data that is piped or packed is held in memory, and this is past the limit of %d MiB; give it as a file of its own", input.Binary, maxHeld>>20)
	}
	return io.NewSectionReader(bytes.NewReader(held), 0, int64(len(held))), nil
}

// pieces reads what next returns, piece after piece, up to the content's limit.
type pieces struct {
	content *Content
	next    func() ([]byte, error)
	rest    []byte
	total   int64
}

func (c *Content) join(next func() ([]byte, error)) io.Reader {
	return table.Steady{Reader: &pieces{content: c, next: next}}
}

func (p *pieces) Read(buffer []byte) (n int, err error) {
	for len(p.rest) == 0 {
		if p.rest, err = p.next(); err != nil {
			return 0, err
		}
		if p.total += int64(len(p.rest)); p.total > p.content.limit {
			return 0, p.content.pastLimit()
		}
	}
	n = copy(buffer, p.rest)
	p.rest = p.rest[n:]
	return n, nil
}
