package engine

// Looking ahead. Where neighbours are far apart in memory, nearly every label is
// a cache miss, and one vertex alone has too few of them to keep memory busy.

import (
	"github.com/plouvain/plouvain/internal/prefetch"
)

// span is the arcs from lo up to hi.
type span struct{ lo, hi int64 }

// batch returns how many of the vertices it takes to reach a cost, and what they cost.
func (l *level) batch(vertices []uint32, enough int) (count, cost int) {
	vertices = vertices[:min(len(vertices), batchVertices)]
	for count < len(vertices) && cost < enough {
		count, cost = count+1, cost+l.degree(vertices[count])+1
	}
	return count, cost
}

// fetchRows asks for the rows of some vertices, and appends their arcs to spans.
// It leaves out long rows, whose own misses overlap.
func (l *level) fetchRows(vertices []uint32, spans []span) []span {
	for _, v := range vertices {
		switch lo, hi := l.offsets[v], l.offsets[v+1]; {
		case hi-lo > batchSize:
		case len(spans) > 0 && spans[len(spans)-1].hi == lo:
			spans[len(spans)-1].hi = hi
		default:
			spans = append(spans, span{lo, hi})
		}
	}
	if len(spans) > 1 {
		prefetch.Rows(l.targets, l.offsets, vertices)
		if l.counts != nil {
			prefetch.Rows(l.counts, l.offsets, vertices)
		} else if l.reals != nil {
			prefetch.Rows(l.reals, l.offsets, vertices)
		}
	}
	return spans
}

// fetchLabels asks for the labels at the far ends of some arcs.
func (l *level) fetchLabels(spans []span, labels []uint32) {
	for _, s := range spans {
		prefetch.At(labels, l.targets[s.lo:s.hi])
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
