package sched

import (
	"sort"

	"github.com/plouvain/plouvain/internal/random"
)

// Chunk is the vertices from Lo up to, but not including, Hi.
type Chunk struct{ Lo, Hi int }

// Chunks is a list of chunks in the order that workers take them.
type Chunks []Chunk

// Split cuts the rows of a CSR offset array into chunks that cost about the
// same, counting one for each vertex and each arc. A row is never cut, and the
// chunks do not depend on the number of workers.
func Split(t *Team, offsets []int64, cost int) Chunks {
	const searchesPerTask = 64
	n := len(offsets) - 1
	costBefore := func(v int) int { return int(offsets[v]-offsets[0]) + v }
	chunks := make(Chunks, rangeCount(costBefore(n), cost))
	t.Ranges(len(chunks), searchesPerTask, func(_, lo, hi int) {
		from, span := 0, n
		for i := lo; i < hi; i++ {
			chunks[i].Hi = from + sort.Search(span, func(v int) bool { return costBefore(from+v) >= (i+1)*cost })
			from, span = chunks[i].Hi, min(cost, n-chunks[i].Hi) // a vertex costs at least 1
		}
	})
	all, chunks, lo := chunks, chunks[:0], 0
	for _, chunk := range all {
		if lo < chunk.Hi {
			chunks, lo = append(chunks, Chunk{lo, chunk.Hi}), chunk.Hi
		}
	}
	return chunks
}

// Shuffle reorders the chunks at random, within each of so many equal parts. With
// a part for each worker, every worker still keeps to its own vertices.
func (c Chunks) Shuffle(seed uint64, parts int) {
	source := random.New(seed)
	for part := range parts {
		random.Shuffle(&source, c[part*len(c)/parts:(part+1)*len(c)/parts])
	}
}

// Chunks calls body once for every chunk.
func (t *Team) Chunks(chunks Chunks, body func(worker, lo, hi int)) {
	t.spread(len(chunks), func(worker, task int) { body(worker, chunks[task].Lo, chunks[task].Hi) })
}
