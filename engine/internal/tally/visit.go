package tally

// The usual visit: a short row, under a one-sided objective without a size limit. One loop reads the labels, sums
// the weights and keeps the best score, with no call and no table to clear. A community's score only rises as its
// sum does, so the highest score that the loop meets is that of the best community.

import (
	"math"
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/simd"
	"github.com/plouvain/plouvain/internal/unchecked"
)

const (
	goldenInverse = 0x0e8b2f51
	shortSlotBits = simd.SlotBits
	shortSlots    = 1 << shortSlotBits
)

// The vector unit has room for every row that the loop takes.
const _ uint = simd.MostRanked - policy.FusedRow

// shortTable is a hashed table that is never cleared. Each key has the number of its visit above the label.
type shortTable struct {
	slots [shortSlots]simd.Slot
	visit uint64
}

// Visits is what a worker's visits read and write.
type Visits struct {
	Labels []uint32
	Out    []int64 // the volumes
	// Refinement is nil outside one.
	Refinement *Refinement
	// Price is the objective's over its total, so that a score counts in units of weight.
	Price                float64
	SkipBelow, GrowBelow int64 // see [policy.Sweep]
	// Favoured is the volume that costs a growing vertex nothing. Any other costs by its distance from that.
	Favoured int64
	TieBreak uint32
	// Total is at least the sum of all volumes, and of all weights.
	Total float64
	// Large is the volume above which a vertex's move ends the call.
	Large int64
	// Alone has a move change the volumes at once, which suits only a worker who is alone.
	Alone bool
	// Moves is appended to, and must have room for a move of each vertex.
	Moves []Move
}

// Move is a vertex's change of community.
type Move struct {
	Vertex, From, To uint32
	// Done says that the volumes have been changed already.
	Done bool
	Gain float64 // in units of weight
}

// Visit has vertices choose by t.Visits, relabels those that move, and lists their moves. It returns how many it has
// dealt with: it stops at the first that it cannot serve, or after the move of a large one.
func (t *Table) Visit(vertices []uint32) int {
	t.short.makeRoom()
	t.prepareRanking()
	return t.loops.visit[level.OneIf(t.Refinement != nil)](t, vertices)
}

// prepareRanking lets the vector unit rank the rows that are long enough to repay the call.
func (t *Table) prepareRanking() {
	const leastVector = 5
	t.leastRanked = math.MaxInt64
	if !simd.Available || t.graph.Reals != nil || t.Total >= simd.MostVolume {
		return
	}
	r, o := &t.ranking, &t.overlay
	t.leastRanked, r.Labels, r.Volumes, r.Outer, r.Flips = leastVector, &t.Labels[0], &t.Out[0], nil, nil
	if t.Refinement != nil {
		r.Outer = &t.Refinement.Outer[0]
	}
	if t.overlaid && o.span > 0 {
		r.Flips, r.First, r.Span, r.Joined, r.Epoch = &o.flips[1], o.first, o.span, &o.joined.slots, uint32(o.joined.visit>>32)
	}
}

// visit is compiled once for each kind of level, and the tests of its type parameters then vanish.
//
//nolint:gocognit // A call for each vertex costs a sixth of a sweep over short rows.
func visit[Weights weights, Overlaid, Refining flag](t *Table, vertices []uint32) int {
	var (
		kind     Weights
		overlaid Overlaid
		refining Refining
	)
	for place, v := range vertices {
		lo, hi := *unchecked.At(t.graph.Offsets, v), *unchecked.At(t.graph.Offsets, int64(v)+1)
		if hi-lo >= policy.FusedRow {
			return place
		}
		out := hi - lo
		if t.graph.Own.Out != nil {
			out = *unchecked.At(t.graph.Own.Out, v)
		}
		if hi-lo < t.SkipBelow {
			volume := atomic.LoadInt64(unchecked.At(t.Out, v))
			if len(overlaid) > 0 {
				volume += t.overlay.volumeOf(v)
			}
			if volume != out {
				continue
			}
		}

		// A rank has a rough score in its upper half. The lower half settles ties, and gives the label back.
		t.short.empty()
		price, favoured, tieBreak := t.Price*float64(out), t.Favoured&((hi-lo-t.GrowBelow)>>63), v*t.TieBreak
		best, roughPrice := int64(0), float32(price)
		var bestSum, ownSum uint32
		isRanked := hi-lo >= t.leastRanked
		if isRanked {
			var rowCounts *uint32
			if len(kind) == len(counts{}) {
				rowCounts = unchecked.At(t.graph.Counts, lo)
			}
			row := unchecked.At(t.graph.Targets, lo)
			best, bestSum, ownSum = simd.Rank(&t.ranking, row, rowCounts, hi-lo, v, tieBreak, roughPrice, int32(favoured))
			lo = hi // which leaves no arc to the portable loop
		}
		for arc := lo; arc < hi; arc++ {
			u := *unchecked.At(t.graph.Targets, arc)
			label, weight := atomic.LoadUint32(unchecked.At(t.Labels, u)), int64(1)
			if len(overlaid) > 0 {
				label ^= t.overlay.flipOf(u)
			}
			switch len(kind) {
			case len(counts{}):
				weight = int64(*unchecked.At(t.graph.Counts, arc))
			case len(reals{}):
				weight = t.graph.Scale.Fix(t.graph.Reals[arc])
			}
			distance := atomic.LoadInt64(unchecked.At(t.Out, label)) - favoured
			if len(overlaid) > 0 {
				distance += t.overlay.volumeOf(label)
			}
			penalty := float32(roughPrice * float32(distance^distance>>63))
			hash, key := label*goldenRatio, t.short.keyOf(label)
			slot := &t.short.slots[slotOf(label)]
			differs := int64(slot.Key^key) - 1
			if uint64(differs) < math.MaxUint32 {
				slot, differs = t.short.probe(key)
			}
			sum := slot.Sum&(differs>>63) + weight
			slot.Key, slot.Sum = key, sum
			rank := int64(math.Float32bits(float32(sum)-penalty))<<32 | int64(hash^tieBreak)
			if len(refining) > 0 {
				rank &= -int64(level.OneIf(*unchecked.At(t.Refinement.Outer, u) == *unchecked.At(t.Refinement.Outer, v)))
			}
			best ^= (best ^ rank) & -int64(level.OneIf(rank > best))
		}

		own, to := *unchecked.At(t.Labels, v), (uint32(best)^tieBreak)*goldenInverse
		if to == own && best > 0 {
			continue
		}
		inside, joined := int64(ownSum), int64(bestSum)
		if !isRanked {
			inside, joined = t.short.sumOf(own), t.short.sumOf(to)
		}
		stay, others := 0.0, atomic.LoadInt64(unchecked.At(t.Out, own))-out
		if len(overlaid) > 0 {
			others += t.overlay.volumeOf(own)
		}
		if others != 0 || t.SkipBelow == 0 {
			stay = float64(inside) - float64(price*float64(others))
		}
		score := 0.0
		if best > 0 {
			volume := atomic.LoadInt64(unchecked.At(t.Out, to))
			if len(overlaid) > 0 {
				volume += t.overlay.volumeOf(to)
			}
			score = float64(joined) - float64(price*float64(volume))
		}
		if !(score > 0 && score > stay) {
			if stay < 0 { // it may be better off alone
				return place
			}
			continue
		}
		if len(refining) > 0 && !t.Refinement.Leave(v) {
			continue
		}

		move := Move{Vertex: v, From: own, To: to, Gain: score - stay}
		switch {
		case len(overlaid) > 0:
			t.Overlay(move, out)
		case t.Alone:
			*unchecked.At(t.Labels, v) = to
			*unchecked.At(t.Out, own) -= out
			*unchecked.At(t.Out, to) += out
		default:
			atomic.StoreUint32(unchecked.At(t.Labels, v), to)
			left, joined := unchecked.At(t.Out, own), unchecked.At(t.Out, to)
			move.Done = max(atomic.LoadInt64(left), atomic.LoadInt64(joined)) < t.Large
			if move.Done {
				atomic.AddInt64(left, -out)
				atomic.AddInt64(joined, out)
			}
		}
		t.Moves = t.Moves[:len(t.Moves)+1]
		t.Moves[len(t.Moves)-1] = move
		if out > t.Large {
			return place + 1
		}
	}
	return len(vertices)
}

func slotOf(label uint32) uint32 { return label * goldenRatio >> (32 - shortSlotBits) }

func (s *shortTable) keyOf(label uint32) uint64 { return s.visit | uint64(label) }

func (s *shortTable) empty() { s.visit += 1 << 32 }

// makeRoom sees to it that the table can be emptied two billion more times.
func (s *shortTable) makeRoom() {
	if s.visit > math.MaxInt64 {
		*s = shortTable{}
	}
}

// probe returns the slot that has a key, or else the free one where it belongs. The number is negative in the first case.
func (s *shortTable) probe(key uint64) (*simd.Slot, int64) {
	for at := slotOf(uint32(key)); ; at++ {
		if differs := int64(s.slots[at%shortSlots].Key^key) - 1; uint64(differs) >= math.MaxUint32 {
			return &s.slots[at%shortSlots], differs
		}
	}
}

// sumOf returns a label's sum in the visit in hand.
func (s *shortTable) sumOf(label uint32) int64 {
	slot, differs := s.probe(s.keyOf(label))
	return slot.Sum & (differs >> 63)
}
