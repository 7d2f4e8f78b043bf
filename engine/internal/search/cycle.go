// Package search is the driver of Louvain (Blondel, Guillaume, Lambiotte and Lefebvre 2008) and Leiden (Traag,
// Waltman and van Eck 2019), in one process or across ranks. Its two steps are [Search.Cycle] and [Search.Improve].
package search

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/usage"
)

// Search is what all the cycles of a run share.
type Search struct {
	Effort    policy.Effort
	Objective level.Objective
	Work      *level.Workspace
	// Report, if not nil, is called before each sweep with its level and its number, which count from 1.
	Report func(level, sweep, vertices int)
	Times  Times
	Usage  usage.ByPhase

	phase usage.Phase // the one in hand
}

// Start is what a cycle does with the labels that it is given.
type Start int

// The starts.
const (
	Singletons Start = iota // it ignores them
	Given                   // it moves the vertices from there
	Settled                 // their vertices have just moved, so it begins by contracting
)

// Pass says what kind of cycle to make.
type Pass struct {
	Start Start
	// Factor multiplies the resolution throughout.
	Factor float64
	// Caution bounds the further factor at which vertices form their clusters: see [policy.CautionOn].
	Caution float64
	// Refine makes the cycle Leiden's: it contracts connected parts of the communities, and starts each part in its
	// community. So the next level can move a whole part to another side.
	Refine bool
	// First marks the first cycle of a search from singletons, which discounts its coarse levels and polishes one.
	First bool
	// Keep, if not nil, is where the clusters of the levels are kept.
	Keep *arena.Arena
}

// Outcome is what a cycle did.
type Outcome struct {
	Gain       float64 // as its sweeps counted it
	Levels     []level.Record
	CoarseArcs int // of all the levels that it built
	// LargestPenalty is what the largest community pays for its size, in a first cycle. Dividing it can gain no more.
	LargestPenalty float64
	// Uncoarsening is what that gained on the first level.
	Uncoarsening policy.Settling
}

// Cycle moves the vertices of a level, contracts it, makes a cycle on the coarse level, projects its communities,
// and moves the vertices again (Rotta and Noack 2011). It leaves the communities in labels. They may be in pieces.
func (s *Search) Cycle(l Level, labels Labels, pass Pass) Outcome {
	return (&stage{Search: s, level: l, labels: labels, pass: pass}).cycle()
}

func (st *stage) cycle() Outcome {
	defer st.Work.Memory.Release(st.Work.Memory.Mark())
	if levels := st.delegate(); levels != nil {
		return Outcome{Levels: levels, LargestPenalty: st.largestPenalty()}
	}
	clusters, merged := st.labels, st.coarsen()
	if st.pass.Refine {
		clusters, merged = st.refine()
	}
	if !merged || st.isLast {
		return st.outcome(Outcome{LargestPenalty: st.largestPenalty()})
	}
	coarse, upper := st.contract(clusters)
	above := upper.cycle()
	if st.pass.First && st.Effort.Polishes(st.level.Size(), coarse.Size(), above.Uncoarsening) {
		above.Gain += st.polish(coarse, upper.labels)
	}
	above.Uncoarsening = st.uncoarsen(coarse, upper.labels)
	above.CoarseArcs += coarse.Size().Arcs
	return st.outcome(above)
}
