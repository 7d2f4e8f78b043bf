package policy

// The best effort.

import "time"

const (
	// TimeLimit is how long the best effort runs unless it is told.
	TimeLimit = 10 * time.Second
	// Patience is the number of rounds without a better child after which a member
	// other than the best makes way for a fresh one.
	Patience = 40

	// MatingShare is the chance that a parent is crossed with another member.
	MatingShare = 0.4
	// AnnealingShare is the chance that a mutant is made by annealing, and not by splitting.
	AnnealingShare = 0.5
	// RestartShare is the chance that a search within a crossing starts afresh, and does not anneal.
	RestartShare = 0.5

	// AnnealingSweeps is the length of one cooling, on each level.
	AnnealingSweeps = 24
	// Coolest is the heat, in mean edge weights, at which cooling ends: giving up a
	// whole edge has become very unlikely.
	Coolest = 0.05
	// Hopeless is how many temperatures behind a community is no longer drawn: a chance of one in 160,000.
	Hopeless = 12
)

// Span is a range from which a number is drawn so that its logarithm is uniform.
type Span struct{ Low, High float64 }

// The spans of the mutations.
var (
	StartingHeat   = Span{2 * Coolest, 0.6}
	DissolvedShare = Span{0.05, 0.8} // of the communities
	RebuildingAt   = Span{0.7, 2}    // times the resolution
)

// Population returns the number of members, and whether each child is bred by one
// worker and not by the team. A small graph has many members, and a large one few, so
// that it still sees many rounds. Only a search that the clock ends may depend on the workers.
func (p Policy) Population(workers int, byClock bool) (members int, byWorker bool) {
	const roundBudget, leastMembers, mostMembers = 1 << 22, 2, 16
	members = roundBudget / p.Graph.Cost()
	byWorker = members >= leastMembers
	members = min(max(members, leastMembers), mostMembers)
	if byWorker && byClock {
		members = (members + workers - 1) / workers * workers
	}
	return members, byWorker
}

// Crossings returns how often a crossing searches the contracted graph: as often as
// fits the cost of a few sweeps of the whole one.
func Crossings(whole, contracted Size) int {
	const mostCrossings = 8
	return min(whole.Cost()/(2*contracted.Cost()), mostCrossings)
}
