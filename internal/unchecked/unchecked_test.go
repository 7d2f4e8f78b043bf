package unchecked

import "testing"

func TestAtIsTheElement(t *testing.T) {
	words, sums := make([]uint32, 5), make([]int64, 5)
	for i := range uint32(4) {
		if At(words[1:], i) != &words[i+1] || At(sums[1:], i) != &sums[i+1] {
			t.Errorf("element %d is elsewhere", i)
		}
	}
}
