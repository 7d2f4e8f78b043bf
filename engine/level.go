package engine

import "math"

const (
	// smallLevel is the cost (vertices and arcs) below which one worker finishes a
	// sweep before others could join it.
	smallLevel = 1 << 15
	// leastTasks gives many workers several tasks each.
	leastTasks = 1 << 10
	// largestChunk bounds the wait for the last chunk, and for a cancellation.
	largestChunk = 1 << 15
	// vertexGrain is the size of a task in loops that do little for each vertex.
	vertexGrain = 1 << 12
)

// level is the graph of one level: symmetric, with positive integer weights.
// Integer sums do not depend on their order, so a volume needs one atomic add
// and never drifts. Self-loops are left out; they live on in the volumes, which
// is all that a gain needs of them.
type level struct {
	offsets []int64
	targets []uint32
	// The weights are counts, or reals through scale, or else all 1.
	counts []uint32
	reals  []float64
	scale  fixedPoint
	// own is what each vertex brings to its community's volumes. On the first
	// level a nil out stands for the length of the row, a nil size for 1.
	own volumes
	// scattered says that neighbours tend to lie far apart in memory.
	scattered bool
	// chained says that vertices tend to be neighbours of the next, as along a mesh.
	chained bool
	// islands says that many vertices have no edge.
	islands bool
}

// volumes holds the sums that the quality function needs, by vertex or by community.
type volumes struct {
	out  []int64 // the degree (Σtot); out-degree if directed, left if bipartite, vertices for CPM
	in   []int64 // the in-degree or right degree; nil for the one-sided functions
	size []int64 // vertices of the first level; nil without a size limit
}

// share returns whole·parts/of, whose product may be beyond a 32-bit int.
func share(whole, parts, of int) int { return int(int64(whole) * int64(parts) / int64(of)) }

func (l *level) vertices() int { return len(l.offsets) - 1 }

func (l *level) row(v uint32) []uint32 { return l.targets[l.offsets[v]:l.offsets[v+1]] }

func (l *level) degree(v uint32) int { return int(l.offsets[v+1] - l.offsets[v]) }

// cost is the work of a full sweep.
func (l *level) cost() int { return l.vertices() + len(l.targets) }

// crowded says that the level is too small for workers to keep out of each other's
// way: what one reads, another has often just written. A dense level does not count:
// volumes decide its moves, and held back they would make vertices swing to and fro.
func (l *level) crowded() bool {
	const denseRow = 40
	return l.cost() < min(leastJob, denseRow*l.vertices())
}

func (l *level) taskCost() int { return min(l.cost()/leastTasks+1, largestChunk) }

func (l *level) out(v int) int64 {
	if l.own.out == nil {
		return l.offsets[v+1] - l.offsets[v]
	}
	return l.own.out[v]
}

func (l *level) in(v int) int64 { return l.own.in[v] }

func (l *level) size(v int) int64 {
	if l.own.size == nil {
		return 1
	}
	return l.own.size[v]
}

// eachKind calls visit for each array that totals has, with the function that
// gives a vertex's part in it.
func (l *level) eachKind(totals volumes, visit func(totals []int64, part func(v int) int64)) {
	visit(totals.out, l.out)
	if totals.in != nil {
		visit(totals.in, l.in)
	}
	if totals.size != nil {
		visit(totals.size, l.size)
	}
}

// fixedPoint turns real weights into integers by a power of two, so whole
// weights stay exact. The factor comes in halves: it may be beyond float64.
type fixedPoint struct{ first, second float64 }

var unscaled = fixedPoint{1, 1}

func timesTwoTo(exponent int) fixedPoint {
	return fixedPoint{math.Ldexp(1, exponent/2), math.Ldexp(1, exponent-exponent/2)}
}

func (f fixedPoint) apply(weight float64) float64 { return weight * f.first * f.second }

// fix never returns 0: an edge too light to count still connects its ends.
func (f fixedPoint) fix(weight float64) int64 { return max(int64(f.apply(weight)), 1) }
