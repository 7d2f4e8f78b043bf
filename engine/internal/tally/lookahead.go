package tally

// Looking ahead. Where neighbours are far apart in memory, nearly every label is
// a cache miss, and one vertex alone has too few of them to keep memory busy.

import (
	"math"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/prefetch"
	"github.com/plouvain/plouvain/internal/simd"
)

const (
	// BatchVertices is large enough to hide the wait for a batch's first miss, and small
	// enough that what the batch asks for stays in the cache.
	BatchVertices = 1 << 7
	// Labels up to nearby from a run of vertices are read so often that they stay in the cache.
	nearby = 1 << 12
	// stride is as many misses as a core can wait for at once. With more it would
	// stand still, instead of working on the arcs before them.
	stride = 1 << 6
)

// Reads is the arrays that an arc leads into.
type Reads struct {
	Labels, Outer []uint32 // by vertex; outer is nil outside a refinement
	Volumes       []int64  // by label; nil in a contraction
}

// Lookahead asks for what the arcs of a batch lead to, a little before they are read.
// Once a batch has been read it is idle.
type Lookahead struct {
	reads  Reads
	far    []uint32 // the neighbours that are not nearby, in the order of their arcs
	asked  int      // up to where all that they lead to has been asked for
	slack  int      // the arcs that may be read before it asks again
	buffer [policy.LargestBatch + MostPending + simd.Slack]uint32
}

// Batch returns how many of the vertices it takes to reach a cost, and what they cost.
func Batch(g *level.Graph, vertices []uint32, enough int) (count, cost int) {
	vertices = vertices[:min(len(vertices), BatchVertices)]
	for count < len(vertices) && cost < enough {
		count, cost = count+1, cost+g.Degree(vertices[count])+1
	}
	return count, cost
}

// Start begins on a batch. It leaves out long rows, whose own misses overlap.
func (a *Lookahead) Start(g *level.Graph, batch []uint32, wanted Reads) {
	first, last := batch[0], batch[len(batch)-1]
	if int(last-first) >= len(batch) { // they are no unbroken run
		FetchRows(g, batch)
	}
	var width uint32
	if max(first, last)-min(first, last) < nearby && !g.Size().IsContended() {
		width = 2 * nearby
	}
	var lo, hi int64 // adjacent rows are listed together
	a.reads, a.far = wanted, a.buffer[:0]
	for _, v := range batch {
		if from, to := g.Offsets[v], g.Offsets[v+1]; to-from <= MostPending {
			if from != hi {
				a.addFar(g.Targets[lo:hi], first-nearby, width)
				lo = from
			}
			hi = to
		}
	}
	a.addFar(g.Targets[lo:hi], first-nearby, width)
	a.asked, a.slack = 0, -stride
	a.askLabels(0)
}

// addFar lists the neighbours outside a range, or all where sifting would not pay.
func (a *Lookahead) addFar(neighbours []uint32, from, width uint32) {
	if simd.Available && width > 0 && len(neighbours) > 0 {
		a.far = a.far[:len(a.far)+simd.Outside(neighbours, from, width, &a.buffer[len(a.far)])]
	} else {
		a.far = append(a.far, neighbours...)
	}
}

// Before is called before so many more arcs are read.
func (a *Lookahead) Before(arcs int) {
	if a.slack -= arcs; a.slack < 0 {
		a.advance()
	}
}

// advance keeps the volumes a stride ahead of the reader, and the labels two.
func (a *Lookahead) advance() {
	for ; a.slack < 0 && a.asked < len(a.far); a.asked, a.slack = a.asked+stride, a.slack+stride {
		a.askLabels(a.asked + stride)
		if a.reads.Volumes != nil {
			prefetch.Through(a.reads.Volumes, a.reads.Labels, a.strideFrom(a.asked))
		}
	}
	if a.asked >= len(a.far) {
		a.slack = math.MaxInt
	}
}

func (a *Lookahead) askLabels(from int) {
	prefetch.At(a.reads.Labels, a.strideFrom(from))
	if a.reads.Outer != nil {
		prefetch.At(a.reads.Outer, a.strideFrom(from))
	}
}

func (a *Lookahead) strideFrom(from int) []uint32 {
	return a.far[min(from, len(a.far)):min(from+stride, len(a.far))]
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

// FetchAfter asks for so many arcs after v's row.
func FetchAfter(g *level.Graph, v uint32, arcs int) {
	lo := g.Offsets[v+1]
	hi := min(lo+int64(arcs), int64(len(g.Targets)))
	prefetch.All(g.Targets[lo:hi])
	if g.Counts != nil {
		prefetch.All(g.Counts[lo:hi])
	} else if g.Reals != nil {
		prefetch.All(g.Reals[lo:hi])
	}
}
