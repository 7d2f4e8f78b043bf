package local

// The sweep takes the vertices by falling rank over degree, and follows the
// conductance of each prefix. The lowest of all tends to be a union of many
// communities, so it stops at the first clear minimum (Yang and Leskovec 2012).

import (
	"cmp"
	"math"
	"slices"
)

const (
	// rise is how far the conductance must climb after a minimum to make it clear.
	// It is Yang and Leskovec's value.
	rise = 1.2
	// accuracy is how many times more edges the walk could reach than the sweep
	// takes in. Nearer the walk's border, the ranks are too rough to order by.
	accuracy = 10
)

// community doubles the edges that it looks at until they hold a clear minimum, so
// the last round costs as much as all before it.
func (w *walk) community() []uint32 {
	var seedEdges float64
	for _, seed := range w.met[:w.seeds] {
		seedEdges += seed.edges
	}
	for budget := 2 * seedEdges; ; budget *= 2 {
		w.spread(seedEdges / max(accuracy*budget, 1))
		order := w.order()
		if size, final := w.sweep(order, budget); final || budget >= 2*float64(w.graph.Edges()) {
			members := make([]uint32, size)
			for at := range members {
				members[at] = w.met[order[at]].vertex
			}
			slices.Sort(members)
			return members
		}
	}
}

// order returns the seeds and then the other vertices that were pushed.
func (w *walk) order() []int32 {
	score := func(i int32) float64 { return (w.met[i].rank + float64(restart*w.met[i].residual)) / w.met[i].degree }
	slices.SortFunc(w.pushed[w.seeds:], func(a, b int32) int {
		return cmp.Or(cmp.Compare(score(b), score(a)), cmp.Compare(a, b))
	})
	return w.pushed
}

// sweep returns the size of the prefix of lowest conductance, among those with all
// the seeds and at most budget edges. It is final if a larger budget is of no use.
func (w *walk) sweep(order []int32, budget float64) (size int, final bool) {
	inside := make([]bool, len(w.met))
	var edges, volume, cut float64
	border, lowest := 0, math.Inf(1) // the number of edges in the cut, which rounding cannot blur
	for at, i := range order {
		v := &w.met[i]
		if edges += v.edges; edges > budget {
			break
		}
		inside[i], volume = true, volume+v.degree
		_, weights := w.graph.Row(int(v.vertex))
		for k, j := range v.neighbours {
			if inside[j] {
				cut, border = cut-w.weight(weights, k), border-1
			} else {
				cut, border = cut+w.weight(weights, k), border+1
			}
		}
		if at+1 < w.seeds {
			continue
		}
		if border == 0 {
			return at + 1, true // whole components
		}
		switch conductance := cut / min(volume, max(w.volume-volume, cut)); {
		case conductance < lowest || size == 0:
			size, lowest = at+1, conductance
		case conductance > rise*lowest:
			return size, true
		}
		if at+1 >= w.options.MaxSize {
			return size, true
		}
	}
	return size, false
}
