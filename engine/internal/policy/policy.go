// Package policy holds every rule and constant of the engine that can change a
// result. Plain data goes in and a decision comes out. Constants that only change
// speed stay beside the code that they tune.
package policy

// Size is the size of a level.
type Size struct{ Vertices, Arcs int }

// Cost is the work of a full sweep. All work is counted in vertices and arcs.
func (s Size) Cost() int { return s.Vertices + s.Arcs }

// RoundingNoise is a gain in quality that float64 cannot tell from none.
const RoundingNoise = 1e-15

// Sweep says which vertices a sweep visits, and how they choose.
type Sweep struct {
	// Factor multiplies the resolution.
	Factor float64
	// All has it visit every vertex, and not only the active ones.
	All bool
	// Wakes has a move make active the neighbours that it may unsettle.
	Wakes bool
	// Screens has it first rule out the vertices that are sure to stay, which pays where most are.
	Screens bool
	// Stranded has it visit only vertices that have no edge into their own community.
	Stranded bool
	// SkipBelow is the degree below which a vertex is passed over once another has joined it. That
	// suits only a sweep from singletons, and so does GrowBelow.
	SkipBelow int
	// GrowBelow is the degree below which a vertex favours larger clusters: see [Favoured].
	GrowBelow int
}

// Effect is what some visits did and cost.
type Effect struct {
	Gain   float64 // in quality
	Visits int
	Work   int // the cost of the vertices visited
	Moves  int
	// Woken is the cost of the vertices that are active afterwards, if the sweep wakes any.
	Woken int
}

// Plus returns the effect of two sets of visits together.
func (e Effect) Plus(other Effect) Effect {
	return Effect{e.Gain + other.Gain, e.Visits + other.Visits, e.Work + other.Work, e.Moves + other.Moves, e.Woken + other.Woken}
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
