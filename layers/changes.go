package layers

import (
	"fmt"
	"strconv"

	"github.com/plouvain/plouvain/partition"
)

// Changes returns for each window the [partition.Changes] since the one before, so none for the first. labels has the
// text of each community of p, or is nil for their numbers. The time follows the graph's vertices, whatever the number of windows.
func (n *Network) Changes(p partition.Partition, labels []string) ([][]partition.Change, error) {
	if len(p) != n.graph.Vertices() || labels != nil && len(labels) < p.Count() {
		return nil, fmt.Errorf("a partition of %d vertices with %d labels does not fit a network of %d", len(p), len(labels), n.graph.Vertices())
	}
	if labels == nil {
		for community := range p.Count() {
			labels = append(labels, strconv.Itoa(community))
		}
	}
	changes := make([][]partition.Change, len(n.windows))
	var earlier []string
	var places map[uint32]int // in earlier, by given vertex
	for window, members := range partition.Partition(n.windowOf).Members() {
		before, after := earlier, make([]string, len(earlier))
		present, presentPlaces := make([]string, len(members)), make(map[uint32]int, len(members))
		for i, v := range members {
			present[i], presentPlaces[n.vertexOf[v]] = labels[p[v]], i
			if place, stayed := places[n.vertexOf[v]]; stayed {
				after[place] = present[i]
			} else {
				before, after = append(before, ""), append(after, present[i])
			}
		}
		if window > 0 {
			changes[window], _ = partition.Changes(before, after) // the lists are as long as each other
		}
		earlier, places = present, presentPlaces
	}
	return changes, nil
}

// SplitAtGaps returns p with a community of its own for each unbroken run of windows that a community is in, so that
// a label is never used again once its group is gone. Only a signed community can have a gap. The quality stays the same.
func (n *Network) SplitAtGaps(p partition.Partition) partition.Partition {
	if n.windows == nil || len(p) != n.graph.Vertices() {
		return p
	}
	type run struct{ number, lastWindow int }
	runs, numbers, count := make([]run, p.Count()), make([]int, len(p)), 0
	for window, members := range partition.Partition(n.windowOf).Members() {
		for _, v := range members {
			r := &runs[p[v]]
			if r.number == 0 || r.lastWindow < window-1 {
				count++
				r.number = count
			}
			r.lastWindow, numbers[v] = window, r.number
		}
	}
	return partition.FromLabels(numbers)
}
