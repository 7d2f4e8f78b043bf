package csr

import (
	"math/bits"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

const (
	// leastBuckets is few enough that the line each is writing stays in the cache. A large
	// team gets bucketsPerWorker, if that leaves each bucketEdges. Rounding may halve the number.
	leastBuckets     = 1 << 9
	bucketsPerWorker = 16
	bucketEdges      = 1 << 12
	// stripesPerWorker evens out the load without growing the table of cursors.
	stripesPerWorker = 4
)

// scatter writes every arc into its source's bucket, in input order. A stripe is
// a run of pieces with a cursor of its own in each bucket.
func (b *builder) scatter() {
	wanted := max(min(bucketsPerWorker*b.team.Workers(), b.edges/bucketEdges), leastBuckets)
	b.shift = min(max(bits.Len(uint(b.Vertices/wanted)), 2), 16)
	buckets := b.Vertices>>b.shift + 1
	stripes := min(len(b.pieces), b.edges/pieceSize+1, stripesPerWorker*b.team.Workers())
	cursors := make([]int64, buckets*stripes+1) // by bucket, then stripe
	eachStripe := func(visit func(piece Batch, cursor []int64), save bool) {
		b.team.Each(stripes, func(_, stripe int) {
			cursor := make([]int64, buckets)
			for bucket := range cursor {
				cursor[bucket] = cursors[bucket*stripes+stripe]
			}
			for _, piece := range b.pieces[stripe*len(b.pieces)/stripes : (stripe+1)*len(b.pieces)/stripes] {
				b.team.Check()
				visit(piece, cursor)
			}
			for bucket := 0; save && bucket < buckets; bucket++ {
				cursors[bucket*stripes+stripe] = cursor[bucket]
			}
		})
	}

	eachStripe(b.count, true)
	arcs := int(sched.Scan(b.team, cursors))
	b.bucketStart = make([]int64, buckets+1)
	for bucket := range b.bucketStart {
		b.bucketStart[bucket] = cursors[bucket*stripes]
	}

	b.graph = &Graph{targets: arena.Touched(b.team, arena.Make[uint32](arcs)), directed: b.Directed, sides: b.Sides, names: b.Names}
	if b.weighted {
		b.graph.weights = arena.Touched(b.team, arena.Make[float64](arcs))
	}
	b.lowSource = arena.Touched(b.team, arena.Take[uint16](&b.scratch, arcs))
	eachStripe(b.place, false)
}

// leavesOut reports whether the i-th edge of a piece is no edge of the graph.
func (b *builder) leavesOut(piece Batch, i int) bool {
	return piece.weight(i) == 0 || b.DropLoops && piece.Edges[i].From == piece.Edges[i].To
}

// count and place agree on the row entries of an edge: From → To and, unless it
// is an arc or a self-loop, the mirror of that.
func (b *builder) count(piece Batch, sizes []int64) {
	shift, mirrors, filters := b.shift&31, !b.Directed, b.changes != Changes{}
	for i, edge := range piece.Edges {
		if filters && b.leavesOut(piece, i) {
			continue
		}
		sizes[edge.From>>shift]++
		if mirrors && edge.From != edge.To {
			sizes[edge.To>>shift]++
		}
	}
}

func (b *builder) place(piece Batch, cursor []int64) {
	shift, mirrors, filters := b.shift&31, !b.Directed, b.changes != Changes{}
	targets, weights, lowSource := b.graph.targets, b.graph.weights, b.lowSource
	put := func(from, to uint32, i int) {
		at := cursor[from>>shift]
		cursor[from>>shift] = at + 1
		targets[at], lowSource[at] = to, uint16(from&(1<<shift-1))
		if weights != nil {
			weights[at] = piece.weight(i)
		}
	}
	for i, edge := range piece.Edges {
		if filters && b.leavesOut(piece, i) {
			continue
		}
		put(edge.From, edge.To, i)
		if mirrors && edge.From != edge.To {
			put(edge.To, edge.From, i)
		}
	}
}
