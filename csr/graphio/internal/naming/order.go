package naming

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/bucket"
	"github.com/plouvain/plouvain/sched"
)

const (
	// binEntries is the mean size of the bins of the sort, each of which is a task.
	binEntries = 1 << 11
	// samplesPerBin keeps the largest bin within a few times the mean.
	samplesPerBin = 3
)

// ordering compares entries by a key, which spares most comparisons a look at the
// names, and where the keys are equal by tie.
type ordering struct {
	key func(entry uint32) uint64
	tie func(a, b uint32) int
}

func integerOrder(integers []int64) ordering {
	return ordering{func(entry uint32) uint64 { return uint64(integers[entry]) ^ 1<<63 }, cmp.Compare[uint32]}
}

func byteOrder(texts *Texts) ordering {
	return ordering{
		func(entry uint32) uint64 {
			var start [8]byte
			copy(start[:], texts.At(int(entry)))
			return binary.BigEndian.Uint64(start[:])
		},
		func(a, b uint32) int { return strings.Compare(texts.At(int(a)), texts.At(int(b))) },
	}
}

// numeralOrder is for integers of any length. Its key is the number of digits and
// then the first 13 of them, and 0 for all negative numbers.
func numeralOrder(texts *Texts) ordering {
	return ordering{
		func(entry uint32) (key uint64) {
			digits := strings.TrimLeft(texts.At(int(entry)), "0")
			if strings.HasPrefix(digits, "-") {
				return 0
			}
			for i := range min(len(digits), 13) {
				key = 10*key + uint64(digits[i]-'0')
			}
			return uint64(len(digits))<<44 | key
		},
		func(a, b uint32) int { return compareIntegers(texts.At(int(a)), texts.At(int(b))) },
	}
}

// compareIntegers orders integers of any length by value, and 7 before 007.
func compareIntegers(a, b string) int {
	if negative := a[0] == '-'; negative != (b[0] == '-') {
		return cmp.Compare(a[0], b[0]) // the minus sign precedes the digits
	} else if negative {
		return compareIntegers(b[1:], a[1:])
	}
	x, y := strings.TrimLeft(a, "0"), strings.TrimLeft(b, "0")
	return cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(x, y), cmp.Compare(len(a), len(b)))
}

type keyed struct {
	key   uint64
	entry uint32
}

func (o ordering) sortKeyed(items []keyed) {
	slices.SortFunc(items, func(a, b keyed) int {
		if a.key != b.key {
			_, below := bits.Sub64(a.key, b.key, 0) // without a branch
			return 1 - 2*int(below)
		}
		return o.tie(a.entry, b.entry)
	})
}

// sortBin writes the items to out in order. It first deals them by where their keys lie
// between the least and the greatest, which leaves little to sort if they lie evenly, as hashes do.
func (o ordering) sortBin(items, out []keyed) {
	const pileBits = 11
	least, greatest := uint64(math.MaxUint64), uint64(0)
	for _, item := range items {
		least, greatest = min(least, item.key), max(greatest, item.key)
	}
	shift := max(bits.Len64(greatest-least)-pileBits, 0)
	var next [1<<pileBits + 1]uint32
	for _, item := range items {
		next[(item.key-least)>>shift+1]++
	}
	for pile := range 1 << pileBits {
		next[pile+1] += next[pile]
	}
	for _, item := range items {
		cursor := &next[(item.key-least)>>shift]
		out[*cursor] = item
		*cursor++
	}
	var start uint32
	for _, end := range next[:1<<pileBits] {
		if end-start > 1 {
			o.sortKeyed(out[start:end])
		}
		start = end
	}
}

// binOf returns how many of the sorted bounds are not above an entry.
func (o ordering) binOf(entry uint32, bounds []keyed) (bin uint32) {
	key := o.key(entry)
	for step := uint32(1) << bits.Len(uint(len(bounds))) / 2; step > 0; step /= 2 {
		if next := bin + step; int(next) <= len(bounds) {
			bound := bounds[next-1]
			_, above := bits.Sub64(key, bound.key, 0)
			if key == bound.key && o.tie(entry, bound.entry) < 0 {
				above = 1
			}
			bin += step & (uint32(above) - 1)
		}
	}
	return bin
}

// sort returns the entries below count in order. It is a sample sort: a sorted sample
// gives the bounds of bins, and each bin is sorted in the cache.
func (o ordering) sort(team *sched.Team, count int) []uint32 {
	bins := count/binEntries + 1
	sample := make([]keyed, (bins-1)*samplesPerBin)
	for i := range sample {
		entry := uint32(i * count / len(sample))
		sample[i] = keyed{o.key(entry), entry}
	}
	o.sortKeyed(sample)
	bounds := make([]keyed, bins-1)
	for bin := range bounds {
		bounds[bin] = sample[bin*samplesPerBin+samplesPerBin/2]
	}

	var memory arena.Arena
	defer memory.Free()
	binOf := arena.Take[uint32](&memory, count)
	team.Ranges(count, nameGrain, func(_, lo, hi int) {
		for entry := uint32(lo); entry < uint32(hi); entry++ {
			binOf[entry] = o.binOf(entry, bounds)
		}
	})
	groups := bucket.Group(team, &memory, binOf, bins)

	order, scratch := arena.Make[uint32](count), make([][]keyed, team.Workers())
	team.Each(bins, func(worker, bin int) {
		entries := groups.Of(bin)
		scratch[worker] = slices.Grow(scratch[worker], 2*len(entries))
		items, sorted := scratch[worker][:len(entries)], scratch[worker][len(entries):2*len(entries)]
		for i, entry := range entries {
			items[i] = keyed{o.key(entry), entry}
		}
		o.sortBin(items, sorted)
		for i, item := range sorted {
			order[int(groups.Starts[bin])+i] = item.entry
		}
	})
	return order
}
