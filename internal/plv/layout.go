// Package plv is the binary graph file that docs/plv.md specifies: a header,
// the arrays of a graph as they lie in memory, and a trailer.
//
// The sizes stand in the trailer, so a file can be written in one pass before
// they are known, and a reader has the bytes in hand before it believes them.
package plv

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strings"
)

// MaxVertices is the most vertices that a file may hold.
const MaxVertices = math.MaxInt32

// Magic opens and closes every file. Like PNG's, it does not survive a transfer
// that changes line ends or drops the eighth bit.
const Magic = "\x89PLV\r\n\x1a\n"

const (
	version     = 1
	headerSize  = 16
	trailerSize = 48
	// unsummed is the end of the trailer, from the checksum on.
	unsummed = 4 + len(Magic)
	// alignment lets every section be used where it lies.
	alignment = 8
)

// Flags says what a file holds.
type Flags uint32

// The flags of version 1.
const (
	Directed Flags = 1 << iota
	HasWeights
	HasLoops
	HasSides
	hasIntegerNames
	hasTextNames
	knownFlags = 1<<iota - 1
)

// If returns the flags if condition holds, and otherwise none.
func (f Flags) If(condition bool) Flags {
	if condition {
		return f
	}
	return 0
}

// Arrays is the contents of a file. An array that the graph lacks is nil.
type Arrays struct {
	Directed bool
	Targets  []uint32
	Weights  []float64
	Offsets  []int64
	Loops    []float64
	Sides    []uint8
	Names    Names
}

// trailer is the part of the trailer that the checksum covers.
type trailer struct {
	Vertices, Arcs, TextBytes uint64
	FirstName                 int64
	Flags                     Flags
}

func damaged(format string, arguments ...any) error {
	return fmt.Errorf("the .plv file is damaged: "+format, arguments...)
}

// checkHeader needs only the first headerSize bytes of a file.
func checkHeader(data []byte) error {
	switch {
	case !strings.HasPrefix(Magic, string(data[:min(len(data), len(Magic))])) || len(data) == 0:
		return ErrSignature
	case len(data) < headerSize:
		return errCut
	case IsLayered(data):
		return ErrLayered
	}
	if found := binary.LittleEndian.Uint64(data[len(Magic):]); found != version {
		return fmt.Errorf("the .plv file is damaged or needs a newer plouvain: it has version %d, not %d or %d", found, version, layeredVersion)
	}
	return nil
}

// ErrSignature is the error for what is not a .plv file at all.
var ErrSignature = errors.New("not a .plv file: it lacks the signature")

var (
	errCut      = errors.New("the .plv file is cut short, or has bytes after its end")
	errChecksum = damaged("its checksum does not match")
)

// readTrailer needs only the last trailerSize bytes of a file of the given size.
func readTrailer(data []byte, size uint64) (t trailer, err error) {
	if size < headerSize+trailerSize || string(data[len(data)-len(Magic):]) != Magic {
		return t, errCut
	}
	if _, err := binary.Decode(data[len(data)-trailerSize:], binary.LittleEndian, &t); err != nil {
		return t, err
	}
	const bothNames = hasIntegerNames | hasTextNames
	switch {
	case t.Flags&^knownFlags != 0 || t.Flags&bothNames == bothNames:
		return t, damaged("its flags are %#x", t.Flags)
	case t.Vertices > min(size, MaxVertices) || t.Arcs > size || t.TextBytes > size || t.fileSize() != size:
		return t, damaged("%d bytes are not the size of %d vertices and %d arcs", size, t.Vertices, t.Arcs)
	}
	return t, nil
}

// The sections, in file order.
const (
	targetSection = iota
	weightSection
	offsetSection
	loopSection
	sideSection
	integerSection
	endSection
	textSection
	sections
)

// sectionSize returns a section's bytes without padding, and whether it exists.
func (t trailer) sectionSize(section int) (uint64, bool) {
	shape := [sections]struct {
		size  uint64
		needs Flags
	}{
		targetSection:  {4 * t.Arcs, 0},
		weightSection:  {8 * t.Arcs, HasWeights},
		offsetSection:  {8 * (t.Vertices + 1), 0},
		loopSection:    {8 * t.Vertices, HasLoops},
		sideSection:    {t.Vertices, HasSides},
		integerSection: {8 * t.Vertices, hasIntegerNames},
		endSection:     {8 * t.Vertices, hasTextNames},
		textSection:    {t.TextBytes, hasTextNames},
	}[section]
	if t.Flags&shape.needs != shape.needs {
		return 0, false
	}
	return shape.size, true
}

// sectionStart returns the number of bytes before a section.
func (t trailer) sectionStart(section int) uint64 {
	start := uint64(headerSize)
	for earlier := range section {
		size, _ := t.sectionSize(earlier)
		start += size + padding(size)
	}
	return start
}

func (t trailer) fileSize() uint64 { return t.sectionStart(sections) + trailerSize }

func padding(size uint64) uint64 { return -size % alignment }

// arrays cuts a file of the trailer's size into its sections.
func (t trailer) arrays(data []byte) *Arrays {
	var parts [sections][]byte
	for section := range parts {
		if size, exists := t.sectionSize(section); exists {
			parts[section] = data[t.sectionStart(section):][:size:size]
		}
	}
	return &Arrays{
		Directed: t.Flags&Directed != 0,
		Targets:  view[uint32](parts[targetSection]),
		Weights:  view[float64](parts[weightSection]),
		Offsets:  view[int64](parts[offsetSection]),
		Loops:    view[float64](parts[loopSection]),
		Sides:    parts[sideSection],
		Names: Names{
			First:    t.FirstName,
			Integers: view[int64](parts[integerSection]),
			Ends:     view[int64](parts[endSection]),
			Text:     parts[textSection],
		},
	}
}
