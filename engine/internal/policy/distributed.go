package policy

// The rules of a search across ranks. None may depend on the number of ranks.

// OneRankCost returns the cost up to which a level is left to one rank. The others wait for
// it, so that is a small share of a large graph, and never more than some gigabytes. A graph
// of under a million edges and vertices is left to it whole.
func OneRankCost(graph Size) int {
	const million, share, most = 1e6, 256, 1 << 26
	if graph.Arcs < 2*million && graph.Vertices < million {
		return graph.Cost()
	}
	return min(max(graph.Cost()/share, LargeGraph/4), most)
}

// MostSteps is the most steps of a sweep across ranks.
const MostSteps = 2 * Colours

// StepsAcrossRanks returns the steps of a sweep. Each takes some rounds. Vertices of one step
// overlook each other's moves, which matters most where a few can overfill a community.
func StepsAcrossRanks(highResolution bool) int {
	if highResolution {
		return MostSteps
	}
	return Colours / 2
}

// WithRounds returns the effect of a sweep across ranks with its rounds counted as work, so
// that sweeps of a few vertices end sooner than they would in one process.
func WithRounds(done Effect, graph Size) Effect {
	done.Work += graph.Cost() / MostSteps
	done.Woken += graph.Cost() / MostSteps
	return done
}
