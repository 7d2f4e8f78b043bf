package main

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/partition"
)

// readInitial reads a partition of an earlier version of g.
func readInitial(c *cli.Context, path string, g *csr.Graph) (*partition.File, error) {
	source, done, err := openInput(path)
	if err != nil {
		return nil, err
	}
	defer done()
	name := inputName(path)
	beginReading(c, path)
	file, err := partition.Read(c.Context, source, name, g, partition.ReadOptions{})
	if err != nil {
		return nil, err
	}
	if file.Conflicts > 0 {
		return nil, file.Mismatch()
	}
	for _, text := range file.Notes {
		note(c, "%s: %s", name, text)
	}
	if file.Missing > 0 {
		note(c, "%s: %s alone", name, counted(file.Missing, "new vertex starts", "new vertices start"))
	}
	if file.Unknown > 0 {
		note(c, "%s: ignored %s no longer in the graph", name, counted(file.Unknown, "vertex that is", "vertices that are"))
	}
	return file, nil
}

// carryLabels names the communities of found after those of before, whose
// community i had oldLabels[i], or "" if it is a new vertex.
// Greatest overlap goes first, and each old label is given at most once.
// Communities left over get labels that are not among the old.
func carryLabels(found, before partition.Partition, oldLabels []string) []string {
	overlaps := countOverlaps(found, before, oldLabels)
	slices.SortFunc(overlaps, func(a, b overlap) int {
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
	return labels
}

// overlap counts the vertices that a new community has from an old one.
type overlap struct{ found, old, vertices uint32 }

func countOverlaps(found, before partition.Partition, oldLabels []string) (overlaps []overlap) {
	shared := make([]uint32, len(oldLabels))
	for community, members := range found.Members() {
		first := len(overlaps)
		for _, v := range members {
			if old := before[v]; oldLabels[old] != "" {
				if shared[old] == 0 {
					overlaps = append(overlaps, overlap{found: uint32(community), old: old})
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

// unusedLabels returns a source of labels that are not among used: the numbers
// after the highest if all are numbers, and otherwise new_1, new_2 and so on.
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
