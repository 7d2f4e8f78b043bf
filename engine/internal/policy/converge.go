package policy

// When to stop moving. Sweeps end when their gain per edge visited falls below a
// payoff, which depends on what else could be done with the time.

const (
	// MostSweeps ends a level on which stale volumes or rounding make moves undo
	// each other for ever.
	MostSweeps           = 64
	mostSequentialSweeps = 1 << 14
	// A payoff is the gain asked of as much work as a full sweep of the first level.
	// The way up may stop early, as the next level does the rest more cheaply.
	payoffUp   = 0.01
	payoffDown = 0.002
	// payoffSampled leaves room for the error of a sample.
	payoffSampled = payoffDown / 4
	// floodShare is the share of a level that, once moved, wakes nearly all of it.
	// Visiting every loose vertex is then cheaper than waking.
	floodShare = 0.3
	// leastSample is the work from which a sample speaks for its sweep.
	leastSample = 1 << 12
)

// Sweep says which vertices a sweep visits, and how.
type Sweep struct {
	// All has it visit every vertex, and not only the active ones.
	All bool
	// Wakes has a move make active the neighbours that it may unsettle.
	Wakes bool
	// First marks the first sweep from singletons: see [SkipsJoined] and [GrowthLimit].
	First bool
}

// Effect is what some visits did and cost.
type Effect struct {
	Gain        float64 // in quality
	Work, Moved int     // the cost of the vertices visited, and of those that moved
}

// Plus returns the effect of two sets of visits together.
func (e Effect) Plus(other Effect) Effect {
	return Effect{e.Gain + other.Gain, e.Work + other.Work, e.Moved + other.Moved}
}

// SweepUp returns a level's first sweep on the way up.
func (p Policy) SweepUp(fromSingletons bool) Sweep {
	return Sweep{All: true, First: fromSingletons && !p.Sequential, Wakes: !fromSingletons && !p.Sequential}
}

// SweepDown returns a level's first sweep on the way down. At a high resolution
// even a vertex without foreign neighbours may want to leave.
func SweepDown(highResolution bool) Sweep { return Sweep{All: highResolution, Wakes: true} }

// NextSweep returns the sweep after last on the way up: the loose vertices while
// many still move, and from then on those whose neighbour has.
func (p Policy) NextSweep(last Sweep, done Effect, level Size, highResolution bool) Sweep {
	if p.Sequential {
		return last
	}
	return Sweep{
		All:   highResolution && !last.Wakes,
		Wakes: last.Wakes || float64(done.Moved) < floodShare*float64(level.Cost()),
	}
}

// PayoffUp asks more of a sweep the more the pass has gained. Strong communities
// contract to a much smaller graph, and the way down finds any vertex left on the
// wrong side. Weak ones may need many sweeps to form at all.
func (p Policy) PayoffUp(gained float64, firstLevel bool) float64 {
	const (
		strong        = 0.3 // the usual mark of a real community structure
		whenStrong    = 0.25
		withoutReturn = 0.075 // where no way down follows
	)
	switch {
	case !p.savesTime():
		return payoffUp
	case gained >= strong && p.Fast:
		return withoutReturn
	case gained >= strong:
		return whenStrong
	case p.Fast && !firstLevel:
		return payoffDown // these sweeps stand in for the way down
	}
	return payoffUp
}

// PayoffDown returns the payoffs of a whole sweep on the way down, and of its sample.
func PayoffDown() (whole, sample float64) { return payoffDown, payoffSampled }

// SamplesDown reports whether a sweep on the way down starts with a sample.
func (p Policy) SamplesDown() bool { return p.savesTime() }

// EndsWithSample reports whether a sample shows that the rest of its sweep would not pay.
func (p Policy) EndsWithSample(sample Effect, payoff float64) bool {
	return sample.Work >= leastSample && !p.pays(sample, payoff)
}

// pays reports whether some visits gained payoff for each full sweep of the first
// level that their work amounts to. A small level or active set thus goes on longer.
func (p Policy) pays(done Effect, payoff float64) bool {
	return done.Gain >= payoff*float64(done.Work)/float64(max(p.Graph.Cost(), LargeGraph))
}

// IsLastSweep reports whether moving on a level ends with the sweep that had this effect.
func (p Policy) IsLastSweep(done Effect, sweeps int, payoff float64, level Size) bool {
	switch {
	case done.Moved == 0 || done.Gain < RoundingNoise:
		return true
	case p.Sequential:
		return done.Gain < p.Threshold || sweeps >= mostSequentialSweeps
	case p.Threshold > 0:
		return done.Gain < p.Threshold || sweeps >= 4*MostSweeps
	default:
		done.Work += level.Vertices / 16 // the search for active vertices
		return !p.pays(done, payoff) || sweeps >= MostSweeps
	}
}

// IsLastLevel reports whether a coarse level of Louvain gained too little, for its size
// and for what the pass has gained, to be worth contracting. The top levels of a large
// graph can be dense and shrink no further, while they merge a few communities each.
func (p Policy) IsLastLevel(level Size, gain, gained float64) bool {
	if !p.savesTime() || p.Sequential || p.Threshold > 0 {
		return false
	}
	return gain > 0 && gain < payoffDown*gained*float64(level.Cost())/float64(p.Graph.Cost())
}

// IsLooseAfterVisit reports whether a vertex is worth another visit: when its score in
// its community is below half the reward of all its edges.
func IsLooseAfterVisit(score, allEdges float64) bool { return 2*score < allEdges }

// IsLooseInCluster reports whether a vertex is worth a visit on the way down: when over
// two fifths of its weight leads out of its cluster.
func IsLooseInCluster(inside, outside int64) bool { return 3*outside > 2*inside }
