package plv

// Version 2 holds edges with layers, signs and times. They are a list and not rows, because which of them
// merge depends on the windows that a search asks for.

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/plouvain/plouvain/sched"
)

const (
	layeredVersion     = 2
	layeredTrailerSize = 64
)

// The flags that only version 2 has.
const (
	hasLayers Flags = 64 << iota
	hasTimes
	hasDates
	layeredFlags = HasWeights | hasIntegerNames | hasTextNames | hasLayers | hasTimes | hasDates
)

// ErrLayered is the error of a reader of plain graphs for a file of version 2.
var ErrLayered = errors.New("the .plv file has layers, signs or times, which only detect (without --distributed), score, report, info and convert (without --max-memory) take")

// IsLayered reports whether a file that starts with head is of version 2.
func IsLayered(head []byte) bool {
	return len(head) >= headerSize && string(head[:len(Magic)]) == Magic && binary.LittleEndian.Uint64(head[len(Magic):]) == layeredVersion
}

// Layered is the contents of a file of version 2. An array that the edges lack is nil.
type Layered struct {
	Vertices   int
	Ends       []uint32 // two for each edge
	Weights    []float64
	Layers     []uint32
	Times      []float64
	Dates      bool
	LayerNames Names // as text
	Names      Names
}

// layeredTrailer is the part of the trailer that the checksum covers.
type layeredTrailer struct {
	Layers, LayerTextBytes     uint64
	Vertices, Edges, TextBytes uint64
	FirstName                  int64
	Flags                      Flags
}

// Write writes a whole file, unless a reader would refuse it.
func (l *Layered) Write(ctx context.Context, out io.Writer) error {
	if problem := l.problem(); problem != "" {
		return errors.New("cannot write a .plv file: " + problem)
	}
	names := l.Names
	if names.countOn() {
		names = Names{First: names.Integers[0]}
	}
	w := &Writer{ctx: ctx, out: out}
	Put(w, binary.LittleEndian.AppendUint64([]byte(Magic), layeredVersion))
	Put(w, l.Ends)
	Put(w, l.Weights)
	Put(w, l.Times)
	Put(w, l.Layers)
	w.EndSection()
	for _, list := range []Names{l.LayerNames, names} {
		Put(w, list.Integers)
		Put(w, list.Ends)
		Put(w, list.Text)
		w.EndSection()
	}
	fields, _ := binary.Append(nil, binary.LittleEndian, layeredTrailer{ // a trailer has a fixed size
		Layers: uint64(len(l.LayerNames.Ends)), LayerTextBytes: uint64(len(l.LayerNames.Text)),
		Vertices: uint64(l.Vertices), Edges: uint64(len(l.Ends) / 2), TextBytes: uint64(len(names.Text)), FirstName: names.First,
		Flags: HasWeights.If(l.Weights != nil) | hasLayers.If(l.Layers != nil) | hasTimes.If(l.Times != nil) | hasDates.If(l.Dates) |
			hasIntegerNames.If(len(names.Integers) > 0) | hasTextNames.If(len(names.Ends) > 0),
	})
	Put(w, fields)
	Put(w, append(binary.LittleEndian.AppendUint32(nil, w.checksum), Magic...))
	return w.err
}

// ParseLayered verifies a whole file of version 2 and returns its arrays, which lie in data.
func ParseLayered(team *sched.Team, data []byte) (*Layered, error) {
	if !IsLayered(data) {
		return nil, errors.New("not a .plv file with layers, signs or times")
	}
	if len(data) < headerSize+layeredTrailerSize || string(data[len(data)-len(Magic):]) != Magic {
		return nil, errCut
	}
	if end := len(data) - unsummed; checksum(team, data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return nil, errChecksum
	}
	var t layeredTrailer
	body := data[headerSize : len(data)-layeredTrailerSize]
	if _, err := binary.Decode(data[headerSize+len(body):], binary.LittleEndian, &t); err != nil {
		return nil, err
	}
	const bothNames = hasIntegerNames | hasTextNames
	if t.Flags&^layeredFlags != 0 || t.Flags&bothNames == bothNames {
		return nil, damaged("its flags are %#x", t.Flags)
	}
	l := t.arrays(body)
	if l == nil {
		return nil, damaged("%d bytes are not the size of %d vertices and %d edges", len(data), t.Vertices, t.Edges)
	}
	if !climbs(team, l.Names.Ends, len(l.Names.Text)) || !climbs(team, l.LayerNames.Ends, len(l.LayerNames.Text)) {
		return nil, damaged("the ends of its names do not rise to the end of their text")
	}
	if problem := l.problem(); problem != "" {
		return nil, damaged("%s", problem)
	}
	return l, nil
}

// arrays cuts the bytes between the header and the trailer into sections, or returns nil if they do not fit.
func (t layeredTrailer) arrays(body []byte) *Layered {
	fits := t.Vertices <= MaxVertices && max(t.Edges, t.Layers, t.TextBytes, t.LayerTextBytes) <= uint64(len(body))
	next := func(size uint64, needs Flags) (section []byte) {
		if t.Flags&needs != needs {
			return nil
		}
		fits = fits && size+padding(size) <= uint64(len(body))
		if fits {
			section, body = body[:size:size], body[size+padding(size):]
		}
		return section
	}
	l := &Layered{Vertices: int(t.Vertices), Dates: t.Flags&hasDates != 0, Names: Names{First: t.FirstName}}
	l.Ends = view[uint32](next(8*t.Edges, 0))
	l.Weights = view[float64](next(8*t.Edges, HasWeights))
	l.Times = view[float64](next(8*t.Edges, hasTimes))
	l.Layers = view[uint32](next(4*t.Edges, hasLayers))
	l.LayerNames.Ends = view[int64](next(8*t.Layers, 0))
	l.LayerNames.Text = next(t.LayerTextBytes, 0)
	l.Names.Integers = view[int64](next(8*t.Vertices, hasIntegerNames))
	l.Names.Ends = view[int64](next(8*t.Vertices, hasTextNames))
	l.Names.Text = next(t.TextBytes, hasTextNames)
	if !fits || len(body) > 0 {
		return nil
	}
	return l
}

// problem says which rule of the format the arrays break, or is empty.
func (l *Layered) problem() string {
	edges, names := len(l.Ends)/2, len(l.Names.Integers)+len(l.Names.Ends)
	isNotFinite := func(x float64) bool { return !(math.Abs(x) <= math.MaxFloat64) }
	switch {
	case l.Vertices < 0 || l.Vertices > MaxVertices || names > 0 && names != l.Vertices:
		return "the names do not fit the number of vertices"
	case l.Weights != nil && len(l.Weights) != edges, l.Layers != nil && len(l.Layers) != edges, l.Times != nil && len(l.Times) != edges:
		return "there are not as many weights, layers or times as edges"
	case edges > 0 && int64(slices.Max(l.Ends)) >= int64(l.Vertices):
		return "an edge has an end that is no vertex"
	case len(l.Layers) > 0 && int64(slices.Max(l.Layers)) >= int64(len(l.LayerNames.Ends)):
		return "an edge is in a layer that has no name"
	case slices.ContainsFunc(l.Weights, isNotFinite) || slices.ContainsFunc(l.Times, isNotFinite):
		return "a weight or a time is not finite"
	}
	return ""
}
