package policy

// When to stop moving. Sweeps end when their gain per edge visited falls below a
// payoff, which depends on what else could be done with the time.

import "github.com/plouvain/plouvain/internal/ablation"

const (
	// MostSweeps ends a level on which stale volumes or rounding make moves undo
	// each other for ever.
	MostSweeps           = 64
	mostSequentialSweeps = 1 << 14
	// A payoff is the gain asked of as much work as a full sweep of the first level.
	// The way up may stop early, as the next level does the rest more cheaply.
	payoffUp   = 0.005
	payoffDown = 0.003
	payoffFast = 0.02 // both ways
	// strong is the usual mark of a real community structure.
	strong = 0.3
)

// Sweep says which vertices a sweep visits, and how.
type Sweep struct {
	// All has it visit every vertex, and not only the active ones.
	All bool
	// Wakes has a move make active the neighbours that it may unsettle.
	Wakes bool
	// Stranded has only those vertices move that have no edge into their own community.
	Stranded bool
	// SamplePayoff, if positive, has it start with a sample, and go on only where that pays so much.
	SamplePayoff float64
	First        FirstSweep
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

// FirstSweepUp returns a level's first sweep. It has no sample, which must not stand for
// vertices that have never been visited.
func (p Policy) FirstSweepUp(fromSingletons bool, layout Layout) Sweep {
	switch {
	case p.Sequential:
		return Sweep{All: true}
	case fromSingletons:
		return Sweep{All: true, First: p.firstSweep(layout)}
	}
	return Sweep{All: true, Wakes: true}
}

// NextSweepUp returns the sweep after last: the loose vertices while many still move, and from
// then on those whose neighbour has. At a high resolution even a firm vertex may want to leave.
func (p Policy) NextSweepUp(last Sweep, done Effect, level Size, highResolution bool, payoff float64) Sweep {
	if p.Sequential {
		return last
	}
	return Sweep{
		All:          highResolution && !last.Wakes || !p.uses(ablation.Pruning),
		Wakes:        last.Wakes || !p.Floods(done.Moved, level),
		SamplePayoff: p.samplePayoff(level, payoff),
	}
}

// Floods reports whether moves of this cost would wake nearly all of a level, as they have two arcs
// for each vertex. Visiting every loose vertex is then cheaper than waking.
func (p Policy) Floods(moved int, level Size) bool {
	return moved >= 2*level.Vertices && p.uses(ablation.Flood)
}

// SweepDown returns a sweep on the way down. The first visits the loose vertices, or all
// where even one without foreign neighbours may want to leave.
func (p Policy) SweepDown(level Size, all bool) Sweep {
	const sampleError = 4
	sweep := Sweep{All: all || !p.uses(ablation.Pruning), Wakes: true}
	if p.savesTime() {
		sweep.SamplePayoff = p.samplePayoff(level, p.PayoffDown()/sampleError)
	}
	return sweep
}

func (p Policy) samplePayoff(level Size, payoff float64) float64 {
	if level.IsSmall() || p.Threshold > 0 || !p.uses(ablation.Sampling) {
		return 0
	}
	return payoff
}

// SweepsRest reports whether the sample of a sweep speaks for going on everywhere. So
// does one too small to speak at all.
func (p Policy) SweepsRest(sample Effect, payoff float64) bool {
	const leastSample = 1 << 12
	return sample.Work < leastSample || p.pays(sample, payoff)
}

// SweepsRestOfTask reports whether a task goes on although the whole sample did not pay,
// because its own pays far more than chance explains: the parts of a graph may differ.
func (p Policy) SweepsRestOfTask(sample Effect, payoff float64) bool {
	return p.pays(sample, Slices*payoff)
}

// PayoffUp asks more of a sweep once the pass has found strong communities. They contract
// to a much smaller graph, and the way down finds any vertex left on the wrong side. Weak
// ones may need many sweeps to form at all.
func (p Policy) PayoffUp(gained float64) float64 {
	const payoffWhenStrong = 0.25
	if p.savesTime() && gained >= strong && p.uses(ablation.EarlyContraction) {
		return payoffWhenStrong
	}
	return max(payoffUp, p.PayoffDown())
}

// NextPayoffUp returns the payoff after so many sweeps of a level. If the first did not find strong communities,
// the next few keep the payoff of weak ones: the rim of a graph can pass the mark before those of a dense
// core have formed. Many more would let the largest swallow their neighbours, which no later level undoes.
func (p Policy) NextPayoffUp(payoff float64, sweeps int, gained float64) float64 {
	const formingSweeps = 7
	if 1 < sweeps && sweeps < formingSweeps {
		return payoff
	}
	return p.PayoffUp(gained)
}

// PayoffDown returns the payoff on the way down.
func (p Policy) PayoffDown() float64 {
	if p.Fast {
		return payoffFast
	}
	return payoffDown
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

// IsLooseAfterVisit reports whether a vertex is worth another visit: when its score in
// its community is below half the reward of all its edges.
func IsLooseAfterVisit(score, allEdges float64) bool { return 2*score < allEdges }

// IsLooseInCluster reports whether a vertex is worth a visit on the way down: when over
// two fifths of its weight leads out of its cluster.
func IsLooseInCluster(inside, outside int64) bool { return 3*outside > 2*inside }
