package tally

import (
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/simd"
	"github.com/plouvain/plouvain/internal/unchecked"
)

// The edge loops are compiled once for each combination of their type parameters, so that they test none of them.
// Each is an array type whose length, which the compiler knows, says what it stands for.
type (
	no   = [0]byte
	yes  = [1]byte
	flag interface{ no | yes }

	ones    = [0]byte
	counts  = [1]byte
	reals   = [2]byte
	weights interface{ ones | counts | reals }
)

// loops is the edge loops for one kind of level and schedule.
type loops struct {
	gatherShort, gatherLong func(t *Table, g *level.Graph, lo, hi int64, labels []uint32, own uint32) (inside, all int64)
	gatherRows              func(t *Table, g *level.Graph, members, clusters []uint32, loose []uint8) int
	visit                   [2]func(t *Table, vertices []uint32) int // outside a refinement, and in one
}

var allLoops = [...][2]loops{
	{loopsOf[ones, no](), loopsOf[ones, yes]()},
	{loopsOf[counts, no](), loopsOf[counts, yes]()},
	{loopsOf[reals, no](), loopsOf[reals, yes]()},
}

func loopsOf[Weights weights, Overlaid flag]() loops {
	return loops{
		gather[Weights, Overlaid], gather[Weights, no], gatherRows[Weights],
		[...]func(*Table, []uint32) int{visit[Weights, Overlaid, no], visit[Weights, Overlaid, yes]},
	}
}

func loopsFor(g *level.Graph, overlaid bool) loops {
	l := allLoops[level.OneIf(g.Counts != nil)+2*level.OneIf(g.Reals != nil)][level.OneIf(overlaid)]
	if simd.Available && !g.Scale.IsSigned() {
		l.gatherLong = gatherVectors
	}
	return l
}

// Gather adds the arcs from lo up to hi that do not lead to the label own. It returns the weight of those
// that do, and of all.
func (t *Table) Gather(g *level.Graph, lo, hi int64, labels []uint32, own uint32) (inside, all int64) {
	gather := t.loops.gatherLong
	if hi-lo < policy.ShortRow || t.overlaid && t.overlay.hasMoves { // the vector unit does not see the overlay
		gather = t.loops.gatherShort
	}
	for lo < hi {
		end := min(hi, lo+mostPending/2)
		if int(end-lo) > mostPending-t.pending {
			t.merge()
		}
		someInside, some := gather(t, g, lo, end, labels, own)
		inside, all, lo = inside+someInside, all+some, end
	}
	return inside, all
}

// gather is Gather for arcs that fit beside the pending ones.
func gather[Weights weights, Overlaid flag](t *Table, g *level.Graph, lo, hi int64, labels []uint32, own uint32) (inside, all int64) {
	var kind Weights
	var overlaid Overlaid
	next, rowCounts, rowReals := uint32(t.pending), g.Counts, g.Reals
	switch len(kind) {
	case len(counts{}):
		rowCounts = rowCounts[lo:hi]
	case len(reals{}):
		rowReals = rowReals[lo:hi]
	}
	for i, u := range g.Targets[lo:hi] {
		label, weight := atomic.LoadUint32(unchecked.At(labels, u)), int64(1)
		if len(overlaid) > 0 {
			label ^= t.overlay.flipOf(u)
		}
		switch len(kind) {
		case len(counts{}):
			weight = int64(*unchecked.At(rowCounts, uint32(i)))
		case len(reals{}):
			weight = g.Scale.Fix(rowReals[i])
		}
		*unchecked.At(t.pendingLabels[:], next), *unchecked.At(t.pendingWeights[:], next) = label, weight
		foreign := level.OneIf(label != own)
		next += uint32(foreign)
		if len(kind) > 0 {
			inside, all = inside+weight&int64(foreign-1), all+weight
		}
	}
	if len(kind) == 0 {
		inside, all = hi-lo-int64(int(next)-t.pending), hi-lo
	}
	t.pending = int(next)
	return inside, all
}

// gatherVectors is gather in the vector unit.
func gatherVectors(t *Table, g *level.Graph, lo, hi int64, labels []uint32, own uint32) (inside, all int64) {
	row, kept, weights := g.Targets[lo:hi], &t.pendingLabels[t.pending], &t.pendingWeights[t.pending]
	var count int
	var foreign int64
	switch {
	case g.Reals != nil:
		scale := g.Scale.Terms()
		count, all, foreign = simd.SiftReals(row, &g.Reals[lo], &scale, &labels[0], own, kept, weights)
	case g.Counts != nil:
		count, all, foreign = simd.Sift(row, &g.Counts[lo], &labels[0], own, kept, weights)
	default:
		count, all, foreign = simd.Sift(row, nil, &labels[0], own, kept, weights)
	}
	t.pending += count
	return all - foreign, all
}

// GatherRows adds the arcs that lead out of a cluster from some of its members, and notes which of those are loose.
// It leaves out hubs.
func (t *Table) GatherRows(g *level.Graph, members, clusters []uint32, loose []uint8) {
	for {
		done := t.loops.gatherRows(t, g, members, clusters, loose)
		if done == len(members) {
			return
		}
		v := members[done]
		loose[v] = 1
		if !g.IsHub(g.Degree(v)) {
			loose[v] = uint8(level.OneIf(policy.IsLooseInCluster(t.Gather(g, g.Offsets[v], g.Offsets[v+1], clusters, clusters[v]))))
		}
		members = members[done+1:]
	}
}

// gatherRows is GatherRows up to the first row that does not fit beside the pending arcs. It returns that row's place.
func gatherRows[Weights weights](t *Table, g *level.Graph, members, clusters []uint32, loose []uint8) int {
	var kind Weights
	next := uint32(t.pending)
	for place, v := range members {
		lo, hi, own := *unchecked.At(g.Offsets, v), *unchecked.At(g.Offsets, v+1), *unchecked.At(clusters, v)
		if hi-lo >= min(mostPending-int64(next), policy.ShortRow) {
			t.pending = int(next)
			return place
		}
		first, inside, all := next, int64(0), int64(0)
		for arc := lo; arc < hi; arc++ {
			label, weight := *unchecked.At(clusters, *unchecked.At(g.Targets, arc)), int64(1)
			switch len(kind) {
			case len(counts{}):
				weight = int64(*unchecked.At(g.Counts, arc))
			case len(reals{}):
				weight = g.Scale.Fix(g.Reals[arc])
			}
			*unchecked.At(t.pendingLabels[:], next), *unchecked.At(t.pendingWeights[:], next) = label, weight
			foreign := level.OneIf(label != own)
			next += uint32(foreign)
			if len(kind) > 0 {
				inside, all = inside+weight&int64(foreign-1), all+weight
			}
		}
		if len(kind) == 0 {
			inside, all = hi-lo-int64(next-first), hi-lo
		}
		loose[v] = uint8(level.OneIf(policy.IsLooseInCluster(inside, all)))
	}
	t.pending = int(next)
	return len(members)
}
