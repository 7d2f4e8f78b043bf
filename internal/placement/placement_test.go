package placement

import (
	"fmt"
	"io/fs"
	"slices"
	"testing"
	"testing/fstest"
)

// machine describes one, given each processor's node and core.
func machine(nodes, cores []int) fs.FS {
	folder := fstest.MapFS{}
	for id := range nodes {
		folder[fmt.Sprintf("cpu%d/node%d", id, nodes[id])] = &fstest.MapFile{}
		folder[fmt.Sprintf("cpu%d/topology/thread_siblings_list", id)] = &fstest.MapFile{Data: fmt.Append(nil, cores[id])}
	}
	return folder
}

func TestOrderOnDescribedMachines(t *testing.T) {
	eight := []int{0, 1, 2, 3, 4, 5, 6, 7}
	siblingsLast := machine([]int{0, 0, 1, 1, 0, 0, 1, 1}, []int{0, 1, 2, 3, 0, 1, 2, 3})
	for _, c := range []struct {
		name                            string
		folder                          fs.FS
		allowed, compact, spread, nodes []int
	}{
		{"second threads numbered last", siblingsLast, eight, []int{0, 1, 4, 5, 2, 3, 6, 7}, []int{0, 2, 1, 3, 4, 6, 5, 7}, []int{0, 1}},
		{
			"threads of a core side by side", machine([]int{0, 0, 0, 0, 1, 1, 1, 1}, []int{0, 0, 1, 1, 2, 2, 3, 3}), eight,
			[]int{0, 2, 1, 3, 4, 6, 5, 7}, []int{0, 4, 2, 6, 1, 5, 3, 7}, []int{0, 1},
		},
		{
			"nodes that alternate, with gaps in their numbers", machine([]int{0, 12, 0, 12}, []int{0, 1, 2, 3}), eight[:4],
			[]int{0, 2, 1, 3}, []int{0, 1, 2, 3}, []int{0, 12},
		},
		{"a job's part of a machine", siblingsLast, []int{1, 2, 4, 5}, []int{1, 4, 5, 2}, []int{1, 2, 4, 5}, []int{0, 1}},
		{"a system that says nothing", fstest.MapFS{}, []int{3, 5}, []int{3, 5}, []int{3, 5}, []int{0}},
	} {
		processors := Describe(c.folder, c.allowed)
		for spread, want := range map[bool][]int{false: c.compact, true: c.spread} {
			var got []int
			for _, p := range Order(processors, spread) {
				got = append(got, p.ID)
			}
			if !slices.Equal(got, want) {
				t.Errorf("%s, spread %v: got %v, want %v", c.name, spread, got, want)
			}
		}
		if got := Nodes(processors); !slices.Equal(got, c.nodes) {
			t.Errorf("%s: got the nodes %v, want %v", c.name, got, c.nodes)
		}
	}
}
