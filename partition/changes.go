package partition

import (
	"cmp"
	"fmt"
	"slices"
)

// Event is what happened to a community between two partitions.
type Event string

// The events, in the order in which [Changes] lists them.
const (
	Born   Event = "born"
	Died   Event = "died"
	Merged Event = "merged"
	Split  Event = "split"
)

// Change is a birth, a death, or one branch of a merge or a split.
type Change struct {
	Event Event
	// From is a label of the earlier partition, and is empty for a birth. To is one of the later, and is empty for a death.
	From, To string
	// Vertices is the size of a community that was born or died, and otherwise the number that went from From to To.
	Vertices int
}

// Changes compares two lists that give each vertex its label, or "" where it is absent.
//
// An earlier community leads to a later one if they share more than half the vertices of either, or have the same
// label. Several that lead to one have merged, and one that leads to several has split. A label that takes part in
// neither was born if it is only in after, and died if it is only in before. The time is linear, but for sorting the result.
func Changes(before, after []string) ([]Change, error) {
	if len(before) != len(after) {
		return nil, fmt.Errorf("the partitions have %d and %d vertices", len(before), len(after))
	}
	type flow struct{ from, to string }
	flows := map[flow]int{}
	for v, label := range before {
		flows[flow{label, after[v]}]++
	}
	earlier, later := map[string]int{}, map[string]int{}
	for f, vertices := range flows {
		earlier[f.from] += vertices
		later[f.to] += vertices
	}
	delete(earlier, "")
	delete(later, "")
	for label := range earlier {
		if later[label] > 0 {
			flows[flow{label, label}] += 0 // a label that is in both lists continues, even if it keeps none of its vertices
		}
	}

	successors, predecessors := map[string]int{}, map[string]int{}
	for f, vertices := range flows {
		if f.from == "" || f.to == "" || f.from != f.to && 2*vertices <= min(earlier[f.from], later[f.to]) {
			delete(flows, f)
			continue
		}
		successors[f.from]++
		predecessors[f.to]++
	}

	var changes []Change
	for f, vertices := range flows {
		if predecessors[f.to] > 1 {
			changes = append(changes, Change{Merged, f.from, f.to, vertices})
		}
		if successors[f.from] > 1 {
			changes = append(changes, Change{Split, f.from, f.to, vertices})
		}
	}
	changes = append(changes, birthsAndDeaths(earlier, later, changes)...)
	slices.SortFunc(changes, compareChanges)
	return changes, nil
}

// birthsAndDeaths takes the sizes of the communities, and lists those that come or go outside the merges and splits.
func birthsAndDeaths(earlier, later map[string]int, branches []Change) (changes []Change) {
	isBranch := map[string]bool{}
	for _, branch := range branches {
		isBranch[branch.From], isBranch[branch.To] = true, true
	}
	for label, size := range later {
		if earlier[label] == 0 && !isBranch[label] {
			changes = append(changes, Change{Born, "", label, size})
		}
	}
	for label, size := range earlier {
		if later[label] == 0 && !isBranch[label] {
			changes = append(changes, Change{Died, label, "", size})
		}
	}
	return changes
}

// compareChanges keeps the branches of one merge or split together.
func compareChanges(a, b Change) int {
	from, to := compareLabels(a.From, b.From), compareLabels(a.To, b.To)
	if a.Event == Merged {
		return cmp.Or(cmp.Compare(a.Event, b.Event), to, from)
	}
	return cmp.Or(cmp.Compare(a.Event, b.Event), from, to)
}

// compareLabels puts shorter labels first, so that 9 comes before 10.
func compareLabels(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) }

// ChangesTo returns the [Changes] from the file to a partition of its graph, whose communities have the given labels.
// The file's vertices that are no longer in the graph count too.
func (f *File) ChangesTo(found Partition, labels []string) ([]Change, error) {
	if len(found) != len(f.Communities) || found.Count() > len(labels) {
		return nil, fmt.Errorf("%d vertices with %d labels do not fit a file of %d vertices", len(found), len(labels), len(f.Communities))
	}
	var before, after []string
	for v, community := range found {
		before, after = append(before, f.Labels[f.Communities[v]]), append(after, labels[community])
	}
	for label, rows := range f.unknownRows {
		for range rows {
			before, after = append(before, label), append(after, "")
		}
	}
	return Changes(before, after)
}
