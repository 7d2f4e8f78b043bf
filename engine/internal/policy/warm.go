package policy

// How a warm start looks for new groups.

// WholeShare is the share of a vertex that has all its weight in its community.
const WholeShare = 1 << 6

// LoosestShare returns the share below which vertices are searched on their own, given the cost of those
// of each share. They make up a 32nd of the level, which is more than a change of 1% of the edges touches.
func LoosestShare(costs [WholeShare + 1]int, level Size) (share uint8) {
	for cost := costs[0]; share < WholeShare && cost <= level.Cost()/smallPart; cost += costs[share] {
		share++
	}
	return share
}

// MayBeNewGroups reports whether groups are worth a closer look, given an estimate of what they gain.
func MayBeNewGroups(gain float64) bool { return gain >= payoffDown/2 }
