package tally

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/sched"
)

func TestAHashedTableGrowsAndKeepsItsOrder(t *testing.T) { tallyLongRow(t, 1<<20, true) }

func TestATableWithASlotForEveryLabelTurnsDense(t *testing.T) { tallyLongRow(t, 1<<18, false) }

func tallyLongRow(t *testing.T, n int, endsHashed bool) {
	t.Helper()
	const arcs, distinct = 100_000, 1 << 16
	g, labels, source := &level.Graph{Targets: make([]uint32, arcs)}, make([]uint32, n), rand.New(rand.NewPCG(1, 2))
	for v := range labels {
		labels[v] = uint32(v)
	}
	var want []uint32
	sums := make(map[uint32]uint32)
	for i := range g.Targets {
		u := 1 + source.Uint32N(distinct)
		if sums[u] == 0 {
			want = append(want, u)
		}
		g.Targets[i] = u
		sums[u]++
	}
	err := sched.Run(t.Context(), 1, func(team *sched.Team) error {
		work := &level.Workspace{Team: team}
		defer work.Free()
		table := NewPool(work).Table(0, g, n, false)
		for range 2 { // the second tally starts small again, in the arrays that the first has left
			table.Begin(arcs)
			if !table.hashed {
				t.Error("the tally does not start hashed")
			}
			table.Gather(g, 0, arcs, labels, 0)
			got, weights := make([]uint32, table.Distinct()), make([]uint32, table.Distinct())
			Drain(table, got, weights)
			if table.hashed != endsHashed || !slices.Equal(got, want) || !slices.EqualFunc(got, weights, func(u, sum uint32) bool { return sums[u] == sum }) {
				t.Errorf("hashed %v: %d labels or their sums differ from the %d of the row", table.hashed, len(got), len(want))
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
