package policy

// The best effort.

import (
	"math"
	"time"
)

const (
	// TimeLimit is how long the best effort runs unless it is told.
	TimeLimit = 10 * time.Second
	// Patience is the number of children without a better one after which a member
	// other than the best makes way for a fresh one.
	Patience = 20
	// AnnealingSweeps is the length of one cooling.
	AnnealingSweeps = 32
	// LeastShrinking is how many times fewer than the vertices the clusters of a pass must be to become blocks.
	LeastShrinking = 32
)

// MateRanks lists, as equally likely, how far behind its parent a mate ranks. At 0 the mate is a
// mutant of the parent. A fresh member that met the best at once would only turn into a copy of it.
var MateRanks = [...]int{0, 0, 0, 0, -1, 1, 2, 3}

// Heat returns the heat of a sweep of annealing, given a lot from 0 to 1 for the whole cooling. The coolest
// start only shifts vertices that are nearly tied, and the hottest melts whole communities.
func Heat(lot float64, sweep int) float64 {
	const coolestStart, hottestStart, fall = 0.15, 5, 40
	return coolestStart * math.Pow(hottestStart/coolestStart, lot) / math.Pow(fall, float64(sweep)/(AnnealingSweeps-1))
}

// Searches returns how many searches of a graph run side by side. A small graph has many, in a
// multiple of the workers. A large one has few, so that it still sees many rounds.
func Searches(graph Size, workers int) int {
	const roundBudget, leastSearches, mostSearches = 1 << 22, 2, 16
	searches := min(roundBudget/max(graph.Cost(), 1), mostSearches)
	if searches < leastSearches {
		return leastSearches
	}
	return (searches + workers - 1) / workers * workers
}

// Members returns the size of the population in a round. A small one improves sooner, and a large
// one gets further, so it grows.
func Members(blocks Size, workers, round int) int {
	const roundsPerStep, mostSteps = 8, 4
	return Searches(blocks, workers) * min(1+round/roundsPerStep, mostSteps)
}

// Children returns how many children each member has in a round. Together they cost about as much
// as the mutants of the whole graph.
func Children(whole, blocks Size, mutants, members int) int {
	const mostChildren = 16
	return min(whole.Cost()/blocks.Cost()*mutants/members+1, mostChildren)
}

// CrossesAgain reports whether a crossing has shrunk its graph enough for another to follow on the blocks.
func CrossesAgain(whole, blocks Size) bool { return 2*blocks.Cost() < whole.Cost() }
