package npz

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/sched"
)

const (
	// maxHeader is far more than the header of a plain array takes.
	maxHeader = 1 << 16
	// blockBytes is how much of an array is unpacked at a time.
	blockBytes = 1 << 16
)

var (
	typeField  = regexp.MustCompile(`'descr':\s*'([<>|=])([biufSU])(\d{1,5})'`)
	shapeField = regexp.MustCompile(`'shape':\s*\((?:(\d+)L?,)?\s*\)`)
)

// array is a member with one dimension or none, at its first item.
type array struct {
	name      string
	items     io.ReadCloser
	kind      byte // NumPy's letter: b, i, u, f, S or U
	size      int  // of an item, in bytes
	count     int
	bigEndian bool
}

func damaged(name string, err error) error {
	return fmt.Errorf("the array %q is cut short or damaged (%w); save the file again", name, err)
}

// openArray reads the header: a signature, a version, a length and a Python dict.
func openArray(file *zip.File) (a *array, err error) {
	a = &array{name: strings.TrimSuffix(file.Name, ".npy"), count: 1}
	if a.items, err = file.Open(); err != nil {
		return nil, damaged(a.name, err)
	}
	start := make([]byte, 12)
	if _, err := io.ReadFull(a.items, start); err != nil || string(start[:6]) != "\x93NUMPY" {
		return nil, damaged(a.name, errors.New("no header"))
	}
	end := 12 + uint64(binary.LittleEndian.Uint32(start[8:]))
	if start[6] == 1 {
		end = 10 + uint64(binary.LittleEndian.Uint16(start[8:]))
	}
	header := make([]byte, min(max(end, 12), maxHeader))
	copy(header, start)
	if _, err := io.ReadFull(a.items, header[12:]); err != nil {
		return nil, damaged(a.name, err)
	}
	itemType, shape := typeField.FindSubmatch(header), shapeField.FindSubmatch(header)
	if itemType == nil || shape == nil {
		return nil, fmt.Errorf("the array %q is not a flat list of real numbers or strings", a.name)
	}
	a.bigEndian, a.kind = itemType[1][0] == '>', itemType[2][0]
	if a.size, _ = strconv.Atoi(string(itemType[3])); a.kind == 'U' {
		a.size *= 4
	}
	if shape[1] != nil {
		a.count, err = strconv.Atoi(string(shape[1]))
	}
	if stored := file.UncompressedSize64 - end; err != nil || end != uint64(len(header)) || a.size == 0 || stored/uint64(a.size) != uint64(a.count) {
		return nil, damaged(a.name, errors.New("its size is not what its header says"))
	}
	return a, nil
}

// each visits the items in order, and stops at the first error.
func (a *array) each(team *sched.Team, visit func(i int, item []byte) error) error {
	block := make([]byte, min(a.count, blockBytes/a.size+1)*a.size)
	for i := 0; i < a.count; team.Check() {
		block = block[:min(len(block), (a.count-i)*a.size)]
		if _, err := io.ReadFull(a.items, block); err != nil {
			return damaged(a.name, err)
		}
		for at := 0; at < len(block); at, i = at+a.size, i+1 {
			if err := visit(i, block[at:at+a.size]); err != nil {
				return err
			}
		}
	}
	if _, err := io.Copy(io.Discard, a.items); err != nil { // to the checksum
		return damaged(a.name, err)
	}
	return nil
}

// bits returns an item of up to 8 bytes as an unsigned number.
func (a *array) bits(item []byte) (bits uint64) {
	if a.bigEndian {
		slices.Reverse(item)
	}
	switch len(item) {
	case 8:
		return binary.LittleEndian.Uint64(item)
	case 4:
		return uint64(binary.LittleEndian.Uint32(item))
	}
	for _, b := range slices.Backward(item) {
		bits = bits<<8 | uint64(b)
	}
	return bits
}

func (a *array) integer(item []byte) int64 {
	if unused := 64 - 8*a.size; a.kind == 'i' {
		return int64(a.bits(item)) << unused >> unused
	}
	return int64(a.bits(item))
}

// eachIndex visits integers, which must be from 0 to limit-1.
func (a *array) eachIndex(team *sched.Team, limit int, visit func(i, index int)) error {
	if a.kind != 'i' && a.kind != 'u' || a.size > 8 {
		return fmt.Errorf("the array %q must hold integers", a.name)
	}
	return a.each(team, func(i int, item []byte) error {
		index := a.integer(item)
		if index < 0 || index >= int64(limit) {
			return fmt.Errorf("item %d of the array %q is %d, outside 0 to %d", i, a.name, index, limit-1)
		}
		visit(i, int(index))
		return nil
	})
}

// readNumbers fills numbers, which is as long as the array.
func (a *array) readNumbers(team *sched.Team, numbers []float64) error {
	if a.kind == 'S' || a.kind == 'U' || a.size > 8 || a.kind == 'f' && a.size != 4 && a.size != 8 {
		return fmt.Errorf("the array %q must hold integers, or floats of 32 or 64 bits; convert it with astype(float)", a.name)
	}
	return a.each(team, func(i int, item []byte) error {
		switch {
		case a.kind == 'f' && a.size == 8:
			numbers[i] = math.Float64frombits(a.bits(item))
		case a.kind == 'f':
			numbers[i] = float64(math.Float32frombits(uint32(a.bits(item))))
		case a.kind == 'i':
			numbers[i] = float64(a.integer(item))
		default:
			numbers[i] = float64(a.bits(item))
		}
		return nil
	})
}

// texts returns strings, which NumPy pads with zeros.
func (a *array) texts(team *sched.Team) (texts []string, err error) {
	if a.kind != 'S' && a.kind != 'U' {
		return nil, fmt.Errorf("the array %q must hold strings", a.name)
	}
	err = a.each(team, func(_ int, item []byte) error {
		if a.kind == 'U' {
			var encoded []byte
			for character := range slices.Chunk(item, 4) {
				encoded = utf8.AppendRune(encoded, rune(a.bits(character)))
			}
			item = encoded
		}
		text, _ := table.ToUTF8(string(bytes.TrimRight(item, "\x00")))
		texts = append(texts, text)
		return nil
	})
	return texts, err
}
