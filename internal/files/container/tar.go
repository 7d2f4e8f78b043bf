package container

// Tar is read here because archive/tar imports os/user, which would make the
// default build need cgo. An archive is a list of members, each a header of one
// block and its content padded to whole blocks; a block of zeros ends it.

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/internal/files/table"
)

const (
	tarBlock = 512
	// maxTarExtension is the most bytes in a member that only describes the next one.
	maxTarExtension = 1 << 20
)

var errTarHeader = errors.New("a header is not valid")

// openTar passes over the archive twice, to list the members and to read them.
func (c *Content) openTar(stored *io.SectionReader) (err error) {
	if stored == nil {
		if stored, err = c.whole(c.Input, nil); err != nil {
			return err
		}
	}
	archive := &tarReader{content: c, stored: stored, name: c.Name}
	members, err := archive.list()
	if err != nil {
		return err
	}
	return c.openArchive(members)
}

// tarReader reads the unpacked archive, which it can only do forwards.
type tarReader struct {
	content  *Content
	stored   *io.SectionReader
	name     string
	input    *table.Input
	position int64
}

func (t *tarReader) Read(p []byte) (int, error) {
	n, err := t.input.Read(p)
	t.position += int64(n)
	return n, err
}

func (t *tarReader) seek(position int64) (err error) {
	if t.input == nil || t.position > position {
		source := table.Steady{Reader: io.NewSectionReader(t.stored, 0, t.stored.Size())}
		if t.input, err = table.NewInput(t.content.ctx, source, t.name); err != nil {
			return err
		}
		t.position, t.content.closers = 0, append(t.content.closers, t.input.Close)
	}
	_, err = io.CopyN(io.Discard, t, position-t.position)
	return t.explain(err)
}

func (t *tarReader) readAt(position, size int64) ([]byte, error) {
	if err := t.seek(position); err != nil {
		return nil, err
	}
	data := make([]byte, size)
	_, err := io.ReadFull(t, data)
	return data, t.explain(err)
}

func (t *tarReader) explain(err error) error {
	if err == nil || errors.As(err, new(*table.Error)) {
		return err
	}
	return damagedArchive(table.Tar, err)
}

// tarHeader is what is known of a member. A size of -1 is not yet known.
type tarHeader struct {
	name string
	size int64
	kind byte
}

func (t *tarReader) list() (members []member, err error) {
	extension := tarHeader{size: -1} // what earlier headers say of the next member
	for start, count := int64(0), 0; count <= maxMembers; count++ {
		block, err := t.readAt(start, tarBlock)
		if err != nil {
			return nil, err
		}
		if len(bytes.Trim(block, "\x00")) == 0 {
			_, err := io.Copy(io.Discard, io.LimitReader(t, t.content.limit)) // to the checksum of the compression
			return members, err
		}
		header, err := parseTarHeader(block)
		if err != nil {
			return nil, t.explain(err)
		}
		start += tarBlock
		if header.kind == 'L' || header.kind == 'x' {
			text, err := t.readAt(start, min(header.size, maxTarExtension))
			if err != nil {
				return nil, err
			}
			extension.extend(header.kind, string(text))
		} else {
			if header.name = cmp.Or(extension.name, header.name); extension.size >= 0 {
				header.size = extension.size
			}
			extension = tarHeader{size: -1}
		}
		if err := t.content.claim(header.size); err != nil {
			return nil, err
		}
		if header.kind == '0' || header.kind == 0 {
			members = append(members, t.member(header, start))
		}
		start += (header.size + tarBlock - 1) / tarBlock * tarBlock
	}
	return nil, errManyMembers
}

func (t *tarReader) member(header tarHeader, start int64) member {
	return member{name: memberName(header.name), open: func() (io.ReadCloser, error) {
		return io.NopCloser(io.LimitReader(t, header.size)), t.seek(start)
	}}
}

func parseTarHeader(block []byte) (header tarHeader, err error) {
	text := func(lo, hi int) string {
		field, _, _ := strings.Cut(string(block[lo:hi]), "\x00")
		return field
	}
	header = tarHeader{name: text(0, 100), kind: block[156]}
	if text(257, 263) == "ustar" { // and not GNU's, which keeps other things there
		header.name = text(345, 500) + "/" + header.name
	}
	if block[124] == 0x80 { // GNU's binary size, past 8 GiB
		header.size = int64(binary.BigEndian.Uint64(block[128:]))
	} else {
		header.size, err = strconv.ParseInt(cmp.Or(strings.TrimSpace(text(124, 136)), "0"), 8, 64)
	}
	checksum, _ := strconv.ParseInt(strings.TrimSpace(text(148, 156)), 8, 64)
	copy(block[148:156], "        ")
	for _, b := range block {
		checksum -= int64(b)
	}
	if err != nil || checksum != 0 || header.size < 0 {
		return header, errTarHeader
	}
	return header, nil
}

// extend takes GNU's long name, or the records "LENGTH key=value\n" of POSIX.
func (h *tarHeader) extend(kind byte, text string) {
	if kind == 'L' {
		h.name = strings.TrimRight(text, "\x00")
		return
	}
	for {
		digits, _, _ := strings.Cut(text, " ")
		length, err := strconv.Atoi(digits)
		if err != nil || length < len(digits)+2 || length > len(text) {
			return
		}
		switch key, value, _ := strings.Cut(text[len(digits)+1:length-1], "="); key {
		case "path":
			h.name = value
		case "size":
			h.size, _ = strconv.ParseInt(value, 10, 64) // a wrong one spoils the next header
		}
		text = text[length:]
	}
}
