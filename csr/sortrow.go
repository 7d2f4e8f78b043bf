package csr

import (
	"math/bits"
	"sync"
)

// networkRow is the longest row for which a sorting network beats a radix sort.
const networkRow = 64

// sortRow sorts a row's keys by their bits from low up to high. Keys that are equal in
// those must be in order already. It may grow spare. Neither of its methods branches on a key: in a
// comparison sort, wrong guesses of the processor take most of the time.
func sortRow[T uint32 | uint64](keys []T, spare *[]T, low, high int) {
	if len(keys) <= networkRow {
		for _, pair := range networks()[len(keys)] {
			x, y := keys[pair[0]], keys[pair[1]]
			keys[pair[0]], keys[pair[1]] = min(x, y), max(x, y)
		}
		return
	}
	*spare = resize(*spare, len(keys))
	from, to := keys, *spare
	for shift := low; shift < high; shift += 8 {
		var next [256]int
		for _, key := range from {
			next[uint8(key>>(shift&63))]++
		}
		sum := 0
		for digit, count := range &next {
			next[digit], sum = sum, sum+count
		}
		for _, key := range from {
			cursor := &next[uint8(key>>(shift&63))]
			to[*cursor] = key
			*cursor++
		}
		from, to = to, from
	}
	copy(keys, from)
}

// networks has, for each length, the pairs of places to put in order one after another:
// Batcher's merge exchange (Knuth, volume 3, algorithm 5.2.2M).
var networks = sync.OnceValue(func() *[networkRow + 1][][2]uint8 {
	var all [networkRow + 1][][2]uint8
	for n := 2; n <= networkRow; n++ {
		top := 1 << (bits.Len(uint(n-1)) - 1)
		for p := top; p > 0; p /= 2 {
			for q, r, d := top, 0, p; d > 0; q, r, d = q/2, p, q-p {
				for i := range n - d {
					if i&p == r {
						all[n] = append(all[n], [2]uint8{uint8(i), uint8(i + d)})
					}
				}
			}
		}
	}
	return &all
})
