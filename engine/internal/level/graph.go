// Package level holds what the phases of the engine work on: a level's graph with
// its integer weights, the quality function, labellings and their volumes.
package level

import (
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/sched"
)

// VertexGrain is the size of a task in loops that do little for each vertex.
const VertexGrain = 1 << 12

// EachVertex is such a loop. Its tasks are smaller where many workers would otherwise have none, so no
// result may depend on their bounds. Those are multiples of 64, as the words of a bitset are.
func EachVertex(team *sched.Team, n int, body func(worker, lo, hi int)) {
	const leastGrain = VertexGrain / 8
	team.Ranges(n, min(max(n/(2*team.Workers())&^63, leastGrain), VertexGrain), body)
}

// Graph is the graph of one level: symmetric, with integer weights, which are positive unless its scale is [Signed].
// Integer sums do not depend on their order, so a volume needs one atomic add
// and never drifts. Self-loops are left out; they live on in the volumes, which
// is all that a gain needs of them.
type Graph struct {
	Offsets []int64
	Targets []uint32
	// The weights are Counts, or Reals through Scale, or else all 1.
	Counts []uint32
	Reals  []float64
	Scale  FixedPoint
	// Own is what each vertex brings to its community's volumes. On the first
	// level a nil Out stands for the length of the row, a nil Members for 1.
	Own Volumes
	// Parts is what each brings to the volumes of the layers. It is nil unless the objective has some.
	Parts *Parts
	// Lone marks the vertices that stand for one vertex of the first level, and LoneCount counts
	// those of them that have an edge. On the first level it is nil, as all do.
	Lone      []bool
	LoneCount int
	// Isolated counts the vertices without an edge.
	Isolated int
	// Hubs lists the vertices of HubDegree or more, whose rows workers share. It may be empty.
	Hubs      []uint32
	HubDegree int
	// Scattered says that enough neighbours lie far apart in memory to repay asking for them ahead. It changes no result.
	Scattered bool
}

// Vertices returns the number of vertices.
func (g *Graph) Vertices() int { return len(g.Offsets) - 1 }

// Size returns the numbers of vertices and arcs.
func (g *Graph) Size() policy.Size { return policy.Size{Vertices: g.Vertices(), Arcs: len(g.Targets)} }

// Row returns v's neighbours.
func (g *Graph) Row(v uint32) []uint32 { return g.Targets[g.Offsets[v]:g.Offsets[v+1]] }

// Degree returns the number of v's neighbours.
func (g *Graph) Degree(v uint32) int { return int(g.Offsets[v+1] - g.Offsets[v]) }

// IsHub reports whether a vertex of this degree is among the hubs.
func (g *Graph) IsHub(degree int) bool { return degree >= g.HubDegree && len(g.Hubs) > 0 }

// HubArcs returns the length of all the hubs' rows.
func (g *Graph) HubArcs() (arcs int) {
	for _, hub := range g.Hubs {
		arcs += g.Degree(hub)
	}
	return arcs
}

// Piece returns the arcs of one of so many pieces of v's row.
func (g *Graph) Piece(v uint32, piece, pieces int) (lo, hi int64) {
	return g.Offsets[v] + int64(Share(g.Degree(v), piece, pieces)), g.Offsets[v] + int64(Share(g.Degree(v), piece+1, pieces))
}

// Weight returns the weight of one arc. Edge loops read the arrays themselves.
func (g *Graph) Weight(arc int64) int64 {
	switch {
	case g.Counts != nil:
		return int64(g.Counts[arc])
	case g.Reals != nil:
		return g.Scale.Fix(g.Reals[arc])
	}
	return 1
}

// Out returns v's part in [Volumes.Out].
func (g *Graph) Out(v int) int64 {
	if g.Own.Out == nil {
		return g.Offsets[v+1] - g.Offsets[v]
	}
	return g.Own.Out[v]
}

// In returns v's part in [Volumes.In].
func (g *Graph) In(v int) int64 { return g.Own.In[v] }

// Members returns v's part in [Volumes.Members].
func (g *Graph) Members(v int) int64 {
	if g.Own.Members == nil {
		return 1
	}
	return g.Own.Members[v]
}

// CostOf returns the cost of some vertices.
func (g *Graph) CostOf(team *sched.Team, vertices Bitset) int {
	return sched.Sum(team, g.Vertices(), 2*VertexGrain, func(_, lo, hi int) (cost int) {
		for v := range vertices.Between(lo, hi) {
			cost += g.Degree(uint32(v)) + 1
		}
		return cost
	})
}

// Share returns whole·parts/of, whose product may be beyond a 32-bit int.
func Share(whole, parts, of int) int { return int(int64(whole) * int64(parts) / int64(of)) }

// OneIf returns 1 or 0. It compiles to a flag, not a branch.
func OneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
