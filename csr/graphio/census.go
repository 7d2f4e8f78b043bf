package graphio

import (
	"math/bits"
	"sync/atomic"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// census finds the vertices of an edge table and numbers them.
type census interface {
	// admit notes the ends of a batch, and may rewrite them for number.
	admit(rawBatch)
	// include notes a small name.
	include(name uint32)
	// span returns how many names there are, and the least and the greatest. The
	// least is negative unless all are whole numbers from 0.
	span() (count, least, greatest int)
	// number turns the ends of admitted batches into vertices.
	number(team *sched.Team, batches []csr.Batch) vertexSet
}

// bitmap is the census for names that are small numbers, not too far apart. It
// works in parallel, on one bit a name.
type bitmap []atomic.Uint64

// suitsBitmap reports whether a bitmap up to largest costs at most a quarter of what the edges do.
func suitsBitmap(largest, edges int) bool { return largest <= 1<<16+8*edges }

func newBitmap(largest int) bitmap { return make(bitmap, largest/64+1) }

func (b bitmap) admit(batch rawBatch) {
	for _, edge := range batch.Edges {
		b.include(edge.From)
		b.include(edge.To)
	}
}

func (b bitmap) include(name uint32) {
	if word, bit := &b[name/64], uint64(1)<<(name%64); word.Load()&bit == 0 {
		word.Or(bit)
	}
}

func (b bitmap) span() (count, least, greatest int) {
	for i := range b {
		if word := b[i].Load(); word != 0 {
			if count == 0 {
				least = 64*i + bits.TrailingZeros64(word)
			}
			count, greatest = count+bits.OnesCount64(word), 64*i+bits.Len64(word)-1
		}
	}
	return count, least, greatest
}

func (b bitmap) number(team *sched.Team, batches []csr.Batch) vertexSet {
	count, least, greatest := b.span()
	if count == greatest-least+1 {
		if least > 0 {
			team.Each(len(batches), func(_, i int) { shift(batches[i].Edges, -uint32(least), -uint32(least)) })
		}
		return vertexSet{vertices: count, names: csr.NumberedFrom(int64(least))}
	}

	before := make([]uint32, len(b)) // the number of names in earlier words
	names := arena.Make[int64](count)[:0]
	for i := range b {
		before[i] = uint32(len(names))
		for word := b[i].Load(); word != 0; word &= word - 1 {
			names = append(names, int64(64*i+bits.TrailingZeros64(word)))
		}
	}
	rank := func(name uint32) uint32 {
		return before[name/64] + uint32(bits.OnesCount64(b[name/64].Load()&(1<<(name%64)-1)))
	}
	team.Each(len(batches), func(_, i int) {
		edges := batches[i].Edges
		for j, edge := range edges {
			edges[j] = csr.Edge{From: rank(edge.From), To: rank(edge.To)}
		}
	})
	return vertexSet{vertices: count, names: csr.IntegerNames(names)}
}

// shift adds to the ends of edges, modulo 2^32.
func shift(edges []csr.Edge, from, to uint32) {
	for i := range edges {
		edges[i].From += from
		edges[i].To += to
	}
}
