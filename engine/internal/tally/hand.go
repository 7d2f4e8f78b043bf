package tally

// A tally that is too long for one worker is shared in two rounds. First each worker sums a piece
// of the arcs, and deals its sums into shares by their labels. Then each collects one share of all pieces.

// MostShares bounds the pieces and the shares, as every share is collected from every piece.
const MostShares = 1 << 7

// SharesFor returns into how many pieces and shares a row is cut: so many that each fits a worker's own table.
func SharesFor(arcs int) int { return min(2*arcs/mostOwnArcs+1, MostShares) }

// Hand is the sums of one piece. Share s lies from Starts[s] up to Starts[s+1].
type Hand[W uint32 | int64 | float64] struct {
	Labels  []uint32
	Weights []W
	Starts  []uint32
}

// shareOf hashes otherwise than a table does, or the labels of a share would crowd into a part of it.
func shareOf(label uint32, shares int) uint64 { return uint64(label*0x85ebca6b) * uint64(shares) >> 32 }

// Deal empties a tally into a hand that has room for [Tally.Distinct] sums.
func (h Hand[W]) Deal(t *Tally) {
	table, shares := t.Settle(), len(h.Starts)-1
	slots, next := table.Filled(), h.Starts[1:]
	clear(h.Starts)
	for _, at := range slots {
		next[shareOf(table.labelAt(at), shares)]++
	}
	var start uint32
	for share, size := range next {
		next[share], start = start, start+size
	}
	for _, at := range slots {
		label, weight := table.Take(at)
		place := &next[shareOf(label, shares)]
		h.Labels[*place], h.Weights[*place] = label, W(weight)
		*place++
	}
	t.Finish()
}

// Distinct returns the number of labels that the tally has met.
func (t *Tally) Distinct() int { return t.Settle().count }

// Collect begins a tally with one share of some hands.
func Collect[W uint32 | int64 | float64](t *Tally, hands []Hand[W], share int) {
	arcs := 0
	for _, h := range hands {
		arcs += int(h.Starts[share+1] - h.Starts[share])
	}
	t.Begin(arcs)
	for _, h := range hands {
		for i := h.Starts[share]; i < h.Starts[share+1]; i++ {
			t.Add(h.Labels[i], int64(h.Weights[i]))
		}
	}
}
