package naming

import (
	"math/bits"
	"sync/atomic"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// Bitmap is the collector for names that are small numbers, not too far apart. It
// works in parallel, on one bit a name.
type Bitmap []atomic.Uint64

// SuitsBitmap reports whether a bitmap up to largest costs at most a quarter of what the edges do.
func SuitsBitmap(largest, edges int) bool { return largest <= 1<<16+8*edges }

// NewBitmap returns an empty bitmap for the names from 0 to largest.
func NewBitmap(largest int) Bitmap { return make(Bitmap, largest/64+1) }

// Admit implements [Collector].
func (b Bitmap) Admit(batch RawBatch) {
	for _, edge := range batch.Edges {
		b.Include(edge.From)
		b.Include(edge.To)
	}
}

// Include implements [Collector].
func (b Bitmap) Include(name uint32) {
	if word, bit := &b[name/64], uint64(1)<<(name%64); word.Load()&bit == 0 {
		word.Or(bit)
	}
}

// Span implements [Collector].
func (b Bitmap) Span() (count, least, greatest int) {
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

// Number implements [Collector].
func (b Bitmap) Number(team *sched.Team, batches []csr.Batch) Vertices {
	count, least, greatest := b.Span()
	if count == greatest-least+1 {
		if least > 0 {
			team.Each(len(batches), func(_, i int) { Shift(batches[i].Edges, -uint32(least), -uint32(least)) })
		}
		return Vertices{Count: count, Names: csr.NumberedFrom(int64(least))}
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
	return Vertices{Count: count, Names: csr.IntegerNames(names)}
}
