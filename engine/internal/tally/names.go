package tally

import "github.com/plouvain/plouvain/engine/internal/level"

// BestByName is [Tally.Best] for one-sided gains where a label stands for a name, and a tie
// is settled by the names. The result then does not depend on how the labels are numbered.
func (t *Tally) BestByName(volumes []int64, names []uint32, g *Gains) (community uint32, gain float64) {
	const mostPairs = 8
	var best leader
	consider := func(label uint32, weight int64) {
		reward := float64(g.Total * float64(weight))
		if scoreOf(reward-g.Stay) < best.score {
			return
		}
		rise := reward - float64(g.Out*float64(g.penalised(volumes[label], reward))) - g.Stay
		if scoreOf(rise) < best.score {
			return
		}
		if next := best.or(rise, names[label]^g.TieBreak); next != best {
			best, community, gain = next, label, rise
		}
	}
	if t.table == nil && t.pending <= mostPairs {
		for i, label := range t.labels[:t.pending] {
			weight := t.weights[i] // the last of equal labels gets their whole sum
			for j, earlier := range t.labels[:i] {
				weight += t.weights[j] * int64(level.OneIf(earlier == label))
			}
			consider(label, weight)
		}
		return community, gain
	}
	table := t.Settle()
	for _, at := range table.Filled() {
		consider(table.Take(at))
	}
	t.Finish()
	return community, gain
}
