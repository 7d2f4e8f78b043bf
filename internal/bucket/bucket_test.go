package bucket

import (
	"slices"
	"testing"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

func TestGroupAndSumMatchPlainLoops(t *testing.T) {
	for _, c := range []struct{ items, keys int }{{0, 0}, {0, 5}, {9, 1}, {50_000, 3}, {50_000, 511}, {50_000, 512}, {50_000, 1024}, {30_000, 70_001}} {
		source := random.New(1)
		keys, want, wantSums := make([]uint32, c.items), make([][]uint32, c.keys), make([]int64, c.keys)
		for item := range keys {
			key := source.Below(c.keys)
			keys[item], want[key] = uint32(key), append(want[key], uint32(item))
			wantSums[key] += int64(item)
		}
		var memory arena.Arena
		err := sched.Run(t.Context(), 5, func(team *sched.Team) error {
			groups, sums := Group(team, &memory, keys, c.keys), make([]int64, c.keys)
			Sum(team, keys, sums, func(item int) int64 { return int64(item) })
			for key := range c.keys {
				if !slices.Equal(groups.Of(key), want[key]) || sums[key] != wantSums[key] {
					t.Errorf("%+v: key %d has %v and sum %d, want %v", c, key, groups.Of(key), sums[key], want[key])
					break
				}
			}
			filled := append(slices.Clone(want), nil)
			totals := make([]int64, slices.IndexFunc(filled, func(items []uint32) bool { return items == nil }))
			running := func(items []uint32, sums []int64) {
				var sum int64
				for i, item := range items {
					sum += int64(item)
					sums[i] = sum
				}
			}
			again := make([]int64, len(totals))
			groups.Sum(team, len(totals), Summand{totals, running}, Summand{again, running})
			if !slices.Equal(totals, wantSums[:len(totals)]) || !slices.Equal(again, totals) {
				t.Errorf("%+v: the sums of the first %d groups are wrong", c, len(totals))
			}
			return nil
		})
		memory.Free()
		if err != nil {
			t.Fatal(err)
		}
	}
}
