package policy

// In a level's first sweep from singletons, a vertex of few edges has almost nothing
// to choose by. Two rules make its choice a cheap one.

import (
	"math"

	"github.com/plouvain/plouvain/internal/ablation"
)

const fewEdges = 32

// Growth lets a vertex join three others of its own volume: see [FirstSweep].
const Growth = 3

// FirstSweep holds those rules for one level. The zero value has neither.
type FirstSweep struct {
	// SkipBelow is the degree below which a vertex is passed over once another has joined
	// it. It has little to gain yet, and by leaving would strand the other.
	SkipBelow int
	// A vertex of a degree below GrowBelow takes the larger of two communities that are as
	// good as tied, up to Growth times its own volume. They are as good as tied where the
	// penalty is at most the Negligible share of the reward.
	GrowBelow  int
	Negligible float64
}

// firstSweep returns the rules for a level. By the gain alone a level falls into pairs, and
// only halves. A mesh may as well fall into fours, and so may a community that is being divided,
// whose pairs would be chance and leave nearly all edges. Elsewhere even sizes matter more, except to the fast effort.
func (p Policy) firstSweep(layout Layout) (f FirstSweep) {
	if p.uses(ablation.SkipJoined) {
		f.SkipBelow = fewEdges
	}
	switch {
	case !p.uses(ablation.Growth):
	case p.Fast || p.Dividing && p.savesTime() && !p.Colour: // against frozen volumes the clusters would grow far larger
		f.GrowBelow, f.Negligible = math.MaxInt, 0.02
	case layout.Chained || !layout.Scattered:
		f.GrowBelow, f.Negligible = fewEdges, 1e-3
	}
	return f
}
