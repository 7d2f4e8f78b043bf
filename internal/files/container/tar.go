package container

import (
	"archive/tar"
	"bytes"
	"errors"
	"io"

	"github.com/plouvain/plouvain/internal/files/table"
)

const tarBlock = 512

// openTar passes over the archive twice, to list the members and to read them.
func (c *Content) openTar(stored *io.SectionReader) (err error) {
	if stored == nil {
		stored, err = c.whole(c.Input, nil)
		if err != nil {
			return err
		}
	}
	archive := &tarArchive{content: c, stored: stored, name: c.Name}
	members, err := archive.list()
	if err != nil {
		return err
	}
	return c.openArchive(members)
}

// tarArchive reads the unpacked archive, which it can only do forwards.
type tarArchive struct {
	content *Content
	stored  *io.SectionReader
	name    string

	input  *table.Input
	padded io.Reader // input and one block of zeros, since some programs end an archive with one and not two
	reader *tar.Reader
	passed int // the headers that reader has returned
}

// Read fails at the end of the data, since archive/tar takes a cut between two members for the archive's end.
func (t *tarArchive) Read(p []byte) (int, error) {
	n, err := t.padded.Read(p)
	if err == io.EOF {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

func (t *tarArchive) rewind() (err error) {
	source := table.Steady{Reader: io.NewSectionReader(t.stored, 0, t.stored.Size())}
	t.input, err = table.NewInput(t.content.ctx, source, t.name)
	if err != nil {
		return err
	}
	t.padded = io.MultiReader(t.input, bytes.NewReader(make([]byte, tarBlock)))
	t.reader, t.passed, t.content.closers = tar.NewReader(t), 0, append(t.content.closers, t.input.Close)
	return nil
}

// next returns the next header, or nil after the last.
func (t *tarArchive) next() (*tar.Header, error) {
	header, err := t.reader.Next()
	t.passed++
	switch {
	case err == nil, errors.Is(err, io.EOF), errors.Is(err, tar.ErrInsecurePath): // no path is ever written to
		return header, nil
	case errors.As(err, new(*table.Error)):
		return nil, err
	}
	return nil, damagedArchive(table.Tar, err)
}

func (t *tarArchive) list() (members []member, err error) {
	if err := t.rewind(); err != nil {
		return nil, err
	}
	for t.passed <= maxMembers {
		header, err := t.next()
		if err != nil {
			return nil, err
		}
		if header == nil {
			_, err := io.Copy(io.Discard, io.LimitReader(t.input, t.content.limit)) // to the checksum of the compression
			return members, err
		}
		if err := t.content.claim(header.Size); err != nil {
			return nil, err
		}
		if header.Typeflag == tar.TypeReg || header.Typeflag == tar.TypeGNUSparse {
			place := t.passed
			members = append(members, member{name: memberName(header.Name), open: func() (io.ReadCloser, error) { return t.open(place) }})
		}
	}
	return nil, errManyMembers
}

// open returns the content that follows the header at a place, counted from 1.
func (t *tarArchive) open(place int) (_ io.ReadCloser, err error) {
	if t.passed >= place {
		err = t.rewind()
	}
	for err == nil && t.passed < place {
		_, err = t.next()
	}
	return io.NopCloser(t.reader), err
}
