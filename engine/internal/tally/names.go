package tally

import (
	"math"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/simd"
)

// BestByName is [Tally.Best] for one-sided gains where a label stands for a name, and a tie
// is settled by the names. The result then does not depend on how the labels are numbered.
func (t *Tally) BestByName(volumes *level.Volumes, names []uint32, g *Gains) (community uint32, gain float64) {
	if t.table == nil && t.pending <= mostPairwise && (t.pending < leastPairwise || simd.Available) {
		// Here Best leaves the tally as it is. If the lowest and the highest label agree, there is no tie.
		tieBreak := g.TieBreak
		community, gain = t.Best(volumes, g)
		g.TieBreak = ^tieBreak
		other := community
		if gain > 0 && t.pending > 1 {
			other, _ = t.Best(volumes, g)
		}
		if g.TieBreak = tieBreak; other == community {
			return community, gain
		}
	}
	table, best := t.Settle(), int64(0)
	for _, at := range table.Filled() {
		label, weight := table.Take(at)
		reward := float64(g.Total * float64(weight))
		if scoreOf(reward-g.Stay) < best {
			continue
		}
		score := scoreOf(reward - float64(g.Out*float64(g.penalised(volumes.Out[label], reward))) - g.Stay)
		if score > best || score == best && names[label]^g.TieBreak < names[community]^g.TieBreak {
			best, community = score, label
		}
	}
	t.Finish()
	return community, math.Float64frombits(uint64(best))
}
