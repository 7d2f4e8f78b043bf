package engine

// Looking ahead. Where neighbours are far apart in memory, nearly every label is
// a cache miss, and one vertex alone has too few of them to keep memory busy.

import (
	"math"

	"github.com/plouvain/plouvain/internal/prefetch"
	"github.com/plouvain/plouvain/internal/simd"
)

const (
	// Labels up to nearby from a run of vertices are read so often that they stay in the cache.
	nearby = 1 << 12
	// stride is as many misses as a core can wait for at once. With more it would
	// stand still, instead of working on the arcs before them.
	stride = 1 << 6
)

// reads is the arrays that an arc leads into.
type reads struct {
	labels, outer []uint32 // by vertex; outer is nil outside a refinement
	volumes       []int64  // by label; nil in a contraction
}

// lookahead asks for what the arcs of a batch lead to, a little before they are read.
// Once a batch has been read it is idle.
type lookahead struct {
	reads
	far    []uint32 // the neighbours that are not nearby, in the order of their arcs
	asked  int      // up to where all that they lead to has been asked for
	slack  int      // the arcs that may be read before it asks again
	buffer [largestBatch + batchSize + simd.Slack]uint32
}

// batch returns how many of the vertices it takes to reach a cost, and what they cost.
func (l *level) batch(vertices []uint32, enough int) (count, cost int) {
	vertices = vertices[:min(len(vertices), batchVertices)]
	for count < len(vertices) && cost < enough {
		count, cost = count+1, cost+l.degree(vertices[count])+1
	}
	return count, cost
}

// start begins on a batch. It leaves out long rows, whose own misses overlap.
func (a *lookahead) start(l *level, batch []uint32, wanted reads) {
	first, last := batch[0], batch[len(batch)-1]
	if int(last-first) >= len(batch) { // they are no unbroken run
		l.fetchRows(batch)
	}
	var width uint32
	if max(first, last)-min(first, last) < nearby && !l.crowded() {
		width = 2 * nearby
	}
	var lo, hi int64 // adjacent rows are listed together
	a.reads, a.far = wanted, a.buffer[:0]
	for _, v := range batch {
		if from, to := l.offsets[v], l.offsets[v+1]; to-from <= batchSize {
			if from != hi {
				a.addFar(l.targets[lo:hi], first-nearby, width)
				lo = from
			}
			hi = to
		}
	}
	a.addFar(l.targets[lo:hi], first-nearby, width)
	a.asked, a.slack = 0, -stride
	a.askLabels(0)
}

// addFar lists the neighbours outside a range, or all where sifting would not pay.
func (a *lookahead) addFar(neighbours []uint32, from, width uint32) {
	if simd.Available && width > 0 && len(neighbours) > 0 {
		a.far = a.far[:len(a.far)+simd.Outside(neighbours, from, width, &a.buffer[len(a.far)])]
	} else {
		a.far = append(a.far, neighbours...)
	}
}

// before is called before so many more arcs are read.
func (a *lookahead) before(arcs int) {
	if a.slack -= arcs; a.slack < 0 {
		a.advance()
	}
}

// advance keeps the volumes a stride ahead of the reader, and the labels two.
func (a *lookahead) advance() {
	for ; a.slack < 0 && a.asked < len(a.far); a.asked, a.slack = a.asked+stride, a.slack+stride {
		a.askLabels(a.asked + stride)
		if a.volumes != nil {
			prefetch.Through(a.volumes, a.labels, a.strideFrom(a.asked))
		}
	}
	if a.asked >= len(a.far) {
		a.slack = math.MaxInt
	}
}

func (a *lookahead) askLabels(from int) {
	prefetch.At(a.labels, a.strideFrom(from))
	if a.outer != nil {
		prefetch.At(a.outer, a.strideFrom(from))
	}
}

func (a *lookahead) strideFrom(from int) []uint32 {
	return a.far[min(from, len(a.far)):min(from+stride, len(a.far))]
}

// fetchRows asks for the start of the rows of some vertices.
func (l *level) fetchRows(vertices []uint32) {
	prefetch.Rows(l.targets, l.offsets, vertices)
	if l.counts != nil {
		prefetch.Rows(l.counts, l.offsets, vertices)
	} else if l.reals != nil {
		prefetch.Rows(l.reals, l.offsets, vertices)
	}
}

// fetchAfter asks for so many arcs after v's row.
func (l *level) fetchAfter(v uint32, arcs int) {
	lo := l.offsets[v+1]
	hi := min(lo+int64(arcs), int64(len(l.targets)))
	prefetch.All(l.targets[lo:hi])
	if l.counts != nil {
		prefetch.All(l.counts[lo:hi])
	}
}
