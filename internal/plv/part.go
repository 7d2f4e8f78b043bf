package plv

// Ranks share a file by vertices. Each maps and checks only its own stretch of every
// section. The checksum and the balance of mirrors are sums, so the ranks' shares of
// them add up to what one reader of the whole file would find.

import (
	"cmp"
	"encoding/binary"
	"errors"
	"os"

	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/sched"
)

// ErrDirected is the error of [ReadPart] for a directed graph.
var ErrDirected = errors.New("the .plv file holds a directed graph")

// Part is one rank's part of a file. Its arrays are valid until Close.
type Part struct {
	collective.Part

	trailer  trailer
	from, to cut
	sections [sections][]byte
	mappings []mapping
}

// cut is where one rank's part ends and the next begins.
type cut struct{ vertex, arc, textByte int64 }

// ReadPart returns this rank's part of an undirected graph, whose file every rank
// has opened. It checks all that [Parse] does, and all ranks get the same error.
func ReadPart(team *sched.Team, world *collective.World, file *os.File) (*Part, error) {
	f, err := readFrame(file)
	if err := collective.Agree(world, err); err != nil {
		return nil, err
	}
	for _, summary := range collective.Gather(world, f.summary) {
		if summary != f.summary {
			err = errors.New("the ranks see different files under this name")
		}
	}
	if f.Flags&Directed != 0 {
		err = cmp.Or(err, ErrDirected)
	}
	var cuts []cut
	if err == nil && world.Rank() == 0 {
		cuts, err = f.cuts(world.Size())
	}
	if err := collective.Agree(world, err); err != nil {
		return nil, err
	}
	p := newPart(f.trailer, collective.Broadcast(world, 0, cuts), world.Rank())
	if err := p.load(team, world, f); err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

func newPart(t trailer, cuts []cut, rank int) *Part {
	p := &Part{trailer: t, from: cuts[rank], to: cuts[rank+1]}
	for _, cut := range cuts {
		p.Bounds = append(p.Bounds, int(cut.vertex))
	}
	p.Lo, p.Hi = p.Bounds[rank], p.Bounds[rank+1]
	return p
}

func (p *Part) load(team *sched.Team, world *collective.World, f *frame) error {
	crc, err := p.mapSections(team, f)
	if err == nil && world.Rank() == 0 {
		var rest uint32
		rest, err = f.checksumAroundParts()
		crc ^= rest
	}
	if err := collective.Agree(world, err); err != nil {
		return err
	}
	if collective.Reduce(world, crc, xor) != f.checksum {
		return collective.Agree(world, errChecksum)
	}
	p.Targets, p.Weights = view[uint32](p.sections[targetSection]), view[float64](p.sections[weightSection])
	p.Offsets, p.Loops = rebased(p.sections[offsetSection], p.from.arc), view[float64](p.sections[loopSection])
	p.Release = p.release
	own := Arrays{
		Targets: p.Targets, Weights: p.Weights, Offsets: p.Offsets, Loops: p.Loops, Sides: p.sections[sideSection], Names: p.Names(),
	}
	key := collective.Gather(world, drawKey())[0]
	balance, err := window{&own, p.Lo, p.Bounds.Vertices()}.verify(team, key)
	if err := collective.Agree(world, err); err != nil {
		return err
	}
	p.release()
	return collective.Agree(world, checkMirrors(collective.Sum(world, balance), false))
}

// mapSections maps this rank's stretches, and returns their share of the checksum.
func (p *Part) mapSections(team *sched.Team, f *frame) (crc uint32, err error) {
	for section := range sections {
		if _, exists := f.sectionSize(section); !exists {
			continue
		}
		start, end := f.position(section, p.from), f.position(section, p.to)
		length := end - start
		if section == offsetSection {
			length += 8 // the last row's end, which the next rank sums
		}
		m, err := mapRange(f.file, start, length)
		if err != nil {
			return 0, cannotRead(err)
		}
		p.sections[section], p.mappings = m.data, append(p.mappings, m)
		crc ^= f.checksumShare(checksum(team, m.data[:end-start]), end)
	}
	return crc, nil
}

// Names returns the names of this rank's vertices, the first of which it numbers 0.
func (p *Part) Names() Names {
	return Names{
		First:    p.trailer.FirstName + p.from.vertex,
		Integers: view[int64](p.sections[integerSection]),
		Ends:     rebased(p.sections[endSection], p.from.textByte),
		Text:     p.sections[textSection],
	}
}

// rebased returns a copy of some positions that counts from base. Only nil gives nil.
func rebased(bytes []byte, base int64) []int64 {
	if bytes == nil {
		return nil
	}
	positions := make([]int64, len(bytes)/8)
	for i := range positions {
		positions[i] = int64(binary.LittleEndian.Uint64(bytes[8*i:])) - base
	}
	return positions
}

func (p *Part) release() {
	for _, m := range p.mappings {
		m.release()
	}
}

// Close unmaps the part.
func (p *Part) Close() {
	for _, m := range p.mappings {
		m.unmap()
	}
	p.mappings = nil
}
