package cnm

// A hub takes in its leaves one at a time, and each merge rewrites its list: on a
// star that is quadratic. But a leaf's volume is the weight of its one edge, so the
// gain of merging it is that weight times a factor that all the hub's leaves share.
// The best of them is thus the heaviest or, once the factor is negative, the
// lightest. Only those two are in the lists, and the others wait.

import (
	"cmp"
	"slices"

	"github.com/plouvain/plouvain/engine/internal/dendro"
	"github.com/plouvain/plouvain/sched"
)

// isLeaf reports whether v, whose self-loop is given, has one edge and no more.
func isLeaf(offsets []int64, v uint32, loop float64) bool {
	return offsets[v+1]-offsets[v] == 1 && loop == 0
}

type leaves struct {
	waiting []bool // for each vertex, whether it is left out of the lists
	fans    []*fan // for each leaf not yet merged, unless its hub has too few to make any wait
}

// fan is one hub's leaves, heaviest first and lightest first. Of equal ones the
// lowest comes first in both, as it would be merged first.
type fan [2][]link

func newLeaves(team *sched.Team, g *dendro.Graph) *leaves {
	const verticesPerTask = 1 << 10
	l := &leaves{make([]bool, g.Vertices()), make([]*fan, g.Vertices())}
	team.Ranges(g.Vertices(), verticesPerTask, func(_, lo, hi int) {
		var found []link
		for hub := lo; hub < hi; hub++ {
			found = found[:0]
			neighbours, weights := g.Row(hub)
			for i, u := range neighbours {
				if isLeaf(g.Offsets, u, g.Loops[u]) {
					found = append(found, link{u, weights[i]})
				}
			}
			if len(found) > len(fan{}) {
				l.add(found)
			}
		}
	})
	return l
}

// add takes the leaves of one hub, in increasing order.
func (l *leaves) add(found []link) {
	f := &fan{slices.Clone(found), slices.Clone(found)}
	slices.SortStableFunc(f[0], func(a, b link) int { return cmp.Compare(b.weight, a.weight) })
	slices.SortStableFunc(f[1], func(a, b link) int { return cmp.Compare(a.weight, b.weight) })
	for _, leaf := range found {
		l.fans[leaf.to], l.waiting[leaf.to] = f, leaf.to != f[0][0].to && leaf.to != f[1][0].to
	}
}

// replace appends to list the leaves that stop waiting now that node is merged.
func (l *leaves) replace(node uint32, list []link) []link {
	if int(node) >= len(l.fans) || l.fans[node] == nil {
		return list
	}
	f := l.fans[node]
	l.fans[node] = nil
	for order, rest := range f {
		for len(rest) > 0 && l.fans[rest[0].to] == nil {
			rest = rest[1:]
		}
		if f[order] = rest; len(rest) > 0 && l.waiting[rest[0].to] {
			l.waiting[rest[0].to], list = false, append(list, rest[0])
		}
	}
	return list
}
