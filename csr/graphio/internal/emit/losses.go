package emit

import (
	"fmt"
	"hash/maphash"
	"slices"
	"strconv"

	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/sched"
)

// FindNames returns how many names match, and the first vertex with one.
func (w *Writer) FindNames(match func(name []byte, v int) bool) (count, first int) {
	type tally struct{ count, first int }
	none := tally{0, w.Graph.Vertices()}
	total := sched.Reduce(w.Team, w.Graph.Vertices(), printGrain, none,
		func(_, lo, hi int) tally {
			found, name := none, []byte(nil)
			for v := lo; v < hi; v++ {
				if name = w.Graph.AppendName(name[:0], v); match(name, v) {
					found = tally{found.count + 1, min(found.first, v)}
				}
			}
			return found
		},
		func(x, y tally) tally { return tally{x.count + y.count, min(x.first, y.first)} })
	return total.count, total.first
}

// RequireNames refuses a graph that has a name which does not fit.
func (w *Writer) RequireNames(fits func(name []byte) bool, otherwise string) error {
	if count, first := w.FindNames(func(name []byte, _ int) bool { return !fits(name) }); count > 0 {
		return fmt.Errorf("%s cannot hold the name %s: write %s", w.Format, table.Quote(w.Graph.Name(first)), otherwise)
	}
	return nil
}

// NamesRepeat reports whether two vertices share a name; with bySide, two of one
// side. It compares 64-bit hashes, since names can be far larger than the graph.
func (w *Writer) NamesRepeat(bySide bool) bool {
	seeds := [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}
	hashes := make([]uint64, w.Graph.Vertices())
	w.Team.Ranges(len(hashes), printGrain, func(_, lo, hi int) {
		var name []byte
		for v := lo; v < hi; v++ {
			seed := seeds[0]
			if bySide {
				seed = seeds[w.Graph.Sides()[v]]
			}
			name = w.Graph.AppendName(name[:0], v)
			hashes[v] = maphash.Bytes(seed, name)
		}
	})
	slices.Sort(hashes)
	return len(slices.Compact(hashes)) < len(hashes)
}

// NamesRise reports whether the names are integers in increasing order: the
// usual case, and the cheap proof that none repeats.
func (w *Writer) NamesRise() bool {
	return sched.Sum(w.Team, w.Graph.Vertices(), printGrain, func(_, lo, hi int) (faults int) {
		var name []byte
		var previous int64
		for v := max(lo-1, 0); v < hi; v++ {
			name = w.Graph.AppendName(name[:0], v)
			value, err := strconv.ParseInt(string(name), 10, 64)
			if err != nil || v >= max(lo, 1) && value <= previous {
				return 1
			}
			previous = value
		}
		return 0
	}) == 0
}

// NoteNumbering is for a format that knows a vertex only by its position.
func (w *Writer) NoteNumbering() {
	count, first := w.FindNames(func(name []byte, v int) bool {
		var digits [20]byte
		return string(name) != string(strconv.AppendInt(digits[:0], int64(v+1), 10))
	})
	if count > 0 {
		w.Notef("%s has no names, so vertices are numbered from 1 in order: %s becomes %d",
			w.Format, table.Quote(w.Graph.Name(first)), first+1)
	}
}

// NoteLostSides says that the format drops the sides, if the graph has any.
func (w *Writer) NoteLostSides() {
	if w.Graph.Sides() != nil {
		w.Notef("%s cannot hold the two sides of this graph: write GraphML or .plv to keep them", w.Format)
	}
}

// SidesAlternate reports whether the graph is bipartite in fact: declared so,
// and with every edge between its sides. An arc must lead from side 0 to side 1.
func (w *Writer) SidesAlternate() bool {
	sides := w.Graph.Sides()
	if sides == nil || w.Graph.SelfLoops() > 0 {
		return false
	}
	for v, side := range sides {
		neighbours, _ := w.Graph.Row(v)
		if slices.ContainsFunc(neighbours, func(u uint32) bool { return sides[u] == side || side == 1 && w.Graph.Directed() }) {
			return false
		}
	}
	return true
}

// FirstSide returns the size of side 0 if its vertices come first and all edges
// lead to side 1, and otherwise 0.
func (w *Writer) FirstSide() int {
	if !slices.IsSorted(w.Graph.Sides()) || !w.SidesAlternate() {
		return 0
	}
	return max(slices.Index(w.Graph.Sides(), 1), 0)
}

// RequireWholeWeights refuses a graph whose weights would have to be rounded.
func (w *Writer) RequireWholeWeights() error {
	if weight, found := w.FractionalWeight(); found {
		return fmt.Errorf("%s holds only whole weights, not %v: write another format, or use --unweighted", w.Format, weight)
	}
	return nil
}

// FractionalWeight returns a weight that is not a whole number.
func (w *Writer) FractionalWeight() (weight float64, found bool) {
	for v := 0; w.Graph.Weighted() && v < w.Graph.Vertices(); v++ {
		_, weights := w.Graph.Row(v)
		if i := slices.IndexFunc(weights, func(weight float64) bool { return !IsWhole(weight) }); i >= 0 {
			return weights[i], true
		}
		if loop := w.Graph.Loop(v); !IsWhole(loop) {
			return loop, true
		}
	}
	return 0, false
}

// Isolated returns which vertices are at no edge, and their number.
func (w *Writer) Isolated() (alone []bool, count int) {
	alone = make([]bool, w.Graph.Vertices())
	offsets, targets, _ := w.Graph.Rows()
	for v := range alone {
		alone[v] = offsets[v] == offsets[v+1] && w.Graph.Loop(v) == 0
	}
	if w.Graph.Directed() {
		for _, u := range targets {
			alone[u] = false
		}
	}
	for _, is := range alone {
		if is {
			count++
		}
	}
	return alone, count
}
