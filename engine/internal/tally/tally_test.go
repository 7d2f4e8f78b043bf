package tally

import (
	"testing"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/simd"
)

// Callers decide by IsSettled, so it must not depend on how many equal labels the vector unit merges.
func TestALongRowIsSettledOnEveryPath(t *testing.T) {
	const arcs = MostPending + 300
	g, labels := &level.Graph{Offsets: []int64{0, arcs}}, make([]uint32, arcs)
	for v := range uint32(arcs) {
		g.Targets, labels[v] = append(g.Targets, v), uint32(level.OneIf(v < 300))
	}
	simd.EachPath(func(path string) {
		tally := Tally{tables: &Tables{}, dense: Table{sums: make([]int64, 2), slots: make([]uint32, 3)}}
		tally.Begin(arcs)
		if inside, outside := tally.Gather(g, 0, arcs, labels, 0); inside != MostPending || outside != 300 || !tally.IsSettled() {
			t.Errorf("%s: %d inside, %d outside, settled %v", path, inside, outside, tally.IsSettled())
		}
	})
}
