package simd

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func draw[T uint32 | int64](source *rand.Rand, n, least, below int) []T {
	values := make([]T, n, n+Slack)
	for i := range values {
		values[i] = T(least + source.IntN(below-least))
	}
	return values
}

// eachLength tries every length of list, with few labels and with many.
func eachLength(t *testing.T, try func(t *testing.T, source *rand.Rand, length, labels int)) {
	if !Available {
		t.Skip("no vector unit here")
	}
	source := rand.New(rand.NewPCG(1, 2))
	for length := 1; length <= 70; length++ {
		for _, labels := range []int{1, 2, 5, 30, 1000} {
			try(t, source, length, labels)
		}
	}
}

func TestSiftKeepsTheForeignWeight(t *testing.T) {
	eachLength(t, func(t *testing.T, source *rand.Rand, length, labelCount int) {
		row, labels := draw[uint32](source, length, 0, 200), draw[uint32](source, 200, 0, labelCount)
		for _, weighted := range []bool{false, true} {
			each, counts := draw[uint32](source, length, 1, 2), (*uint32)(nil)
			if weighted {
				each = draw[uint32](source, length, 1, 1<<25)
				counts = &each[0]
			}
			var wantAll, wantForeign int64
			want, got := map[uint32]int64{}, map[uint32]int64{}
			for i, u := range row {
				if wantAll += int64(each[i]); labels[u] != labels[0] {
					want[labels[u]] += int64(each[i])
					wantForeign += int64(each[i])
				}
			}
			kept, weights := make([]uint32, length+Slack), make([]int64, length+Slack)
			count, all, foreign := Sift(row, counts, &labels[0], labels[0], &kept[0], &weights[0])
			for i, label := range kept[:count] {
				got[label] += weights[i]
			}
			if !maps.Equal(got, want) || all != wantAll || foreign != wantForeign {
				t.Fatalf("%d arcs: got %v, %d, %d; want %v, %d, %d", length, got, all, foreign, want, wantAll, wantForeign)
			}
		}
	})
}

func TestSiftRealsRoundsAndKeepsTheOrder(t *testing.T) {
	eachLength(t, func(t *testing.T, source *rand.Rand, length, labelCount int) {
		row, labels := draw[uint32](source, length, 0, 200), draw[uint32](source, 200, 0, labelCount)
		reals, scale := make([]float64, length), [3]float64{0.25, 1e3 / 3, 1e12}
		var wantLabels []uint32
		var wantWeights []int64
		var wantAll, wantForeign int64
		for i, u := range row {
			reals[i] = math.Pow(10, 18*source.Float64()-4)
			weight := max(int64(float64(min(reals[i], scale[2])*scale[0]*scale[1])+0.5), 1)
			if wantAll += weight; labels[u] != labels[0] {
				wantLabels, wantWeights, wantForeign = append(wantLabels, labels[u]), append(wantWeights, weight), wantForeign+weight
			}
		}
		kept, weights := make([]uint32, length+Slack), make([]int64, length+Slack)
		count, all, foreign := SiftReals(row, &reals[0], &scale, &labels[0], labels[0], &kept[0], &weights[0])
		if !slices.Equal(kept[:count], wantLabels) || !slices.Equal(weights[:count], wantWeights) || all != wantAll || foreign != wantForeign {
			t.Fatalf("%d arcs: got %v, %d, %d; want %v, %d, %d", length, weights[:count], all, foreign, wantWeights, wantAll, wantForeign)
		}
	})
}

func TestOutsideKeepsTheFarValues(t *testing.T) {
	eachLength(t, func(t *testing.T, source *rand.Rand, length, width int) {
		values, kept, from := draw[uint32](source, length, 0, 200), make([]uint32, length+Slack), source.Uint32N(100)-50
		want := slices.DeleteFunc(slices.Clone(values), func(v uint32) bool { return v-from < uint32(width) })
		if got := kept[:Outside(values, from, uint32(width), &kept[0])]; !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestRankFindsTheBestLabel(t *testing.T) {
	const n, vertex, first, span, epoch, price, favoured, tieBreak = 200, 7, 20, 90, 3, 0.001, 500, 0xabcdef01
	eachLength(t, func(t *testing.T, source *rand.Rand, length, labelCount int) {
		row, counts := draw[uint32](source, min(length, MostRanked), 0, n), draw[uint32](source, length, 1, 9)
		labels, volumes := draw[uint32](source, n, 0, labelCount), draw[int64](source, 1<<10, 0, 9000)
		outer, flips := draw[uint32](source, n, 0, 2), draw[uint32](source, span, 0, 2)
		var joined [1 << SlotBits]Slot
		slotOf := func(label uint32) *Slot { return &joined[label*GoldenRatio>>(32-SlotBits)] }
		for _, label := range labels[:n/2] {
			*slotOf(label) = Slot{uint64(epoch-source.IntN(2))<<32 | uint64(label), source.Int64N(3000)}
		}
		labelOf := func(u uint32) uint32 {
			if u-first < span {
				return labels[u] ^ flips[u-first]
			}
			return labels[u]
		}

		// As in a refinement, the vertices of one label have one outer value.
		sums := make(map[uint32]uint32)
		for i, u := range row {
			sums[labelOf(u)] += counts[i]
			outer[u] = labelOf(u) % 2
		}
		want, wantLabel := int64(0), uint32(0)
		for label, sum := range sums {
			distance := volumes[label] - favoured
			if slot := slotOf(label); slot.Key == epoch<<32|uint64(label) {
				distance += slot.Sum
			}
			score := float32(sum) - float32(price*float32(distance^distance>>63))
			if rank := int64(math.Float32bits(score))<<32 | int64(label*GoldenRatio^tieBreak); rank > want && label%2 == outer[vertex] {
				want, wantLabel = rank, label
			}
		}
		r := Ranking{Labels: &labels[0], Volumes: &volumes[0], Outer: &outer[0], Flips: &flips[0], First: first, Span: span, Joined: &joined, Epoch: epoch}
		got, bestSum, ownSum := Rank(&r, &row[0], &counts[0], int64(len(row)), vertex, tieBreak, price, favoured)
		if got != want || got > 0 && bestSum != sums[wantLabel] || ownSum != sums[labels[vertex]] {
			t.Fatalf("%d arcs: got %x, %d, %d; want %x, %d, %d", len(row), got, bestSum, ownSum, want, sums[wantLabel], sums[labels[vertex]])
		}
	})
}
