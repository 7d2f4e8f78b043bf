package layers

// Sorting the given edges by vertex, window, neighbour and layer, and merging their repeats.

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/bucket"
	"github.com/plouvain/plouvain/sched"
)

// verticesPerTask and edgesPerTask make a task worth claiming.
const verticesPerTask, edgesPerTask = 1 << 8, 1 << 14

// arc is one end's view of an edge.
type arc struct {
	start         float64 // of its window
	target, layer uint32
	weight        float64
}

func compareArcs(a, b arc) int {
	if a.start != b.start {
		return cmp.Compare(a.start, b.start)
	}
	return cmp.Compare(uint64(a.target)<<32|uint64(a.layer), uint64(b.target)<<32|uint64(b.layer))
}

// windowStart returns the start of the window that holds a time.
func (o Options) windowStart(t float64) float64 {
	switch {
	case o.Months > 0:
		const firstYear, farthest = 1970, 1e15 // seconds that package time can still hold
		year, month, _ := time.Unix(int64(math.Floor(min(max(t, -farthest), farthest))), 0).UTC().Date()
		months := math.Floor(float64(12*(year-firstYear)+int(month)-1) / float64(o.Months))
		return float64(time.Date(firstYear, time.Month(1+int(months)*o.Months), 1, 0, 0, 0, 0, time.UTC).Unix())
	case o.Window > 0:
		return math.Floor(t/o.Window) * o.Window
	}
	return t
}

// sortArcs returns each vertex's arcs, which lie in memory. It leaves out the edges that count for nothing.
func sortArcs(team *sched.Team, memory *arena.Arena, given *csr.Layered, layers []layer, options Options) [][]arc {
	ends := arena.Take[uint32](memory, 2*len(given.Edges))
	team.Ranges(len(given.Edges), edgesPerTask, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			ends[2*i], ends[2*i+1] = given.Edges[i].From, given.Edges[i].To
		}
	})
	byVertex, all := bucket.Group(team, memory, ends, given.Vertices), arena.Take[arc](memory, len(ends))
	adds := options.Duplicates == csr.DuplicatesSum || options.Duplicates == csr.DuplicatesAuto && given.Weights != nil
	rows := make([][]arc, given.Vertices)
	team.Ranges(len(rows), verticesPerTask, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			row := all[byVertex.Starts[v]:byVertex.Starts[v]]
			for _, end := range byVertex.Of(v) {
				a := arcOf(given, int(end/2), ends[end^1], options)
				isLeftOut := int(a.target) == v && (options.DropLoops || end%2 == 1)
				if !isLeftOut && layers[a.layer].weight > 0 {
					row = append(row, a)
				}
			}
			rows[v] = mergeRepeats(row, adds)
		}
	})
	return rows
}

func arcOf(given *csr.Layered, edge int, target uint32, options Options) arc {
	a := arc{target: target, weight: 1}
	if given.Weights != nil {
		a.weight = given.Weights[edge]
	}
	if given.Layers != nil {
		a.layer = given.Layers[edge]
	}
	if given.Times != nil {
		a.start = options.windowStart(given.Times[edge])
	}
	return a
}

// mergeRepeats sorts a row and merges it, in place. Repeats are added in the order of their weights, so both ends get the same sum.
func mergeRepeats(row []arc, adds bool) []arc {
	slices.SortFunc(row, func(a, b arc) int {
		if order := compareArcs(a, b); order != 0 {
			return order
		}
		return cmp.Compare(a.weight, b.weight)
	})
	merged := row[:0]
	for _, a := range row {
		switch last := len(merged) - 1; {
		case last < 0 || compareArcs(merged[last], a) != 0:
			merged = append(merged, a)
		case adds:
			merged[last].weight += a.weight
		case math.Abs(a.weight) >= math.Abs(merged[last].weight):
			merged[last] = a
		}
	}
	return slices.DeleteFunc(merged, func(a arc) bool { return a.weight == 0 })
}
