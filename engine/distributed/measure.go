package distributed

// Sums over the members of each community, which lie on many ranks: its number by size, and the score.

import (
	"cmp"
	"maps"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/bucket"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/sched"
)

// sumByCluster returns, in memory, the sum of a value over each cluster whose name is an own vertex, by that vertex.
func (sh *shard) sumByCluster(memory *arena.Arena, c clusters, value func(v int) int64) []int64 {
	sums := arena.Take[int64](memory, sh.owned)
	defer memory.Release(memory.Mark())
	partial := arena.Take[int64](memory, len(c.names))
	level.Fill(sh.team, sums, 0)
	level.Fill(sh.team, partial, 0)
	bucket.Sum(sh.team, c.of[:sh.owned], partial, value)
	sh.each(len(partial), func(worker int, cluster uint32) {
		if name := c.names[cluster]; partial[cluster] != 0 {
			sh.post.write(worker, sh.ownerOf(name), volumeChanges, name, uint64(partial[cluster]))
		}
	})
	sh.post.deliver()
	sh.read(volumeChanges, func(slots []uint32, parts []uint64) {
		for i, slot := range slots {
			atomic.AddInt64(&sums[slot], int64(parts[i]))
		}
	})
	return sums
}

// canonical writes the number of each of the first vertices' clusters, and returns how many there are in all. The largest
// comes first, and of equal ones that of the lowest name. The ranks share only how many they own of each
// size, and n vertices leave room for fewer than √(2n) sizes.
func (sh *shard) canonical(c clusters, numbers []uint32) (count int) {
	defer sh.scratch.Release(sh.scratch.Mark())
	type class struct{ Size, Rank, Count uint32 }
	scratch, rank := sh.scratch, uint32(sh.world.Rank())
	sizes, next := sh.sumByCluster(scratch, c, func(int) int64 { return 1 }), map[uint32]uint32{}
	for _, size := range sizes {
		if size > 0 {
			next[uint32(size)]++
		}
	}
	var classes []class
	for size := range maps.Keys(next) {
		classes = append(classes, class{size, rank, next[size]})
	}
	classes = collective.Concatenate(sh.world, classes)
	slices.SortFunc(classes, func(a, b class) int { return cmp.Or(cmp.Compare(b.Size, a.Size), cmp.Compare(a.Rank, b.Rank)) })
	for _, class := range classes {
		if class.Rank == rank {
			next[class.Size] = uint32(count)
		}
		count += int(class.Count)
	}
	own := arena.Take[uint32](scratch, sh.owned)
	for v, size := range sizes {
		if size > 0 {
			own[v] = next[uint32(size)]
			next[uint32(size)]++
		}
	}
	level.Project(sh.team, numbers, c.of[:len(numbers)], sh.ask(scratch, c, func(name uint32) uint32 { return own[sh.ownSlot(name)] }))
	return count
}

// squares is a sum of squared volumes in 128 bits, so that no order of adding changes it.
type squares struct {
	High, Low uint64
	Largest   int64 // of the volumes
}

func (s squares) plus(other squares) squares {
	low, carry := bits.Add64(s.Low, other.Low, 0)
	return squares{s.High + other.High + carry, low, max(s.Largest, other.Largest)}
}

func (sh *shard) terms(c clusters) level.Terms {
	defer sh.scratch.Release(sh.scratch.Mark())
	volumes := sh.sumByCluster(sh.scratch, c, sh.graph.Out)
	own := sched.Reduce(sh.team, len(volumes), level.VertexGrain, squares{}, func(_, lo, hi int) (sum squares) {
		for _, volume := range volumes[lo:hi] {
			high, low := bits.Mul64(uint64(volume), uint64(volume))
			sum = sum.plus(squares{high, low, volume})
		}
		return sum
	}, squares.plus)
	all := collective.Reduce(sh.world, own, squares.plus)
	terms := collective.Reduce(sh.world, sh.graph.WeighRows(sh.team, c.of, sh.chunks(policy.LargestTask)), level.Terms.Plus)
	terms.Expected = math.Ldexp(float64(all.High), 64) + float64(all.Low)
	terms.Largest = float64(all.Largest) * float64(all.Largest)
	return terms
}
