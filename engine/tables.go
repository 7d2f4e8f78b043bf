package engine

// Which table a tally settles in: its worker's hashed one, its worker's dense one,
// or for a hub a borrowed one.

import (
	"math"
	"sync"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// tables is the choice for one phase on one level.
type tables struct {
	labelCount int
	denseFrom  int     // the arcs from which a worker uses a dense table of its own
	denseOf    []table // by worker, and not yet cleared
	hubs       *tablePool
}

// tablesFor gives each worker a dense table, which takes half the work of hashing,
// if together they are smaller than the graph: 12 bytes a label against 4 an arc.
// They come from s.scratch.
func (s *search) tablesFor(team *sched.Team, l *level, labelCount int) *tables {
	// A dense table that outgrows the cache repays its clearing only for long rows,
	// and where it is hit at random only for those of a hub.
	const cachedLabels, shortRow, labelsPerArc = 1 << 17, 1 << 6, 1 << 8
	const mostLabels = 1 << 21 // beyond this it is in no cache, and only costs memory
	t := &tables{labelCount: labelCount, denseOf: make([]table, team.Workers()), hubs: &s.hubs}
	if labelCount > mostLabels || 3*team.Workers()*labelCount > max(len(s.problem.graph.targets), leastJob) {
		t.denseFrom = math.MaxInt
		return t
	}
	if labelCount > cachedLabels {
		t.denseFrom = shortRow
		if l.scattered {
			t.denseFrom = labelCount / labelsPerArc
		}
	}
	for i := range t.denseOf {
		t.denseOf[i] = table{sums: arena.Take[int64](&s.scratch, labelCount), slots: arena.Take[uint32](&s.scratch, labelCount+1)}
	}
	return t
}

// use readies a worker for a phase.
func (w *worker) use(tables *tables) *worker {
	if w.tables != tables {
		w.tables, w.dense, w.cleared = tables, tables.denseOf[w.number], false
	}
	return w
}

func (t *tally) pickTable() *table {
	if t.arcs >= t.denseFrom {
		if !t.cleared {
			clear(t.dense.sums)
			t.cleared = true
		}
		return &t.dense
	}
	if t.arcs > mostOwnArcs {
		return t.hubs.borrow(t.arcs, t.labelCount)
	}
	return t.ownHashed(t.arcs)
}

func (t *tally) ownHashed(arcs int) *table {
	t.hashed.makeHashed(slotsFor(max(arcs, batchSize)))
	return &t.hashed
}

// finish ends a tally whose table has been emptied.
func (t *tally) finish() {
	if t.table != &t.hashed && t.table != &t.dense {
		t.hubs.giveBack(t.table)
	}
}

// tablePool lends out the large tables that hubs need, so that their number
// follows the hubs in hand at once and not the workers.
type tablePool struct {
	mutex sync.Mutex
	idle  [2][]*table // hashed and dense
}

// borrow returns the smaller of the two kinds of table for a number of arcs.
func (p *tablePool) borrow(arcs, labels int) *table {
	slots := slotsFor(arcs)
	dense := labels <= slots
	t := p.pop(dense)
	if dense {
		t.makeDense(labels)
	} else {
		t.makeHashed(slots)
	}
	return t
}

func (p *tablePool) pop(dense bool) *table {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	idle := &p.idle[oneIf(dense)]
	if len(*idle) == 0 {
		return new(table)
	}
	last := (*idle)[len(*idle)-1]
	*idle = (*idle)[:len(*idle)-1]
	return last
}

func (p *tablePool) giveBack(t *table) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	idle := &p.idle[oneIf(t.keys == nil)]
	*idle = append(*idle, t)
}
