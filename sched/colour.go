package sched

import (
	"math/bits"
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/random"
)

// Colour colours the vertices of a symmetric CSR graph without self-loops so
// that no two neighbours share a colour. It writes the colours, counted from 0,
// into colours and returns how many there are.
//
// The result is the greedy colouring for a seeded order, so it is the same on
// any number of workers. Workers take blocks of that order in turn. One that
// needs the colour of an earlier vertex still in another's hands works it out
// too instead of waiting: both arrive at the same answer.
//
// Deprecated: No part of the library calls Colour. For repeatable communities, set engine.Options.Schedule to
// engine.Colour. For a colouring, use gonum's package graph/coloring on the result of gonumgraph.To.
func Colour(t *Team, offsets []int64, targets []uint32, seed uint64, colours []uint32) int {
	p := newPainter(offsets, targets, seed, colours)
	t.Ranges(len(colours), scanGrain, func(_, lo, hi int) { clear(colours[lo:hi]) })
	palettes := make([]palette, t.workers)
	t.Each(len(p.order), func(worker, position int) {
		lo := int(p.order[position]) << p.shift
		for v := lo; v < min(lo+1<<p.shift, len(colours)); v++ {
			p.paint(uint32(v), &palettes[worker])
		}
	})
	return Reduce(t, len(colours), scanGrain, 0, func(_, lo, hi int) (count int) {
		for v := lo; v < hi; v++ {
			count = max(count, int(colours[v]))
			colours[v]--
		}
		return count
	}, func(a, b int) int { return max(a, b) })
}

// painter holds the order: blocks of 1<<shift consecutive vertices, shuffled.
type painter struct {
	offsets  []int64
	targets  []uint32
	colours  []uint32 // counted from 1 while painting; 0 is none yet
	shift    uint
	order    []uint32 // the block at each position
	position []uint32 // the position of each block
}

// palette is one worker's scratch: taken[c] == stamp when a neighbour of the
// vertex in hand has colour c.
type palette struct {
	taken []uint64
	stamp uint64
	_     [96]byte // keeps workers off each other's cache lines
}

func newPainter(offsets []int64, targets []uint32, seed uint64, colours []uint32) *painter {
	const blockBits = 12 // thousands of blocks, so that few vertices are in hand at once
	p := &painter{offsets: offsets, targets: targets, colours: colours}
	p.shift = uint(max(bits.Len(uint(len(colours)))-blockBits, 0))
	p.order = make([]uint32, rangeCount(len(colours), 1<<p.shift))
	for block := range p.order {
		p.order[block] = uint32(block)
	}
	source := random.New(seed)
	random.Shuffle(&source, p.order)
	p.position = make([]uint32, len(p.order))
	for position, block := range p.order {
		p.position[block] = uint32(position)
	}
	return p
}

func (p *painter) rank(v uint32) uint64 {
	return uint64(p.position[v>>(p.shift&31)])<<32 | uint64(v)
}

// paint gives v the lowest colour that no earlier neighbour has. A later
// neighbour that has a colour already cannot have that one, so it may be counted.
func (p *painter) paint(v uint32, palette *palette) {
	row, rank := p.targets[p.offsets[v]:p.offsets[v+1]], p.rank(v)
	for atomic.LoadUint32(&p.colours[v]) == 0 {
		if colour, blocked := p.lowestFree(row, rank, palette); !blocked {
			atomic.StoreUint32(&p.colours[v], colour)
			return
		}
		for _, u := range row {
			if p.rank(u) < rank {
				p.paint(u, palette)
			}
		}
	}
}

// lowestFree returns the lowest colour absent from row, and whether a vertex of
// the row that comes before rank has none yet.
func (p *painter) lowestFree(row []uint32, rank uint64, palette *palette) (colour uint32, blocked bool) {
	if len(palette.taken) < len(row)+3 {
		palette.taken = make([]uint64, 2*len(row)+3)
	}
	palette.stamp++
	taken, stamp := palette.taken[:len(row)+3], palette.stamp
	firstBare := ^uint64(0)
	for _, u := range row {
		theirs := atomic.LoadUint32(&p.colours[u])
		taken[min(int(theirs), len(taken)-1)] = stamp
		bare := (uint64(theirs) - 1) >> 63
		firstBare = min(firstBare, p.rank(u)|(bare-1))
	}
	for colour = 1; taken[colour] == stamp; {
		colour++
	}
	return colour, firstBare < rank
}
