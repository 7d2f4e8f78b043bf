package evolve

import (
	"cmp"
	"math"
	"slices"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
)

// member is a labelling of the blocks, or with nil labels an empty place.
type member struct {
	labels  []uint32
	quality float64
	stale   int // the children that it has outlived
}

// ranking is the members, as a rule with the best first.
type ranking []member

// labelsAt returns nil for a place that is empty or does not exist.
func (r ranking) labelsAt(place int) []uint32 {
	if place < 0 || place >= len(r) {
		return nil
	}
	return r[place].labels
}

// labellings returns those of all members.
func (r ranking) labellings() (all [][]uint32) {
	for _, m := range r {
		if m.labels != nil {
			all = append(all, m.labels)
		}
	}
	return all
}

// admit lets each candidate that exists take its place, if it is better than the member there and no
// copy of any. The places of the candidates start over after the last. It then sorts the members.
func (r ranking) admit(candidates []member) {
	for i, candidate := range candidates {
		isCopy := func(m member) bool {
			return m.labels != nil && math.Abs(m.quality-candidate.quality) <= policy.RoundingNoise
		}
		switch holder := &r[i%len(r)]; {
		case candidate.labels == nil:
		case (holder.labels == nil || candidate.quality > holder.quality) && !slices.ContainsFunc(r, isCopy):
			*holder = candidate
		default:
			holder.stale++
		}
	}
	slices.SortStableFunc(r, func(a, b member) int {
		return cmp.Or(level.OneIf(a.labels == nil)-level.OneIf(b.labels == nil), cmp.Compare(b.quality, a.quality))
	})
}

// retire empties the places of stale members, but never the first.
func (r ranking) retire() {
	for place, m := range r {
		if place > 0 && m.stale > policy.Patience {
			r[place] = member{}
		}
	}
}
