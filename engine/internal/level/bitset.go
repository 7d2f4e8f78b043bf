package level

import (
	"iter"
	"math/bits"
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/prefetch"
	"github.com/plouvain/plouvain/sched"
)

// Bitset is a set of vertices that workers share. Every change tests first: an
// atomic load is a plain load, but an atomic write takes the cache line.
type Bitset []uint64

// NewBitset returns an empty set of n vertices.
func NewBitset(team *sched.Team, memory *arena.Arena, n int) Bitset {
	set := arena.Take[uint64](memory, (n+63)/64)
	Fill(team, set, 0)
	return set
}

// Bit returns 1 for a member, and else 0.
func (b Bitset) Bit(v uint32) uint64 { return atomic.LoadUint64(&b[v/64]) >> (v % 64) & 1 }

// Add adds v.
func (b Bitset) Add(v uint32) { b.addWord(int(v/64), 1<<(v%64)) }

func (b Bitset) addWord(word int, members uint64) {
	if members&^atomic.LoadUint64(&b[word]) != 0 {
		atomic.OrUint64(&b[word], members)
	}
}

// TakeWord removes the wanted members of a word, and returns those it had.
func (b Bitset) TakeWord(word int, wanted uint64) uint64 {
	members := atomic.LoadUint64(&b[word]) & wanted
	if members != 0 {
		atomic.AndUint64(&b[word], ^members)
	}
	return members
}

// Within returns the bits of a word that stand for vertices from lo up to hi.
func Within(word, lo, hi int) uint64 {
	return ^uint64(0) << max(lo-64*word, 0) & (^uint64(0) >> max(64*(word+1)-hi, 0))
}

// AddEach adds many vertices, which it overwrites. It sifts out the members, and
// takes the cache lines of the rest together.
func (b Bitset) AddEach(vertices, scratch []uint32) {
	for ; len(vertices) > 0; vertices = vertices[min(len(vertices), len(scratch)):] {
		count := 0
		for _, v := range vertices[:min(len(vertices), len(scratch))] {
			vertices[count], scratch[count] = v, v/64
			count += int(b.Bit(v) ^ 1)
		}
		prefetch.ToWrite(b, scratch[:count])
		for _, v := range vertices[:count] {
			b.Add(v)
		}
	}
}

// Between returns the members from lo, a multiple of 64, up to the end of the word that hi ends in.
// No worker may change those words meanwhile.
func (b Bitset) Between(lo, hi int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for word := lo / 64; word < len(b) && 64*word < hi; word++ {
			for members := b[word]; members != 0; members &= members - 1 {
				if !yield(64*word + bits.TrailingZeros64(members)) {
					return
				}
			}
		}
	}
}
