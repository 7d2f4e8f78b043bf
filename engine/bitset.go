package engine

import (
	"math/bits"
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/prefetch"
	"github.com/plouvain/plouvain/sched"
)

// bitset is a set of vertices that workers share. Every change tests first: an
// atomic load is a plain load, but an atomic write takes the cache line.
type bitset []uint64

func newBitset(team *sched.Team, memory *arena.Arena, n int) bitset {
	set := arena.Take[uint64](memory, (n+63)/64)
	fill(team, set, 0)
	return set
}

func (b bitset) bit(v uint32) uint64 { return atomic.LoadUint64(&b[v/64]) >> (v % 64) & 1 }

func (b bitset) add(v uint32) { b.addWord(int(v/64), 1<<(v%64)) }

func (b bitset) addWord(word int, members uint64) {
	if members&^atomic.LoadUint64(&b[word]) != 0 {
		atomic.OrUint64(&b[word], members)
	}
}

// takeWord removes the wanted members of a word, and returns those it had.
func (b bitset) takeWord(word int, wanted uint64) uint64 {
	members := atomic.LoadUint64(&b[word]) & wanted
	if members != 0 {
		atomic.AndUint64(&b[word], ^members)
	}
	return members
}

// within returns the bits of a word that stand for vertices from lo up to hi.
func within(word, lo, hi int) uint64 {
	return ^uint64(0) << max(lo-64*word, 0) & (^uint64(0) >> max(64*(word+1)-hi, 0))
}

// oneIf compiles to a flag, not a branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// addEach adds many vertices, which it overwrites. It sifts out the members, and
// takes the cache lines of the rest together.
func (b bitset) addEach(vertices, scratch []uint32) {
	for ; len(vertices) > 0; vertices = vertices[min(len(vertices), len(scratch)):] {
		count := 0
		for _, v := range vertices[:min(len(vertices), len(scratch))] {
			vertices[count], scratch[count] = v, v/64
			count += int(b.bit(v) ^ 1)
		}
		prefetch.ToWrite(b, scratch[:count])
		for _, v := range vertices[:count] {
			atomic.OrUint64(&b[v/64], 1<<(v%64))
		}
	}
}

// each calls visit for every member.
func (b bitset) each(team *sched.Team, visit func(v int)) {
	team.Ranges(len(b), vertexGrain, func(_, lo, hi int) {
		for word := lo; word < hi; word++ {
			for members := b[word]; members != 0; members &= members - 1 {
				visit(64*word + bits.TrailingZeros64(members))
			}
		}
	})
}
