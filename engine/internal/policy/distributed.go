package policy

// The rules of a search across ranks. None may depend on the number of ranks.

// OneRankCost returns the cost up to which a level is searched by one rank alone. That is
// a small share of a large graph, and never more than some gigabytes.
func (p Policy) OneRankCost() int {
	const share, most = 256, 1 << 26
	return min(max(p.Graph.Cost()/share, LargeGraph), most)
}

const (
	// Steps is the number of steps in a sweep across ranks.
	Steps = 8
	// MostSteps is the most that a sweep may have.
	MostSteps = 32
)
