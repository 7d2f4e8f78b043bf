package policy

// How much work a search does. One rule ends every kind of work: it goes on while it gains enough for its cost.

import (
	"math"

	"github.com/plouvain/plouvain/internal/ablation"
)

const (
	// LargeGraph is the cost from which time counts. A smaller graph is allowed as
	// much work as one of this size, so it converges further.
	LargeGraph = 1 << 20
	// payoff is the gain that is asked of as much work as one sweep of the whole graph.
	payoff = 0.003
	// coarseningPayoff is the same while a level is coarsened. It is so high that few levels get a second sweep.
	coarseningPayoff = 4.0
	// cycleSweeps is about how many sweeps of a level cost as much as a cycle on it.
	cycleSweeps = 4
	// MostSweeps ends a level on which stale volumes or rounding make moves undo each other for ever.
	MostSweeps = 64
	// highResolution is explained at [IsHighResolution].
	highResolution = 8
)

// Request is what a run asks of the search.
type Request struct {
	Sequential bool // the published algorithm
	Fast, Best bool // the efforts other than the default
	Leiden     bool
	// Threshold, if positive, is the user's own rule for ending a level.
	Threshold float64
	// HighResolution says that the resolution keeps communities small: see [IsHighResolution].
	HighResolution bool
	// Layered says that the null model is a sum over layers, and Signed that some weights are negative.
	Layered, Signed bool
	Graph           Size          // of the first level
	Off             ablation.Rule // what a study has switched off
}

// Effort is a request in numbers.
type Effort struct {
	Request
	// Caution bounds the factor of the resolution at which the first level forms its clusters.
	Caution float64
	// Uncoarsens says that vertices move again after taking their cluster's community.
	Uncoarsens bool

	price, coarseningPrice float64 // the gain that is asked of a unit of work
	discount               float64
	skipBelow              int // see [Sweep]
	meshBelow              int // see meshDegree
	polishing              int // the cost of all the cycles that improve one small level
	divides                bool
}

// NewEffort turns a request into numbers.
func NewEffort(r Request) Effort {
	sweep := max(r.Graph.Cost(), LargeGraph)
	e := Effort{
		Request: r, Caution: firstCaution, Uncoarsens: true,
		price: payoff / float64(sweep), coarseningPrice: coarseningPayoff / float64(sweep),
		discount: discount, skipBelow: ShortRow, meshBelow: meshDegree, polishing: sweep / polishingShare, divides: true,
	}
	switch {
	case r.Sequential:
		return Effort{Request: r, Caution: 1}
	case r.Fast:
		e.price, e.Caution, e.meshBelow = 2*e.price, 2, math.MaxInt32
		e.polishing, e.divides = 0, false
	case r.Best:
		e.coarseningPrice = e.price
	}
	if r.HighResolution { // the communities are no larger than clusters, so coarse levels cannot mend them
		e.coarseningPrice, e.Caution, e.discount, e.meshBelow = e.price, 1, 0, 0
	}
	if r.Graph.IsSmall() { // singletons score so far below 0 there that the gain overstates the quality
		e.discount = 0
	}
	e.switchOff(r.Off)
	return e
}

func (e *Effort) switchOff(rule ablation.Rule) {
	switch rule {
	case ablation.Uncoarsening:
		e.Uncoarsens = false
	case ablation.EarlyContraction:
		e.coarseningPrice = e.price
	case ablation.Caution:
		e.Caution = 1
	case ablation.Discount:
		e.discount = 0
	case ablation.SkipJoined:
		e.skipBelow = 0
	case ablation.Growth:
		e.meshBelow = 0
	case ablation.Division:
		e.divides = false
	case ablation.Polishing:
		e.polishing = 0
	}
}

// Pays reports whether a gain repays the work of a sweep over a level.
func (e Effort) Pays(gain float64, level Size) bool { return repays(gain, level.Cost(), e.price) }

// PaysCycle reports whether a gain repays the work of a cycle on a level.
func (e Effort) PaysCycle(gain float64, level Size) bool { return e.Pays(gain/cycleSweeps, level) }

func repays(gain float64, work int, price float64) bool {
	return gain > RoundingNoise && gain >= price*float64(work)
}

// LaterSweep returns a sweep of all vertices, or of the active ones.
func (e Effort) LaterSweep(factor float64, all bool) Sweep {
	return Sweep{Factor: factor, All: all || e.Sequential, Wakes: !e.Sequential}
}

// SettlingSweep is [Effort.LaterSweep] among communities that have formed, so that most vertices stay.
func (e Effort) SettlingSweep(factor float64, all bool) Sweep {
	plan := e.LaterSweep(factor, all)
	plan.Screens = !e.Sequential
	return plan
}

// Settling is what some such sweeps have done so far.
type Settling struct {
	Sweeps int
	Last   Effect
	// FirstGain is that of the first sweep, and LaterGain that of all others.
	FirstGain, LaterGain float64
	fall                 float64 // the factor by which the gain is expected to fall from the last sweep to the next
}

// After adds a sweep. The gain is taken to fall by the same factor again, up to a bound.
func (s Settling) After(done Effect) Settling {
	const steepestFall = 4
	if s.Sweeps == 0 {
		return Settling{1, done, done.Gain, 0, steepestFall}
	}
	return Settling{s.Sweeps + 1, done, s.FirstGain, s.LaterGain + done.Gain, min(max(s.Last.Gain/done.Gain, 1), steepestFall)}
}

// MovesOn reports whether another sweep follows. It will cost what the last has woken, and a pass over the set of active vertices.
func (e Effort) MovesOn(s Settling, level Size) bool {
	const verticesPerWord = 64
	if e.Sequential || e.Threshold > 0 {
		return e.isAboveThreshold(s.Last, s.Sweeps)
	}
	return repays(s.Last.Gain/s.fall, s.Last.Woken+level.Vertices/verticesPerWord, e.price) && s.Sweeps < MostSweeps
}

func (e Effort) isAboveThreshold(done Effect, sweeps int) bool {
	return done.Gain >= max(e.Threshold, RoundingNoise) && sweeps < MostSweeps*MostSweeps
}

// UncoarsensAll reports whether uncoarsening visits every vertex, because even one deep inside its cluster may want to leave.
func (e Effort) UncoarsensAll() bool { return e.HighResolution || e.Signed }

// IsLooseInCluster reports whether a vertex is worth a visit in uncoarsening: when over
// two fifths of its weight leads out of its cluster.
func IsLooseInCluster(inside, all int64) bool { return 5*inside < 3*all }

// IsHighResolution reports whether a resolution, on modularity's scale, keeps communities so small that
// a few moves against stale volumes can overfill one, and that even a vertex inside one may want to leave.
func IsHighResolution(resolution float64) bool { return resolution >= highResolution }
