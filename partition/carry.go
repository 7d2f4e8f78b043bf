package partition

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// CarryLabels names the communities of found after those of an earlier partition
// of the same vertices, such as the [File] that a warm start began from.
// Community i of before had oldLabels[i], or "" if it is a new vertex.
//
// Greatest overlap goes first, and each old label is given at most once.
// Communities left over get the numbers after the highest old label if all are
// numbers, and otherwise new_1, new_2 and so on.
func CarryLabels(found, before Partition, oldLabels []string) ([]string, error) {
	if len(found) != len(before) {
		return nil, fmt.Errorf("the partitions have %d and %d vertices", len(found), len(before))
	}
	if before.Count() > len(oldLabels) {
		return nil, fmt.Errorf("%d communities have only %d labels", before.Count(), len(oldLabels))
	}
	overlaps := countOverlaps(found, before, oldLabels)
	slices.SortFunc(overlaps, func(a, b sharedVertices) int {
		return cmp.Or(cmp.Compare(b.vertices, a.vertices), cmp.Compare(a.found, b.found), cmp.Compare(a.old, b.old))
	})
	labels := make([]string, found.Count())
	taken := make([]bool, len(oldLabels))
	for _, o := range overlaps {
		if labels[o.found] == "" && !taken[o.old] {
			labels[o.found], taken[o.old] = oldLabels[o.old], true
		}
	}
	next := unusedLabels(oldLabels)
	for community := range labels {
		if labels[community] == "" {
			labels[community] = next()
		}
	}
	return labels, nil
}

// sharedVertices counts the vertices that a new community has from an old one.
type sharedVertices struct{ found, old, vertices uint32 }

func countOverlaps(found, before Partition, oldLabels []string) (overlaps []sharedVertices) {
	shared := make([]uint32, len(oldLabels))
	for community, members := range found.Members() {
		first := len(overlaps)
		for _, v := range members {
			if old := before[v]; oldLabels[old] != "" {
				if shared[old] == 0 {
					overlaps = append(overlaps, sharedVertices{found: uint32(community), old: old})
				}
				shared[old]++
			}
		}
		for i := first; i < len(overlaps); i++ {
			overlaps[i].vertices, shared[overlaps[i].old] = shared[overlaps[i].old], 0
		}
	}
	return overlaps
}

// unusedLabels returns a source of labels that are not among used.
func unusedLabels(used []string) func() string {
	prefix, last := "", int64(-1)
	inUse := make(map[string]bool, len(used))
	for _, label := range used {
		if label == "" {
			continue
		}
		inUse[label] = true
		number, err := strconv.ParseInt(label, 10, 64)
		if err != nil || number > math.MaxInt64-math.MaxUint32 {
			prefix = "new_"
		}
		last = max(last, number)
	}
	if prefix != "" {
		last = 0
	}
	return func() string {
		for {
			last++
			if label := prefix + strconv.FormatInt(last, 10); !inUse[label] {
				return label
			}
		}
	}
}
