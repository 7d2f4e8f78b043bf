package tally

// Which table a tally settles in: its worker's hashed one, its worker's dense one,
// or for a hub a borrowed one.

import (
	"math"
	"sync"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// Pool holds the tallies of a search, for all its levels and phases.
type Pool struct {
	tallies []*Tally // by worker
	hubs    tablePool
	memory  tableMemory
	graph   policy.Size
}

// NewPool returns a pool for the workers of w on the levels of g.
func NewPool(w *level.Workspace, g *level.Graph) *Pool {
	return &Pool{tallies: make([]*Tally, w.Team.Workers()), memory: tableMemory{arena: &w.Tables}, graph: g.Size()}
}

// tally returns a worker's tally, which the worker itself is the first to touch.
func (p *Pool) tally(worker int) *Tally {
	if p.tallies[worker] == nil {
		p.tallies[worker] = new(Tally)
	}
	return p.tallies[worker]
}

// Tables is the choice of tables for one phase on one level.
type Tables struct {
	pool       *Pool
	labelCount int
	denseFrom  int     // the arcs from which a worker uses a dense table of its own
	denseOf    []Table // by worker, and not yet cleared
}

// hasRoom reports whether so many dense tables, at 12 bytes a label, are small. They are if each is no larger
// than a hashed one, or if all are smaller than the graph and than two for the first level.
func (p *Pool) hasRoom(workers, labels int) bool {
	return labels <= slotsFor(mostOwnArcs) || workers*labels <= min(max(p.graph.Arcs, policy.LargeGraph)/3, 2*p.graph.Vertices)
}

// Tables gives each worker a dense table, which takes half the work of hashing, if there is room.
func (p *Pool) Tables(team *sched.Team, scratch *arena.Arena, g *level.Graph, labelCount int) *Tables {
	// A dense table that outgrows the cache repays its clearing only for long rows,
	// and where it is hit at random only for those of a hub.
	const cachedLabels, shortRow, labelsPerArc = 1 << 17, 1 << 6, 1 << 8
	const mostLabels = 1 << 21 // beyond this it is in no cache, and only costs memory
	t := &Tables{labelCount: labelCount, denseOf: make([]Table, team.Workers()), pool: p}
	if labelCount > mostLabels || !p.hasRoom(team.Workers(), labelCount) {
		t.denseFrom = math.MaxInt
		return t
	}
	if labelCount > cachedLabels {
		t.denseFrom = shortRow
		if g.Scattered {
			t.denseFrom = labelCount / labelsPerArc
		}
	}
	for i := range t.denseOf {
		t.denseOf[i] = Table{sums: arena.Take[int64](scratch, labelCount), slots: arena.Take[uint32](scratch, labelCount+1)}
	}
	return t
}

// For returns a worker's tally, ready for the phase.
func (t *Tables) For(worker int) *Tally {
	tally := t.pool.tally(worker)
	if tally.tables != t {
		tally.tables, tally.dense, tally.cleared = t, t.denseOf[worker], false
	}
	return tally
}

func (t *Tally) pickTable() *Table {
	if t.arcs >= t.tables.denseFrom {
		if !t.cleared {
			clear(t.dense.sums)
			t.cleared = true
		}
		return &t.dense
	}
	if t.arcs > mostOwnArcs {
		return t.tables.pool.hubs.borrow(&t.tables.pool.memory, t.arcs, t.tables.labelCount)
	}
	return t.ownHashed(t.arcs)
}

func (t *Tally) ownHashed(arcs int) *Table {
	t.hashed.makeHashed(&t.tables.pool.memory, slotsFor(max(arcs, MostPending)))
	return &t.hashed
}

// Finish ends a tally whose table has been emptied.
func (t *Tally) Finish() {
	if t.table != &t.hashed && t.table != &t.dense {
		t.tables.pool.hubs.giveBack(t.table)
	}
}

// tablePool lends out the large tables that hubs need, so that their number
// follows the hubs in hand at once and not the workers.
type tablePool struct {
	mutex sync.Mutex
	idle  [2][]*Table // hashed and dense
}

// borrow returns the smaller of the two kinds of table for a number of arcs.
func (p *tablePool) borrow(memory *tableMemory, arcs, labels int) *Table {
	slots := slotsFor(arcs)
	dense := labels <= slots
	t := p.pop(dense)
	if dense {
		t.makeDense(memory, labels)
	} else {
		t.makeHashed(memory, slots)
	}
	return t
}

func (p *tablePool) pop(dense bool) *Table {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	idle := &p.idle[level.OneIf(dense)]
	if len(*idle) == 0 {
		return new(Table)
	}
	last := (*idle)[len(*idle)-1]
	*idle = (*idle)[:len(*idle)-1]
	return last
}

func (p *tablePool) giveBack(t *Table) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	idle := &p.idle[level.OneIf(t.keys == nil)]
	*idle = append(*idle, t)
}
