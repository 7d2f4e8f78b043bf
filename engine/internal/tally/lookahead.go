package tally

// Looking ahead. Where neighbours are far apart in memory, nearly every label is
// a cache miss, and one vertex alone has too few of them to keep memory busy.

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/prefetch"
	"github.com/plouvain/plouvain/internal/simd"
)

// BatchVertices is large enough to hide the wait for a batch's first miss, and small
// enough that what the batch asks for stays in the cache.
const BatchVertices = 1 << 7

// Lookahead is the room for the targets of a batch.
type Lookahead [policy.LeastTask + simd.Slack]uint32

// Batch returns how many of the vertices it takes to reach a cost, and what they cost.
func Batch(g *level.Graph, vertices []uint32, enough int) (count, cost int) {
	vertices = vertices[:min(len(vertices), BatchVertices)]
	if first, last := vertices[0], vertices[len(vertices)-1]; int(last-first) == len(vertices)-1 {
		cost = int(g.Offsets[last+1]-g.Offsets[first]) + len(vertices)
		if cost <= enough {
			return len(vertices), cost
		}
	}
	for cost = 0; count < len(vertices) && cost < enough; count++ {
		cost += g.Degree(vertices[count]) + 1
	}
	return count, cost
}

// Targets asks for the rows of some ascending vertices. On a scattered level it returns the first of their targets
// that may be missing from the cache.
func (a *Lookahead) Targets(g *level.Graph, batch []uint32) []uint32 {
	first, last := batch[0], batch[len(batch)-1]
	isRun := int(last-first) < 2*len(batch)
	if !isRun {
		FetchRows(g, batch)
	} else { // the next batch will follow on
		lo := g.Offsets[last+1]
		hi := min(lo+min(lo-g.Offsets[first], policy.LeastTask), int64(len(g.Targets)))
		prefetch.All(g.Targets[lo:hi])
		if g.Counts != nil {
			prefetch.All(g.Counts[lo:hi])
		} else if g.Reals != nil {
			prefetch.All(g.Reals[lo:hi])
		}
	}
	if !g.Scattered {
		return nil
	}
	if isRun {
		return a.farFrom(first, g.Targets[g.Offsets[first]:min(g.Offsets[last+1], g.Offsets[first]+policy.LeastTask)])
	}
	count := 0
	for _, v := range batch {
		count += copy(a[count:], g.Row(v))
	}
	return a[:count]
}

// farFrom leaves out the targets near a vertex, where the vector unit can do that cheaply. They are in the cache.
func (a *Lookahead) farFrom(v uint32, targets []uint32) []uint32 {
	const near = 1 << 12
	if !simd.Available || len(targets) == 0 {
		return targets
	}
	return a[:simd.Outside(targets, v-near, 2*near, &a[0])]
}

// FetchRows asks for the start of the rows of some vertices.
func FetchRows(g *level.Graph, vertices []uint32) {
	prefetch.Rows(g.Targets, g.Offsets, vertices)
	if g.Counts != nil {
		prefetch.Rows(g.Counts, g.Offsets, vertices)
	} else if g.Reals != nil {
		prefetch.Rows(g.Reals, g.Offsets, vertices)
	}
}
