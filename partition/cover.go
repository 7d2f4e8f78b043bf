package partition

import (
	"cmp"
	"fmt"
	"slices"
)

// Cover lists communities that may overlap and may leave vertices out. Each
// holds its vertices once, in increasing order. [Partition.Members] gives a
// partition in this form.
type Cover [][]uint32

// Canonical sorts the communities, largest first and ties by their vertices, and
// drops those that are empty or repeat another. It reuses c's storage.
func (c Cover) Canonical() Cover {
	c = slices.DeleteFunc(c, func(members []uint32) bool { return len(members) == 0 })
	slices.SortFunc(c, func(a, b []uint32) int {
		if len(a) != len(b) {
			return cmp.Compare(len(b), len(a))
		}
		return slices.Compare(a, b)
	})
	return slices.CompactFunc(c, slices.Equal)
}

// Memberships returns, for each of so many vertices, its communities in
// increasing order.
func (c Cover) Memberships(vertices int) [][]uint32 {
	counts, total := make([]uint32, vertices), 0
	for _, members := range c {
		total += len(members)
		for _, v := range members {
			counts[v]++
		}
	}
	memberships, free := make([][]uint32, vertices), make([]uint32, total)
	for v, count := range counts {
		memberships[v], free = free[:0:count], free[count:]
	}
	for community, members := range c {
		for _, v := range members {
			memberships[v] = append(memberships[v], uint32(community))
		}
	}
	return memberships
}

// fits reports a community that is not a list of vertices in increasing order.
func (c Cover) fits(vertices int) error {
	for community, members := range c {
		for i, v := range members {
			if int(v) >= vertices {
				return fmt.Errorf("community %d has vertex %d and the graph %d vertices", community, v, vertices)
			}
			if i > 0 && v <= members[i-1] {
				return fmt.Errorf("the vertices of community %d are not in increasing order", community)
			}
		}
	}
	return nil
}
