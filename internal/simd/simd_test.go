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

// eachLength tries every length of list, with few labels and with many, on each vector path.
func eachLength(t *testing.T, try func(t *testing.T, source *rand.Rand, length, labels int)) {
	EachPath(func(path string) {
		if !Available {
			return
		}
		t.Run(path, func(t *testing.T) {
			source := rand.New(rand.NewPCG(1, 2))
			for length := 1; length <= 70; length++ {
				for _, labels := range []int{1, 2, 5, 30, 1000} {
					try(t, source, length, labels)
				}
			}
		})
	})
	if !Available {
		t.Skip("no vector unit here")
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

func TestBestSettlesTiesByTag(t *testing.T) {
	eachLength(t, func(t *testing.T, source *rand.Rand, length, labelCount int) {
		const total = 10
		price := []float64{0.3, 8}[source.IntN(2)] // at the higher, a part of a label's sum may score more than the whole
		labels, weights := draw[uint32](source, length, 0, labelCount), draw[int64](source, length+Slack, 1, 3)
		volumes, stay, tieBreak := draw[int64](source, labelCount, 0, 3), float64(source.IntN(40)-10), source.Uint32()
		sums := map[uint32]int64{}
		for i, label := range labels {
			sums[label] += weights[i]
		}
		limit, leastReward := source.Int64N(7), float64(source.IntN(4)*total)
		wantGain, wantTag := 0.0, uint32(0)
		for label, sum := range sums {
			volume := volumes[label]
			if volume <= limit && total*float64(sum) > leastReward {
				volume = limit - volume
			}
			gain := float64(total*float64(sum)) - float64(price*float64(volume)) - stay
			if gain > wantGain || gain == wantGain && label^tieBreak < wantTag {
				wantGain, wantTag = gain, label^tieBreak
			}
		}
		if gain, tag := Best(labels, &weights[0], &volumes[0], total, price, stay, leastReward, limit, tieBreak); gain != wantGain || tag != wantTag {
			t.Fatalf("%d labels: got %v and %d, want %v and %d", length, gain, tag, wantGain, wantTag)
		}
	})
}

func TestBestRoundsLargeNumbersAsGoDoes(t *testing.T) {
	eachLength(t, func(t *testing.T, source *rand.Rand, length, _ int) {
		labels, weights, volumes := make([]uint32, length, length+Slack), make([]int64, length+Slack), []int64{source.Int64N(1 << 52)}
		var sum int64
		for i := range labels {
			weights[i] = source.Int64N(1<<46) + 1<<45
			sum += weights[i]
		}
		limit := volumes[0] + source.Int64N(1<<55)
		want := float64(3e4*float64(sum)) - float64(0.7*float64(limit-volumes[0])) - 1
		if gain, _ := Best(labels, &weights[0], &volumes[0], 3e4, 0.7, 1, 0, limit, 0); gain != want {
			t.Fatalf("%d labels: got %v, want %v", length, gain, want)
		}
	})
}

func TestOutsideKeepsTheOrder(t *testing.T) {
	eachLength(t, func(t *testing.T, source *rand.Rand, length, below int) {
		values, kept := draw[uint32](source, length, 0, below), make([]uint32, length+Slack)
		from, width := uint32(source.IntN(below)-below/2), uint32(source.IntN(below)) // from may wrap around
		want := slices.DeleteFunc(slices.Clone(values), func(value uint32) bool { return value-from < width })
		if got := kept[:Outside(values, from, width, &kept[0])]; !slices.Equal(got, want) {
			t.Fatalf("%v outside %d and %d more: got %v, want %v", values, from, width, got, want)
		}
	})
}
