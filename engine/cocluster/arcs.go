package cocluster

import (
	"errors"
	"fmt"
	"math"

	"github.com/plouvain/plouvain/csr"
)

// The two ends of an arc. 1-side is the other one.
const (
	source = iota
	target
)

// maxArcs keeps the rounding error of log m! under a hundredth of a nat.
const maxArcs = 1 << 40

// ErrWeights is wrapped by the error for weights that cannot be read as numbers
// of arcs: one is not whole, or together they exceed 2^40.
var ErrWeights = errors.New("co-clustering reads weights as numbers of arcs")

// ends lists the arcs by one of their ends. Only vertices with an arc at that
// end take part; they are numbered from 0 and called members.
type ends struct {
	vertex  []uint32 // each member's number in the graph
	degree  []int64
	offsets []int64
	others  []uint32 // the member of the other side at each arc's far end
	counts  []int64  // how often each arc is repeated; nil if none is
}

func (e *ends) members() int { return len(e.vertex) }

func (e *ends) row(member int) []uint32 { return e.others[e.offsets[member]:e.offsets[member+1]] }

// eachArc calls visit once for every distinct arc of g. An undirected edge is
// two arcs, except in a bipartite graph, where it leads from side 0 to side 1.
func eachArc(g *csr.Graph, visit func(arc [2]uint32, count float64)) {
	oneWay := g.Sides() != nil && !g.Directed()
	for v := range g.Vertices() {
		if oneWay && g.Sides()[v] == 1 {
			continue
		}
		if loop := g.Loop(v); loop > 0 {
			if !g.Directed() {
				loop *= 2
			}
			visit([2]uint32{uint32(v), uint32(v)}, loop)
		}
		neighbours, weights := g.Row(v)
		for i, u := range neighbours {
			count := 1.0
			if weights != nil {
				count = weights[i]
			}
			visit([2]uint32{uint32(v), u}, count)
		}
	}
}

// checkArcs reports why g is not a multigraph that eachArc can list.
func checkArcs(g *csr.Graph) error {
	sides, total := g.Sides(), 0.0
	check := func(v, u int, weight float64) error {
		switch {
		case weight != math.Trunc(weight):
			return fmt.Errorf("edge %s-%s weighs %v, which is not whole: %w", g.Name(v), g.Name(u), weight, ErrWeights)
		case weight > 0 && sides != nil && !g.Directed() && sides[v] == sides[u]:
			return fmt.Errorf("edge %s-%s stays on one side of a graph declared bipartite", g.Name(v), g.Name(u))
		}
		return nil
	}
	for v := range g.Vertices() {
		if err := check(v, v, g.Loop(v)); err != nil {
			return err
		}
		neighbours, weights := g.Row(v)
		for i, u := range neighbours {
			weight := 1.0
			if weights != nil {
				weight = weights[i]
			}
			if err := check(v, int(u), weight); err != nil {
				return err
			}
		}
	}
	eachArc(g, func(_ [2]uint32, count float64) { total += count })
	if total > maxArcs {
		return fmt.Errorf("the weights add up to %.3g, more than 2^40: %w", total, ErrWeights)
	}
	return nil
}

// listArcs returns g's arcs by source and by target.
func listArcs(g *csr.Graph) (sides [2]*ends) {
	n, repeats := g.Vertices(), false
	place := [2][]int64{make([]int64, n), make([]int64, n)} // a row's length, then its next free place
	eachArc(g, func(arc [2]uint32, count float64) {
		place[source][arc[source]]++
		place[target][arc[target]]++
		repeats = repeats || count > 1
	})
	var member [2][]uint32
	for side := range sides {
		sides[side], member[side] = layOut(place[side], repeats)
	}
	filled := sides[:]
	if !g.Directed() && g.Sides() == nil {
		sides[target], filled = sides[source], sides[:1]
	}
	eachArc(g, func(arc [2]uint32, count float64) {
		for side, e := range filled {
			at := place[side][arc[side]]
			place[side][arc[side]]++
			e.others[at] = member[1-side][arc[1-side]]
			e.degree[member[side][arc[side]]] += int64(count)
			if repeats {
				e.counts[at] = int64(count)
			}
		}
	})
	return sides
}

// layOut numbers the vertices whose row is not empty, allocates their rows, and
// replaces each length by the place where the row starts.
func layOut(lengths []int64, repeats bool) (e *ends, member []uint32) {
	e, member = &ends{offsets: []int64{0}}, make([]uint32, len(lengths))
	var total int64
	for v, length := range lengths {
		if length > 0 {
			member[v], lengths[v] = uint32(e.members()), total
			total += length
			e.vertex, e.offsets = append(e.vertex, uint32(v)), append(e.offsets, total)
		}
	}
	e.degree, e.others = make([]int64, e.members()), make([]uint32, total)
	if repeats {
		e.counts = make([]int64, total)
	}
	return e, member
}
