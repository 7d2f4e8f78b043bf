package policy

// The rules of a search across ranks. None may depend on the number of ranks.

// OneRankCost returns the cost up to which a level is left to one rank. The others wait for
// it, so that is a small share of a large graph, and never more than some gigabytes. A graph
// of under a million edges and vertices is left to it whole.
func (p Policy) OneRankCost() int {
	const million, share, least, most = 1e6, 256, LargeGraph / 4, 1 << 26
	if p.Graph.Arcs < 2*million && p.Graph.Vertices < million {
		return p.Graph.Cost()
	}
	return min(max(p.Graph.Cost()/share, least), most)
}

// MostSteps is the most steps of a sweep across ranks.
const MostSteps = 32

// StepsAcrossRanks returns the steps of a sweep, given the cost of the vertices that the last one moved.
// Each step takes some rounds. Vertices of one step overlook each other's moves, which matters little
// while few move, and much where a few can overfill a community.
func StepsAcrossRanks(moved int, level Size, highResolution bool) int {
	const usual, fewMove = 8, 32
	switch {
	case highResolution:
		return MostSteps
	case moved < level.Cost()/fewMove:
		return usual / 2
	}
	return usual
}

// WithRounds returns the effect of a sweep across ranks with its rounds counted as work, so
// that sweeps of a few vertices end sooner than they would in one process.
func (p Policy) WithRounds(done Effect) Effect {
	const share = 32
	done.Work += p.Graph.Cost() / share
	return done
}

// RefinesAcrossRanks is [Policy.RefinesAgain] for a way down that has not counted the levels of the
// one rank. Those are taken to have gained as much again.
func (p Policy) RefinesAcrossRanks(finer, level, coarser Size, gainedDown float64) bool {
	return p.RefinesAgain(finer, level, coarser, Size{}, 2*gainedDown)
}

// MayBeSeveralAcrossRanks is [Policy.MayBeSeveral], and true of the largest community. Where loose groups have
// fused with a tight one, the sample shows only the tight one. One process leaves that chance to save time.
func (p Policy) MayBeSeveralAcrossRanks(s CommunitySample, isLargest bool) bool {
	return isLargest || p.MayBeSeveral(s)
}

// Shrinks reports whether the parts of a level's communities are few enough to be the next level.
func Shrinks(level, next Size) bool { return next.Vertices < level.Vertices-level.Vertices/8 }
