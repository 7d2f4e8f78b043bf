package random

import "testing"

// Seeded results rest on this sequence: SplitMix64 from the state 0.
func TestSequenceIsFixed(t *testing.T) {
	source := New(0)
	for _, want := range []uint64{0xe220a8397b1dcdaf, 0x6e789e6aa1b965f4, 0x06c45d188009454f} {
		if got := source.Uint64(); got != want {
			t.Errorf("got %#x, want %#x", got, want)
		}
	}
}

func TestShuffleIsUniform(t *testing.T) {
	source, seen := New(1), make(map[[3]int]int)
	for range 6000 {
		order := [3]int{0, 1, 2}
		Shuffle(&source, order[:])
		seen[order]++
	}
	for order, count := range seen {
		if count < 900 || count > 1100 {
			t.Errorf("%v came %d times in 6000", order, count)
		}
	}
}
