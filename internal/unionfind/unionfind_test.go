package unionfind

import (
	"testing"

	"github.com/plouvain/plouvain/sched"
)

// Members that agree modulo 7 are chained from the top down, by many workers at once.
func TestRootsAreTheLowestMembers(t *testing.T) {
	const n, sets = 70_000, 7
	f := New(n)
	var joined int
	err := sched.Run(t.Context(), 8, func(team *sched.Team) error {
		joined = sched.Sum(team, 2*(n-sets), 100, func(_, lo, hi int) (joined int) {
			for i := lo; i < hi; i++ {
				if v := uint32(n - 1 - i%(n-sets)); f.Link(v, v-sets) {
					joined++
				}
			}
			return joined
		})
		return nil
	})
	if err != nil || joined != n-sets {
		t.Fatalf("%d links joined two sets, want %d; error %v", joined, n-sets, err)
	}
	for v := range uint32(n) {
		if root := f.Root(v); root != v%sets {
			t.Fatalf("the root of %d is %d, want %d", v, root, v%sets)
		}
	}
}
