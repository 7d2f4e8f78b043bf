package policy

// How readily the way up merges, and how merges that came too early are undone.

import "github.com/plouvain/plouvain/internal/ablation"

const (
	// firstCaution multiplies the resolution in the first sweep of the first level.
	firstCaution = 8
	// leastSparsity is how many times likelier than chance a typical edge must be, for caution to apply.
	leastSparsity = 16 * firstCaution
	// SecondSearchCaution multiplies the resolution throughout a second search: see [Policy.SearchesAgain].
	SecondSearchCaution = 3
	// smallPart is the fraction of a graph, 1 in so many, that may be searched on its own in vain.
	smallPart = 32
	// MostDivided is how many of the largest communities may be divided. Under modularity,
	// dividing all smaller ones could gain only about 1/MostDivided.
	MostDivided = 1 << 9
	// DivisionSamples is the number of vertices whose arcs a [CommunitySample] counts.
	DivisionSamples = 4 * MostDivided
)

// ResolutionFactor multiplies the resolution in a level's first sweep from singletons, given
// what the pass has gained so far. The way down always has the true resolution.
//
// The first level is cautious, because what it joins stays together until the very end.
// Later levels get a discount while the communities are weak: those gain most from the
// way down when they are few. It is less than what has been gained, so it can never make
// one community of everything look better than the communities in hand.
func (p Policy) ResolutionFactor(depth int, gained float64, highResolution bool) float64 {
	const discount = 0.75
	switch {
	case highResolution || !p.isThorough():
		return 1
	case depth == 0 && p.isCautious():
		return firstCaution
	case depth > 0 && gained < strong && p.uses(ablation.Discount):
		return 1 - float64(discount*gained)
	}
	return 1
}

// NextResolutionFactor returns the factor for the sweep after one that had the given factor.
// Caution halves, so that the clearest communities form first and the others follow.
func NextResolutionFactor(factor float64) float64 { return min(factor, max(factor/2, 1)) }

// isCautious is false where the typical edge joins two vertices of so many edges that caution would leave
// few pairs worth merging: in a dense graph, or one with a large dense core. The second level would be as large as the first.
func (p Policy) isCautious() bool {
	return p.MayBeCautious() && float64(p.Graph.Arcs) >= leastSparsity*p.EndDegrees
}

// MayBeCautious reports whether caution depends on [Policy.EndDegrees], which must then be measured.
func (p Policy) MayBeCautious() bool {
	return p.isThorough() && p.Graph.Arcs > 0 && !p.Graph.IsDense() && p.uses(ablation.Caution)
}

// IsDense reports whether a graph is too dense for caution even if its degrees are equal.
func (s Size) IsDense() bool { return float64(s.Arcs) < leastSparsity*s.meanDegree()*s.meanDegree() }

// IsLastLevel reports whether the way up ends at a coarse level, whose vertices have formed so many clusters
// and gained so much of what the pass has. Top levels can be dense and shrink no further. Each would
// take as much time and memory again, for a few merges.
func (p Policy) IsLastLevel(level Size, clusters int, gain, gained float64) bool {
	return p.savesTime() && !p.Sequential && p.uses(ablation.LastLevel) &&
		3*clusters > 2*level.Vertices && !p.pays(Effect{Gain: gain, Work: level.Cost()}, payoffDown*gained)
}

// RefinesAgain reports whether a coarse level gets a pass of Leiden's once the way down has
// reached it. What the way down has gained shows how many clusters were wrong. Refinement gains
// about half as much again, for the work of four sweeps. It is done where that pays and the
// next finer level would not; but not where contraction hardly raises the degree, as on a mesh, whose
// clusters are all about as good as any others. The vertices of the top level, which may be
// many islands, do not count towards the degree.
func (p Policy) RefinesAgain(finer, level, coarser, top Size, gainedDown float64) bool {
	const largestShare, leastDegreeGrowth = 0.2, 1.5
	pays := func(s Size) bool {
		return float64(s.Cost()) <= largestShare*float64(p.Graph.Cost()) && p.pays(Effect{Gain: gainedDown / 2, Work: 4 * s.Cost()}, payoffDown)
	}
	degree := func(s Size) float64 { return Size{s.Vertices - top.Vertices, s.Arcs}.meanDegree() }
	isMesh := degree(coarser) < leastDegreeGrowth*degree(level)
	return p.isThorough() && p.uses(ablation.CoarseRefinement) && pays(level) && !pays(finer) && !isMesh
}

// DividesOn reports whether more communities are searched on their own, after so much
// work has gone into those that stayed whole. The largest come first, and are the likeliest
// to be several. A small graph has its restarts instead.
func (p Policy) DividesOn(wasted int) bool {
	return p.isThorough() && p.uses(ablation.Division) && !p.Graph.IsSmall() && wasted < p.Graph.Cost()/smallPart
}

// CommunitySample is what samples show of a community.
type CommunitySample struct {
	// Merged counts the inner arcs that lie within a cluster of the first level, or follow another
	// of their row to the same one. Kept counts its other inner arcs.
	Merged, Kept int
	// Ends is how many of [LayoutSamples] arcs of the whole graph lead into it.
	Ends int
}

// Add adds another sample of the same community.
func (s *CommunitySample) Add(more CommunitySample) {
	*s = CommunitySample{s.Merged + more.Merged, s.Kept + more.Kept, s.Ends + more.Ends}
}

// MayBeSeveral reports whether a community is worth searching on its own. Clusters of noise merge few
// arcs: in the fused groups that were measured, a sixth as many as they keep or fewer. Clusters that merge
// many are real, and so the levels above joined them for good reasons. A giant is searched in any case: on the first
// level a dense core can fuse, or swallow the groups around it, and what that costs grows with the square of its share.
func (p Policy) MayBeSeveral(s CommunitySample) bool {
	const beyondChance, giantShare = 16, 0.4
	return s.Kept > 3*s.Merged+beyondChance || float64(s.Ends) > giantShare*LayoutSamples || p.Graph.IsDense()
}

// Dwarfs reports whether a neighbour has so many more edges than a vertex that caution keeps it
// apart in any case. An arc to it says nothing about noise.
func Dwarfs(neighbourDegree, degree int) bool { return neighbourDegree/firstCaution > degree }

// MergesAgain reports whether dividing gained enough to repay another pass over the whole graph.
func MergesAgain(gain float64) bool { return gain >= payoffDown }

// DivisionCost returns the cost of taking out some rows, whose search reads every label of the level.
func DivisionCost(rows, labels int) int { return rows + labels/8 }

// DivisionPays reports whether a division gained enough, for its cost, to be kept.
func (p Policy) DivisionPays(gain float64, cost int) bool {
	return gain > RoundingNoise && gain >= payoffDown*float64(cost)/float64(p.Graph.Cost())
}

// SearchesAgain reports whether the whole graph is searched again with caution. That is when
// single vertices went on gaining for many sweeps at the very end, as they do where the way up
// merged little but noise, and yet dividing single communities gained next to nothing.
func (p Policy) SearchesAgain(gained, gainedSlowly, gainedDividing float64) bool {
	const slowShare = 0.03
	return p.DividesOn(0) && p.uses(ablation.SecondSearch) && gainedSlowly > slowShare*gained && gainedDividing < slowShare*gained
}

// IsSureGain reports whether a pass from a start gained so many mean edges that moves
// made at the same moment cannot have cancelled it. Otherwise the two are compared.
func IsSureGain(edges float64) bool { return edges == 0 || edges > 64 }
