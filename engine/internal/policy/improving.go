package policy

// When a partition is searched again.

// polishingShare is the share of a sweep of the whole graph, 1 in so many, that a level may cost to be polished.
const polishingShare = 5

// Polishings returns how many cycles may improve a level. The vertices count for more than in
// [Size.Cost], because a cycle makes many passes over them.
func (e Effort) Polishings(level Size) int {
	const most = 12
	return min(e.polishing/(level.Cost()+cycleSweeps*level.Vertices+1), most)
}

// Polishes reports whether a coarse level is polished. That is the finest one that may be. Where time counts, it is
// left alone if its vertices gained next to nothing in uncoarsening: groups of them then seldom gain either.
func (e Effort) Polishes(finer, coarse Size, uncoarsening Settling) bool {
	isFinest := e.Polishings(finer) == 0 && e.Polishings(coarse) > 0 && coarse.Arcs > 0
	return isFinest && (e.Graph.Cost() < LargeGraph || e.Pays(uncoarsening.FirstGain, coarse))
}

// Restarts reports whether polishing starts afresh once it stops paying. That seldom gains, so only a graph whose time does not count gets it.
func (e Effort) Restarts() bool { return e.Graph.Cost() < LargeGraph }

// MayDivide reports whether the effort allows division. Negative weights rule it out, because
// the parts of two communities could then merge without knowing of the edges between them.
func (e Effort) MayDivide() bool { return e.divides && !e.Signed }

// Divides reports whether communities are searched on their own. Real clusters merge many arcs, so where the
// coarse levels together have more than the graph itself, the clusters were mostly noise. The higher the penalty
// of the largest community, the more there is to gain, and the less noise is reason enough.
func (e Effort) Divides(coarseArcs int, largestPenalty float64) bool {
	const weight = 16 // so that half as much is enough beside a community of a quarter of the graph
	return e.MayDivide() && float64(coarseArcs)*(1+float64(weight*largestPenalty)) > float64(e.Graph.Arcs)
}

// IteratesAfter reports whether Louvain ends with an iteration of Leiden's. Groups on the rim of a large community
// join its clusters while those are small, and would leave once they have to pay for its whole volume. The sign
// is that vertices follow each other out: their gain in uncoarsening falls more slowly than it usually does.
func (e Effort) IteratesAfter(uncoarsening Settling, largestPenalty float64) bool {
	const large, usualFall = 1.0 / 5, 6
	isSlow := uncoarsening.LaterGain > max(payoff, uncoarsening.FirstGain/usualFall)
	return e.polishing > 0 && !e.Leiden && isSlow && largestPenalty > large*large
}

// IteratesAgain reports whether Leiden, left to itself, makes another iteration
// after so many, of which the last had the given gain.
func IteratesAgain(done int, gain float64) bool {
	const mostIterations = 4
	return done == 0 || gain >= 2*payoff && done < mostIterations
}

// IsPoorStart reports whether the user's start can be improved by so much that it told little about the
// graph. Its errors are then more than moves can mend, and a search from singletons may do better.
func (e Effort) IsPoorStart(gain float64) bool { return e.divides && gain > cycleSweeps*payoff }

// IsSureGain reports whether a cycle from a start gained so many mean edges that moves
// made at the same moment cannot have cancelled it. Otherwise the two are compared.
func IsSureGain(edges float64) bool {
	const mayCancel = 64
	return edges == 0 || edges > mayCancel
}

// WholeShare is the share of a vertex that has all its weight in its community.
const WholeShare = 1 << 6

// LoosestShare returns the share below which a warm start looks for new groups, given the cost of the vertices of each
// share. They make up a 32nd of the level, which is more than a change of 1% of the edges touches.
func (e Effort) LoosestShare(costs [WholeShare + 1]int) (share uint8) {
	for cost := costs[0]; share < WholeShare && cost <= 2*e.Graph.Cost()/WholeShare; cost += costs[share] {
		share++
	}
	return share
}

// SeeksNewGroups reports whether a warm start does.
func (e Effort) SeeksNewGroups() bool { return e.divides && !e.Layered && !e.Graph.IsSmall() }

// MayBeNewGroups reports whether groups are worth a closer look, given an estimate of what they gain.
func MayBeNewGroups(gain float64) bool { return gain >= payoff/2 }
