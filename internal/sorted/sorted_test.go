package sorted

import (
	"slices"
	"testing"
)

func TestCommonMultiples(t *testing.T) {
	multiples := func(step uint32) (list []uint32) {
		for x := step; x <= 600; x += step {
			list = append(list, x)
		}
		return list
	}
	for _, steps := range [][3]uint32{{4, 6, 12}, {2, 75, 150}, {75, 2, 150}, {7, 7, 7}, {1, 601, 601}} {
		a, b, want := multiples(steps[0]), multiples(steps[1]), multiples(steps[2])
		var inA, inB []uint32
		for i, j := range Common(a, b) {
			inA, inB = append(inA, a[i]), append(inB, b[j])
		}
		if !slices.Equal(inA, want) || !slices.Equal(inB, want) || !Shares(a, b, len(want)) || Shares(a, b, len(want)+1) {
			t.Errorf("the multiples of %d and %d have %v and %v in common", steps[0], steps[1], inA, inB)
		}
	}
}
