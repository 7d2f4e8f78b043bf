// Package bucket groups and sums the items 0..n-1 by an integer key, in
// parallel and with the same result on any number of workers.
package bucket

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

const (
	// binBits gives few enough bins that the line each is writing stays in the cache.
	binBits = 9
	// leastStripe is the fewest items that repay a stripe's row of cursors.
	leastStripe = 1 << 13
	// stripesPerWorker evens out the load without growing the table of cursors.
	stripesPerWorker = 8
)

// Groups lists items by key: group k is Items[Starts[k]:Starts[k+1]], in
// increasing order.
type Groups struct{ Starts, Items []uint32 }

// Of returns the items with the given key.
func (g Groups) Of(key int) []uint32 { return g.Items[g.Starts[key]:g.Starts[key+1]] }

// Group is a stable counting sort of the items by their keys, all below count.
// It first deals them into bins of consecutive keys, then sorts each bin in the
// cache. The result lives in memory.
func Group(team *sched.Team, memory *arena.Arena, keys []uint32, count int) Groups {
	groups := Groups{arena.Take[uint32](memory, count+1), arena.Take[uint32](memory, len(keys))}
	shift := max(bits.Len(uint(count))-binBits, 0)
	if shift == 0 {
		copy(groups.Starts, deal(team, memory, keys, count, 0, groups.Items))
		return groups
	}

	defer memory.Release(memory.Mark())
	dealt := arena.Take[uint32](memory, len(keys))
	bins := (count-1)>>shift + 1
	binStarts := deal(team, memory, keys, bins, shift, dealt)
	team.Ranges(bins, 1, func(_, bin, _ int) {
		cursors := groups.Starts[bin<<shift : min((bin+1)<<shift, count)]
		sortBin(dealt[binStarts[bin]:binStarts[bin+1]], keys, cursors, groups.Items, uint32(bin<<shift), binStarts[bin])
	})
	groups.Starts[count] = uint32(len(keys))
	return groups
}

// sortBin writes items to out from a place on, in the order of their keys. Those begin at firstKey, and
// it writes where each starts.
func sortBin(items, keys, starts, out []uint32, firstKey, place uint32) {
	clear(starts)
	for _, item := range items {
		starts[keys[item]-firstKey]++
	}
	for i, size := range starts {
		place += size
		starts[i] = place
	}
	for _, item := range slices.Backward(items) { // so that the ends become the starts
		start := &starts[keys[item]-firstKey]
		*start--
		out[*start] = item
	}
}

// deal writes the items to out in order of key >> shift, and returns where each
// bin starts. A stripe is a range of items with a cursor of its own in each bin.
func deal(team *sched.Team, memory *arena.Arena, keys []uint32, bins, shift int, out []uint32) []uint32 {
	const leastStripes = 64 // so that one worker measures the span that many would have
	grain := max(len(keys)/max(stripesPerWorker*team.Workers(), leastStripes)+1, leastStripe)
	stripes := (len(keys) + grain - 1) / grain
	defer memory.Release(memory.Mark())
	cursors := arena.Take[uint32](memory, bins*stripes+1) // by bin, then stripe
	team.Ranges(len(keys), grain, func(_, lo, hi int) {
		var sizes [1 << binBits]uint32
		for _, key := range keys[lo:hi] {
			sizes[key>>(shift&31)%(1<<binBits)]++
		}
		for bin := range bins {
			cursors[bin*stripes+lo/grain] = sizes[bin]
		}
	})
	cursors[bins*stripes] = sched.Scan(team, cursors[:bins*stripes])
	team.Ranges(len(keys), grain, func(_, lo, hi int) {
		var next [1 << binBits]uint32
		for bin := range bins {
			next[bin] = cursors[bin*stripes+lo/grain]
		}
		out, shift := out, shift&31
		for i, key := range keys[lo:hi] {
			cursor := &next[key>>shift%(1<<binBits)]
			out[*cursor] = uint32(lo + i)
			*cursor++
		}
	})
	starts := make([]uint32, bins+1)
	for bin := range starts {
		starts[bin] = cursors[bin*stripes]
	}
	return starts
}

// Sum adds value(item) to totals[key] for every item. Each task gathers its sums
// in a small cache first, so a popular key is not a contended one.
func Sum(team *sched.Team, keys []uint32, totals []int64, value func(item int) int64) {
	const cacheSize, mostTasks = 1 << 11, 1 << 8
	if len(keys) < cacheSize {
		for item, key := range keys {
			totals[key] += value(item)
		}
		return
	}
	add := func(key uint32, sum int64) {
		team.Wrote(&totals[key])
		atomic.AddInt64(&totals[key], sum)
	}
	team.Ranges(len(keys), max(8*cacheSize, len(keys)/mostTasks), func(_, lo, hi int) {
		var cache [cacheSize]struct {
			key uint32
			sum int64
		}
		for i, key := range keys[lo:hi] {
			entry := &cache[key%cacheSize]
			if entry.key != key {
				if entry.sum != 0 {
					add(entry.key, entry.sum)
				}
				entry.key, entry.sum = key, 0
			}
			entry.sum += value(lo + i)
		}
		for _, entry := range &cache {
			if entry.sum != 0 {
				add(entry.key, entry.sum)
			}
		}
	})
}

// Summand is a value of the items that [Groups.Sum] adds up.
type Summand struct {
	Totals []int64 // by group
	// Running writes, for each of some items, the sum of its value and those before it.
	Running func(items []uint32, sums []int64)
}

// Sum adds up some values over each of the first count groups, none of which may be empty. Its one loop has
// ranges of the items as tasks, so a giant group is shared, and no branch depends on where a group ends.
func (g Groups) Sum(team *sched.Team, count int, summands ...Summand) {
	const grain = 1 << 11
	type tail struct { // what a task has of a group that began before it
		total *int64
		sum   int64
	}
	items, starts := g.Items[:g.Starts[count]], g.Starts[:count+1]
	tails, scratch := make([]tail, (len(items)+grain-1)/grain*len(summands)), make([][]int64, team.Workers())
	team.Ranges(len(items), grain, func(worker, lo, hi int) {
		if scratch[worker] == nil {
			scratch[worker] = make([]int64, min(grain, len(items))+1)
		}
		before, starts := scratch[worker], starts
		first, _ := slices.BinarySearch(starts[:count], uint32(lo))
		for i, summand := range summands {
			summand.Running(items[lo:hi], before[1:])
			totals, start := summand.Totals, min(int(starts[first]), hi)
			tails[lo/grain*len(summands)+i] = tail{&totals[max(first-1, 0)], before[start-lo]}
			for group := first; start < hi; group++ {
				end := min(int(starts[group+1]), hi)
				totals[group], start = before[end-lo]-before[start-lo], end
			}
		}
	})
	for _, tail := range tails {
		*tail.total += tail.sum
	}
}
