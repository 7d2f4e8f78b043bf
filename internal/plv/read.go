package plv

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"io"

	"github.com/plouvain/plouvain/sched"
)

// Parse verifies a whole file and returns its arrays, which lie in data.
func Parse(team *sched.Team, data []byte) (*Arrays, error) {
	if err := checkHeader(data); err != nil {
		return nil, err
	}
	t, err := readTrailer(data, uint64(len(data)))
	if err != nil {
		return nil, err
	}
	if end := len(data) - unsummed; checksum(team, data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return nil, errChecksum
	}
	arrays := t.arrays(data)
	balance, err := window{arrays, 0, int(t.Vertices)}.verify(team, drawKey())
	if err := cmp.Or(err, checkMirrors(balance, arrays.Directed)); err != nil {
		return nil, err
	}
	return arrays, nil
}

// Load reads a file into memory, but no more than the header of anything else.
func Load(ctx context.Context, r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(&guardedReader{ctx: ctx, r: r})
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = errCut
	}
	return data, err
}

// guardedReader fails when its context is done or the header is wrong.
type guardedReader struct {
	ctx    context.Context
	r      io.Reader
	header []byte
}

func (g *guardedReader) Read(p []byte) (int, error) {
	if err := g.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := g.r.Read(p)
	g.header = append(g.header, p[:min(n, headerSize-len(g.header))]...)
	if err == nil && len(g.header) == headerSize {
		err = checkHeader(g.header)
	}
	return n, err
}
