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
type Bitmap struct {
	team  *sched.Team
	words []atomic.Uint64
}

// suitsBitmap reports whether a bitmap up to largest costs at most a quarter of what the edges do.
func suitsBitmap(largest, edges int) bool { return largest <= 1<<16+8*edges }

// newBitmap returns an empty bitmap for the names from 0 to largest.
func newBitmap(team *sched.Team, largest int) Bitmap {
	return Bitmap{team, arena.Make[atomic.Uint64](largest/64 + 1)}
}

func (b Bitmap) admit(edges []csr.Edge) {
	for _, edge := range edges {
		b.add(edge.From)
		b.add(edge.To)
	}
}

func (b Bitmap) add(name uint32) {
	if word, bit := &b.words[name/64], uint64(1)<<(name%64); word.Load()&bit == 0 {
		word.Or(bit)
	}
}

// AdmitFirst implements [Collector].
func (b Bitmap) AdmitFirst(edge csr.Edge) csr.Edge {
	b.admit([]csr.Edge{edge})
	return edge
}

// Include implements [Collector].
func (b Bitmap) Include(first, count int) {
	b.team.Ranges(count, nameGrain, func(_, lo, hi int) {
		for name := first + lo; name < first+hi; name++ {
			b.add(uint32(name))
		}
	})
}

// Span implements [Collector].
func (b Bitmap) Span() (count, least, greatest int) {
	type span struct{ count, least, greatest int }
	total := sched.Reduce(b.team, len(b.words), nameGrain, span{}, func(_, lo, hi int) (part span) {
		for i := lo; i < hi; i++ {
			if word := b.words[i].Load(); word != 0 {
				if part.count == 0 {
					part.least = 64*i + bits.TrailingZeros64(word)
				}
				part.count, part.greatest = part.count+bits.OnesCount64(word), 64*i+bits.Len64(word)-1
			}
		}
		return part
	}, func(x, y span) span {
		if x.count == 0 {
			return y
		}
		return span{x.count + y.count, x.least, max(x.greatest, y.greatest)}
	})
	return total.count, total.least, total.greatest
}

// Number implements [Collector].
func (b Bitmap) Number(batches []csr.Batch) Vertices {
	count, least, greatest := b.Span()
	if count != greatest-least+1 {
		return Vertices{Count: count, Names: csr.IntegerNames(b.rank(len(batches), func(i int) []csr.Edge { return batches[i].Edges }))}
	}
	if least > 0 {
		b.team.Each(len(batches), func(_, i int) { Shift(batches[i].Edges, -uint32(least), -uint32(least)) })
	}
	return Vertices{Count: count, Names: csr.NumberedFrom(int64(least))}
}

// rank returns the names in order, and turns the ends of so many batches into places among them.
func (b Bitmap) rank(batches int, edgesOf func(batch int) []csr.Edge) []int64 {
	before := tabulate(b.team, len(b.words), func(i int) uint32 { return uint32(bits.OnesCount64(b.words[i].Load())) })
	names := arena.Make[int64](int(sched.Scan(b.team, before)))
	b.team.Ranges(len(b.words), nameGrain/16, func(_, lo, hi int) {
		for i, at := lo, before[lo]; i < hi; i++ {
			for word := b.words[i].Load(); word != 0; word &= word - 1 {
				names[at] = int64(64*i + bits.TrailingZeros64(word))
				at++
			}
		}
	})
	rank := func(name uint32) uint32 {
		return before[name/64] + uint32(bits.OnesCount64(b.words[name/64].Load()&(1<<(name%64)-1)))
	}
	b.team.Each(batches, func(_, i int) {
		edges := edgesOf(i)
		for j, edge := range edges {
			edges[j] = csr.Edge{From: rank(edge.From), To: rank(edge.To)}
		}
	})
	return names
}
