package partition_test

import (
	"slices"
	"testing"

	"github.com/plouvain/plouvain/partition"
)

func TestCarryLabels(t *testing.T) {
	for _, c := range []struct {
		name          string
		found, before partition.Partition
		old, want     []string
	}{
		{"a split leaves the label with the larger part", partition.Partition{1, 0, 0}, partition.Partition{0, 0, 0}, []string{"a"}, []string{"a", "new_1"}},
		{"a merger takes the larger part's", partition.Partition{0, 0, 0}, partition.Partition{1, 0, 0}, []string{"a", "b"}, []string{"a"}},
		{"overlap counts, not size", partition.Partition{0, 0, 0, 1, 1}, partition.Partition{1, 2, 0, 0, 0}, []string{"5", "", ""}, []string{"6", "5"}},
		{"a second choice", partition.Partition{0, 0, 0, 1, 1, 1}, partition.Partition{0, 0, 0, 0, 0, 1}, []string{"a", "b"}, []string{"a", "b"}},
		{"invented labels are unused", partition.Partition{0, 1}, partition.Partition{0, 1}, []string{"new_1", ""}, []string{"new_1", "new_2"}},
		{"numbers do not overflow", partition.Partition{0, 1}, partition.Partition{0, 0}, []string{"9223372036854775807"}, []string{"9223372036854775807", "new_1"}},
	} {
		if got, err := partition.CarryLabels(c.found, c.before, c.old); err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, %v; want %q", c.name, got, err, c.want)
		}
	}
}

func TestCarryLabelsRefusesMisfits(t *testing.T) {
	for _, before := range []partition.Partition{{0}, {0, 1}} {
		if _, err := partition.CarryLabels(partition.Partition{0, 0}, before, []string{"a"}); err == nil {
			t.Errorf("%v with one label was accepted", before)
		}
	}
}
