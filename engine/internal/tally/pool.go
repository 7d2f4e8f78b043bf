package tally

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/arena"
)

// Pool holds a table for each worker of a search, for all its levels and phases.
type Pool struct {
	tables  []*Table // each is made by its worker, and is so large that it has pages of its own
	private []level.Private
}

// NewPool returns a pool for the workers of w.
func NewPool(w *level.Workspace) *Pool {
	return &Pool{make([]*Table, w.Team.Workers()), w.Private()}
}

// Table returns a worker's table, prepared for the rows of g and for labels below a count.
//
// A dense table takes half the work of a hashed one, but only while it stays in the cache. And 128 workers
// cannot each own an array of all vertices.
func (p *Pool) Table(worker int, g *level.Graph, labels int, overlaid bool) *Table {
	const alwaysDense, allDense = 1 << 13, 1 << 18 // labels in each table, and in all together
	if p.tables[worker] == nil {
		p.tables[worker] = &Table{memory: &p.private[worker].Tables, spare: &p.private[worker].Overflow}
	}
	t := p.tables[worker]
	t.labels, t.startsHashed = labels, labels > max(alwaysDense, allDense/max(len(p.tables), 2))
	t.graph, t.signed = *g, int64(level.OneIf(g.Scale.IsSigned()))
	t.loops, t.overlaid = loopsFor(g, overlaid), overlaid
	if t.startsHashed {
		t.reserve(leastSlots, leastSlots, leastSlots)
	} else {
		t.reserve(labels, 0, labels+1)
	}
	return t
}

// reserve sees to it that the arrays of an empty table have at least these lengths.
func (t *Table) reserve(sums, keys, filled int) {
	if len(t.sums) < sums {
		t.sums = arena.Take[int64](t.memory, max(sums, 2*len(t.sums)))
		clear(t.sums)
	}
	if len(t.keys) < keys {
		t.keys = arena.Take[uint32](t.memory, keys)
	}
	if len(t.filled) < filled {
		t.filled = arena.Take[uint32](t.memory, max(filled, 2*len(t.filled)))
	}
}
