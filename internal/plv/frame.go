package plv

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"

	"github.com/plouvain/plouvain/internal/collective"
)

// frame is a file of which only the header and the trailer have been read.
type frame struct {
	file *os.File
	summary
}

// summary tells one file from another.
type summary struct {
	trailer
	checksum uint32
}

func readFrame(file *os.File) (*frame, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, cannotRead(err)
	}
	head, tail := make([]byte, min(info.Size(), headerSize)), make([]byte, min(info.Size(), trailerSize))
	f := &frame{file: file}
	if err := cmp.Or(f.read(head, 0), f.read(tail, info.Size()-int64(len(tail)))); err != nil {
		return nil, err
	}
	if err := checkHeader(head); err != nil {
		return nil, err
	}
	if f.trailer, err = readTrailer(tail, uint64(info.Size())); err != nil {
		return nil, err
	}
	f.checksum = binary.LittleEndian.Uint32(tail[len(tail)-unsummed:])
	return f, nil
}

func (f *frame) read(bytes []byte, at int64) error {
	if _, err := f.file.ReadAt(bytes, at); err != nil {
		return cannotRead(err)
	}
	return nil
}

func cannotRead(err error) error {
	if errors.Is(err, io.EOF) {
		return errCut
	}
	return fmt.Errorf("cannot read: %w", cmp.Or(errors.Unwrap(err), err))
}

// end returns the cut after the last vertex.
func (t trailer) end() cut {
	textBytes, _ := t.sectionSize(textSection)
	return cut{int64(t.Vertices), int64(t.Arcs), int64(textBytes)}
}

// position returns where a cut divides a section, in bytes from the start of the file.
func (t trailer) position(section int, at cut) int64 {
	return int64(t.sectionStart(section)) + [sections]int64{
		targetSection:  4 * at.arc,
		weightSection:  8 * at.arc,
		offsetSection:  8 * at.vertex,
		loopSection:    8 * at.vertex,
		sideSection:    at.vertex,
		integerSection: 8 * at.vertex,
		endSection:     8 * at.vertex,
		textSection:    at.textByte,
	}[section]
}

// cuts shares the file among ranks. Even in a damaged file the cuts rise from its
// start to its end, so that every byte is some rank's to check.
func (f *frame) cuts(ranks int) (cuts []cut, err error) {
	entry := func(section, v int, least, most int64) int64 {
		var bytes [8]byte
		err = cmp.Or(err, f.read(bytes[:], f.position(section, cut{vertex: int64(v)})))
		return min(max(int64(binary.LittleEndian.Uint64(bytes[:])), least), most)
	}
	at, end := cut{}, f.end()
	bounds := collective.Balance(ranks, int(end.vertex), func(v int) int64 { return entry(offsetSection, v, 0, end.arc) })
	cuts = append(cuts, at)
	for _, v := range bounds[1:ranks] {
		at.vertex, at.arc = int64(v), entry(offsetSection, v, at.arc, end.arc)
		if v > 0 && f.Flags&hasTextNames != 0 {
			at.textByte = entry(endSection, v-1, at.textByte, end.textByte)
		}
		cuts = append(cuts, at)
	}
	return append(cuts, end), err
}

// checksumShare returns what the bytes up to end, whose checksum is crc, add to the file's.
func (f *frame) checksumShare(crc uint32, end int64) uint32 {
	return shift(crc, f.summed()-end)
}

// summed returns the number of bytes that the checksum covers.
func (f *frame) summed() int64 { return int64(f.fileSize()) - int64(unsummed) }

// checksumAroundParts returns the share of the few bytes that are no rank's: the
// header, the last offset, the padding and the trailer.
func (f *frame) checksumAroundParts() (crc uint32, err error) {
	var at int64
	sumUpTo := func(end int64) {
		bytes := make([]byte, end-at)
		err = cmp.Or(err, f.read(bytes, at))
		crc ^= f.checksumShare(crc32.ChecksumIEEE(bytes), end)
	}
	for section := range sections {
		if _, exists := f.sectionSize(section); exists {
			sumUpTo(f.position(section, cut{}))
			at = f.position(section, f.end())
		}
	}
	sumUpTo(f.summed())
	return crc, err
}

// mapping is a stretch of a file.
type mapping struct {
	data  []byte // never nil
	pages []byte // the whole pages that hold data; nil if it was read instead
}

// mapRange maps a stretch of a file, or reads it where that cannot be done.
func mapRange(file *os.File, start, length int64) (mapping, error) {
	skipped := start % int64(os.Getpagesize())
	if int64(int(skipped+length)) != skipped+length {
		return mapping{}, errors.New("a rank's part is too large for a 32-bit program")
	}
	if pages := mapPages(file, start-skipped, int(skipped+length)); pages != nil {
		return mapping{pages[skipped:], pages}, nil
	}
	data := make([]byte, length)
	_, err := file.ReadAt(data, start)
	return mapping{data: data}, err
}
