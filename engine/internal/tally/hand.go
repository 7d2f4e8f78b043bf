package tally

// A tally that is too long for one worker is shared in two rounds. First each worker sums a piece
// of the arcs, and deals its sums into shares by their labels. Then each collects one share of all pieces.

// MostShares bounds the pieces and the shares, as every share is collected from every piece.
const MostShares = 1 << 7

// SharesFor returns into how many pieces and shares a row is cut, so that the table of each stays in the cache.
func SharesFor(arcs int) int { return min(arcs/leastSlots+1, MostShares) }

// Hand is the sums of one piece. Share s lies from Starts[s] up to Starts[s+1].
type Hand[W uint32 | int64 | float64] struct {
	Labels  []uint32
	Weights []W
	Starts  []uint32
}

// shareOf hashes otherwise than a table does, or the labels of a share would crowd into a part of it.
func shareOf(label uint32, shares int) uint64 { return uint64(label*0x85ebca6b) * uint64(shares) >> 32 }

// Deal ends a tally, and empties it into a hand that has room for [Table.Distinct] sums.
func (h Hand[W]) Deal(t *Table) {
	slots, shares, next := t.Foreign(), len(h.Starts)-1, h.Starts[1:]
	clear(h.Starts)
	for _, slot := range slots {
		next[shareOf(t.labelAt(slot), shares)]++
	}
	var start uint32
	for share, size := range next {
		next[share], start = start, start+size
	}
	for _, slot := range slots {
		label, weight := t.Take(slot)
		place := &next[shareOf(label, shares)]
		h.Labels[*place], h.Weights[*place] = label, W(weight)
		*place++
	}
}

// Collect begins a tally with one share of some hands.
func Collect[W uint32 | int64 | float64](t *Table, hands []Hand[W], share int) {
	arcs := 0
	for _, h := range hands {
		arcs += int(h.Starts[share+1] - h.Starts[share])
	}
	t.Begin(arcs)
	for _, h := range hands {
		for i := h.Starts[share]; i < h.Starts[share+1]; i++ {
			if t.pending == mostPending {
				t.merge()
			}
			t.pendingLabels[t.pending], t.pendingWeights[t.pending] = h.Labels[i], int64(h.Weights[i])
			t.pending++
		}
	}
}
