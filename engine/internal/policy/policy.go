// Package policy holds every rule and constant of the engine that can change a
// result. Plain data goes in and a decision comes out. Constants that only change
// speed stay beside the code that they tune.
package policy

import "github.com/plouvain/plouvain/internal/ablation"

// Policy is what the rules know of a run.
type Policy struct {
	Sequential bool // the published algorithm
	Colour     bool // the repeatable schedule
	Fast, Best bool // the efforts other than the default
	// Dividing says that the pass searches single communities, and that its result is kept only if it is better.
	Dividing bool
	// Threshold, if positive, is the user's own rule for ending a level.
	Threshold float64
	// Graph is the size of the first level.
	Graph Size
	// EndDegrees is the product of the degrees at the ends of its median edge, or 0 if that is not known.
	EndDegrees float64
	// Ablation is what a study has changed.
	Ablation ablation.Choice
}

func (p Policy) uses(rule ablation.Rule) bool { return p.Ablation.Off != rule }

// isThorough reports whether the rules that trade time for quality apply.
func (p Policy) isThorough() bool { return !p.Fast && !p.Sequential }

// Size is the size of a level.
type Size struct{ Vertices, Arcs int }

// Cost is the work of a full sweep. All work is counted in vertices and arcs.
func (s Size) Cost() int { return s.Vertices + s.Arcs }

func (s Size) meanDegree() float64 { return float64(s.Arcs) / float64(max(s.Vertices, 1)) }

const (
	// smallLevel is the cost below which one worker finishes a sweep before others
	// could join it.
	smallLevel = 1 << 15
	// LargeGraph is the cost from which time counts. A smaller graph is allowed as
	// much work as one of this size, so it converges further.
	LargeGraph = 1 << 20
	// RoundingNoise is a gain in quality that float64 cannot tell from none.
	RoundingNoise = 1e-15
)

// IsSmall reports whether a level is left to one worker, whose moves are repeatable
// under any schedule.
func (s Size) IsSmall() bool { return s.Cost() < smallLevel }

// savesTime reports whether the rules that trade a little quality for time apply.
func (p Policy) savesTime() bool { return !p.Best && p.Graph.Cost() >= LargeGraph }

// MovesOnTheWayDown reports whether vertices move again after taking their cluster's community.
func (p Policy) MovesOnTheWayDown() bool { return !p.Sequential && p.uses(ablation.WayDown) }

// Starts returns how many runs from singletons the default effort takes the best of.
// On a small graph runs differ much, and several still take only milliseconds.
func (p Policy) Starts() int {
	const mostStarts, budget = 8, 1 << 17
	if p.Best || !p.isThorough() || !p.uses(ablation.Restarts) {
		return 1
	}
	return min(max(budget/p.Graph.Cost(), 1), mostStarts)
}

// IteratesAgain reports whether Leiden, left to itself, makes another iteration
// after so many, of which the last had the given gain.
func IteratesAgain(done int, gain float64) bool {
	const mostIterations = 4
	return gain >= payoffDown/2 && done < mostIterations
}

// IsLevel reports whether a partition of so many communities differs enough from the next
// coarser level to be one too. Vertices without an edge are not counted. The margins leave room
// for the repair of the level, which removes the clusters that most of their vertices have left.
func IsLevel(communities, coarser int, finest bool) bool {
	const mayVanish = 8
	if !finest {
		communities -= mayVanish
	}
	return 3*communities >= 4*coarser && communities > coarser
}

// MostAgreements bounds the rounds of a consensus. Two or three are usual.
const MostAgreements = 8

// KeepsEdge reports whether a consensus keeps an edge whose ends were together in
// so many of the runs.
func KeepsEdge(together, runs int) bool { return 2*together >= runs }
