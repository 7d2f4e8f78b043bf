package table

import (
	"strings"
	"testing"
)

func TestSlabKeepsEarlierStrings(t *testing.T) {
	var slab Slab
	var got, want []string
	for _, size := range []int{0, 1, slabSize - 1, 5, 2 * slabSize, 7} {
		word := strings.Repeat(string(rune('a'+size%26)), size)
		got, want = append(got, slab.unescape(word), slab.unescape(`""`+word+`""""x`)), append(want, word, `"`+word+`""x`)
	}
	for i := range got {
		if got[i] != want[i] {
			t.Errorf("string %d is %.20q, want %.20q", i, got[i], want[i])
		}
	}
}
