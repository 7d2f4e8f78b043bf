// Package overlap finds communities that may share vertices, by ego-splitting or
// by clique percolation.
//
// Self-loops and the direction of arcs are ignored. A result is a canonical cover,
// which may leave vertices out, and is the same at any number of threads.
package overlap

import (
	"errors"
	"slices"

	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

var errNoGraph = errors.New("no graph was given")

// groupsPerTask is small because one group may hold most of the graph.
const groupsPerTask = 64

// unite returns a canonical cover with a community for each group of parts: the
// vertices of all those parts. It leaves out communities below minSize, and takes over groups.
func unite(team *sched.Team, groups [][]uint32, minSize int, vertices func(part uint32) []uint32) partition.Cover {
	cover := partition.Cover(groups)
	team.Ranges(len(cover), groupsPerTask, func(_, lo, hi int) {
		var members []uint32
		for c := lo; c < hi; c++ {
			members = members[:0]
			for _, part := range cover[c] {
				members = append(members, vertices(part)...)
			}
			slices.Sort(members)
			if members, cover[c] = slices.Compact(members), nil; len(members) >= minSize {
				cover[c] = slices.Clone(members)
			}
		}
	})
	return cover.Canonical()
}
