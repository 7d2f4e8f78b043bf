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
		first, items := uint32(bin<<shift), dealt[binStarts[bin]:binStarts[bin+1]]
		cursors := groups.Starts[first:min((bin+1)<<shift, count)]
		clear(cursors)
		for _, item := range items {
			cursors[keys[item]-first]++
		}
		end := binStarts[bin]
		for i, size := range cursors {
			end += size
			cursors[i] = end
		}
		for i := len(items) - 1; i >= 0; i-- { // backwards, so the cursors end as the starts
			cursor := &cursors[keys[items[i]]-first]
			*cursor--
			groups.Items[*cursor] = items[i]
		}
	})
	groups.Starts[count] = uint32(len(keys))
	return groups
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
		for i, key := range keys[lo:hi] {
			cursor := &next[key>>(shift&31)%(1<<binBits)]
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

// Sum writes into totals the sum of value over each of the first groups, none of which may be empty.
// Tasks are ranges of the items, so a giant group is shared, and no branch depends on where a group ends.
func (g Groups) Sum(team *sched.Team, totals []int64, value func(item int) int64) {
	const grain = 1 << 11
	type tail struct { // what a task has of a group that began before it
		group int
		sum   int64
	}
	items := g.Items[:g.Starts[len(totals)]]
	tails := make([]tail, (len(items)+grain-1)/grain)
	team.Ranges(len(items), grain, func(_, lo, hi int) {
		var before [grain + 1]int64
		for i, item := range items[lo:hi] {
			before[i+1] = before[i] + value(int(item))
		}
		group, _ := slices.BinarySearch(g.Starts[:len(totals)], uint32(lo))
		tails[lo/grain] = tail{max(group-1, 0), before[min(int(g.Starts[group]), hi)-lo]}
		for ; int(g.Starts[group]) < hi; group++ {
			totals[group] = before[min(int(g.Starts[group+1]), hi)-lo] - before[int(g.Starts[group])-lo]
		}
	})
	for _, tail := range tails {
		totals[tail.group] += tail.sum
	}
}
