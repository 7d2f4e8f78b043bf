package tally

// Ranking the communities that a tally has met. A gain is compared by its bits, which order positive
// numbers rightly and need no branch. Products are converted to float64 before they are added, so that
// no machine fuses the two and rounds differently.

import (
	"math"
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/unchecked"
)

// Gains says what a vertex gains by joining a community, over staying where it is: see [level.Objective].
type Gains struct {
	Total   float64
	Out, In float64 // the vertex's own volumes times the price
	Stay    float64 // its score where it is
	// Favoured is the one-sided volume that costs nothing, and any other costs by its distance from that. At 0 gains are true.
	Favoured int64
	TieBreak uint32 // random bits that settle ties
	// Under layers, Parts is the vertex's volumes, and Factor multiplies their prices.
	Parts  []level.Part
	Factor float64
	// MostReward is how far below 0 a penalty is taken to go, which it does only with negative weights.
	MostReward float64
}

// Penalty returns what a community costs the vertex, once the given volumes are taken out of it.
func (g *Gains) Penalty(volumes *level.Volumes, community uint32, out, in int64) float64 {
	if volumes.Layers != nil {
		return volumes.Layers.Penalty(community, g.Parts, g.Factor, out > 0)
	}
	left := atomic.LoadInt64(&volumes.Out[community]) - out
	switch {
	case volumes.In != nil:
		return float64(g.Out*float64(atomic.LoadInt64(&volumes.In[community])-in)) + float64(g.In*float64(left))
	case g.Favoured > 0:
		left = max(left-g.Favoured, g.Favoured-left)
	}
	return float64(g.Out * float64(left))
}

func bitsOf(gain float64) int64 { return int64(math.Float64bits(gain)) }

// Best ends a tally, and returns the community of the highest one-sided gain. That gain is 0 if none is positive.
// Random bits replace the last few of each gain, and settle ties.
func (t *Table) Best(volumes []int64, g *Gains) (community uint32, gain float64) {
	slots, sums, keys, hashed := t.Foreign(), t.sums, t.keys, t.hashed
	total, price, stay, best := g.Total, g.Out, g.Stay, int64(shortSlots)
	for _, label := range slots {
		sum := unchecked.At(sums, label)
		reward := float64(total*float64(*sum)) - stay
		if *sum = 0; bitsOf(reward) < best { // no penalty is negative, so the volume need not be read
			continue
		}
		if hashed {
			label = *unchecked.At(keys, label)
		}
		distance := atomic.LoadInt64(unchecked.At(volumes, label)) - g.Favoured
		score := bitsOf(reward-float64(price*float64(distance^distance>>63))) ^ int64((label+1)*g.TieBreak>>(32-shortSlotBits))
		community ^= (community ^ label) & -uint32(level.OneIf(score > best))
		best = max(best, score)
	}
	if best == shortSlots {
		return 0, 0
	}
	return community, math.Float64frombits(uint64(best &^ (shortSlots - 1)))
}

// BestExactly is [Table.Best] for any objective, with no rounding and whatever the order of the arcs. Of equal gains,
// the label wins that is lowest once the bits of g.TieBreak are flipped. With names, labels are compared by those.
func (t *Table) BestExactly(volumes *level.Volumes, names []uint32, g *Gains) (community uint32, gain float64) {
	best, bestTag := int64(0), uint32(0)
	for _, slot := range t.Foreign() {
		label, weight := t.Take(slot)
		reward := float64(g.Total * float64(weight))
		if bitsOf(reward-g.Stay+g.MostReward) < best { // then the volume need not be read
			continue
		}
		score := bitsOf(reward - g.Penalty(volumes, label, 0, 0) - g.Stay)
		if score < best {
			continue
		}
		tag := label
		if names != nil {
			tag = names[label]
		}
		tag ^= g.TieBreak
		if score > best || tag < bestTag {
			best, bestTag, community = score, tag, label
		}
	}
	return community, math.Float64frombits(uint64(best))
}

// KeepWithin takes out of the tally every label that, as a vertex, lies outside an outer community.
func (t *Table) KeepWithin(outer []uint32, community uint32) {
	t.keep(func(label uint32) bool { return outer[label] == community })
}

// KeepSmall takes out of the tally every community of more than so many members.
func (t *Table) KeepSmall(members []int64, most int64) {
	t.keep(func(label uint32) bool { return atomic.LoadInt64(&members[label]) <= most })
}

func (t *Table) keep(admits func(label uint32) bool) {
	count := 0
	for _, slot := range t.Foreign() {
		admitted := level.OneIf(admits(t.labelAt(slot)))
		t.sums[slot] *= int64(admitted)
		t.filled[count] = slot
		count += admitted
	}
	t.count = count
}
