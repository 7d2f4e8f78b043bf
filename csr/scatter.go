package csr

import (
	"math/bits"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

const (
	// bucketBits aims at 2^9 buckets: few enough that the line each is writing
	// stays in the cache, and enough to share among many workers.
	bucketBits = 9
	// stripesPerWorker evens out the load without growing the table of cursors.
	stripesPerWorker = 4
)

// scatter writes every arc into its source's bucket, in input order. A stripe is
// a run of pieces with a cursor of its own in each bucket.
func (b *builder) scatter() {
	b.shift = min(max(bits.Len(uint(b.Vertices))-bucketBits, 6), 16)
	buckets := b.Vertices>>b.shift + 1
	stripes := min(len(b.pieces), stripesPerWorker*b.team.Workers())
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

	b.graph = &Graph{targets: arena.Make[uint32](arcs), directed: b.Directed, sides: b.Sides, names: b.Names}
	if b.weighted {
		b.graph.weights = arena.Make[float64](arcs)
	}
	b.lowSource = arena.Take[uint16](&b.scratch, arcs)
	eachStripe(b.place, false)
}

// arcsOf returns how many row entries the i-th edge of a piece makes: the first
// is From → To, the second its mirror.
func (b *builder) arcsOf(piece Batch, i int) int {
	switch edge := piece.Edges[i]; {
	case piece.weight(i) == 0, edge.From == edge.To && b.DropLoops:
		return 0
	case edge.From == edge.To, b.Directed:
		return 1
	default:
		return 2
	}
}

func (b *builder) count(piece Batch, sizes []int64) {
	for i, edge := range piece.Edges {
		arcs := b.arcsOf(piece, i)
		sizes[edge.From>>b.shift] += int64(min(arcs, 1))
		sizes[edge.To>>b.shift] += int64(arcs / 2)
	}
}

func (b *builder) place(piece Batch, cursor []int64) {
	targets, weights, lowSource := b.graph.targets, b.graph.weights, b.lowSource
	shift := b.shift & 31
	for i, edge := range piece.Edges {
		for range b.arcsOf(piece, i) {
			at := cursor[edge.From>>shift]
			cursor[edge.From>>shift]++
			targets[at], lowSource[at] = edge.To, uint16(edge.From&(1<<shift-1))
			if weights != nil {
				weights[at] = piece.weight(i)
			}
			edge.From, edge.To = edge.To, edge.From
		}
	}
}
