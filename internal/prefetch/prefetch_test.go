package prefetch

import (
	"math"
	"slices"
	"testing"
)

func TestHintsChangeNothingAndSurviveAnyIndex(t *testing.T) {
	labels, volumes := []uint32{2, math.MaxUint32, 0}, []int64{7, math.MinInt64, math.MaxInt64}
	for _, indices := range [][]uint32{nil, {0}, {2, 1, 0, 3, math.MaxUint32}} {
		All(indices)
		At(labels, indices)
		ToWrite(volumes, indices)
		Through(volumes, labels, indices)
		Rows(labels, volumes, indices)

		At([]int64(nil), indices)
		ToWrite([]uint64(nil), indices)
		Through([]int64(nil), nil, indices)
		Rows([]float64(nil), nil, indices)
	}
	if !slices.Equal(labels, []uint32{2, math.MaxUint32, 0}) || !slices.Equal(volumes, []int64{7, math.MinInt64, math.MaxInt64}) {
		t.Errorf("a hint wrote: %v, %v", labels, volumes)
	}
}
