package engine

// Local moving: sweeps over the vertices of a level, each of which joins the
// neighbouring community that raises the quality most.
//
// Only the worker that visits a vertex writes its label and its standing. Volumes
// change by atomic adds, so between sweeps each is exactly the sum over its
// community. A worker may choose from labels and volumes that another is
// changing; that can cost a little quality, never consistency. Where it would cost
// more, the problem is cramped and no move is held back.

import (
	"math/bits"

	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

// mover is local moving on one level.
type mover struct {
	*search
	team         *sched.Team
	level        *level
	order        order
	standings    []standing
	total, price float64
	community    []uint32
	volumes      volumes
	tables       *tables

	shared     bool // several workers move at once
	frozen     bool // moves wait until many vertices have chosen
	defers     bool // volumes change at the end of a batch, not with each move
	looksAhead bool // labels and volumes are asked for before they are read
	batchCost  int

	// A sweep visits every vertex if visitAll is set, else those that are active.
	// If wakes is set, a move makes the neighbours it may unsettle active.
	active          bitset
	visitAll, wakes bool
	opening         bool // the first sweep from singletons

	// In a cramped problem under the colour schedule: the step in hand, from 1, and
	// the last in which each community changed.
	step      uint32
	changedIn []uint32

	refining    *refinement
	restricted  bool // by a refinement or a size limit
	temperature float64
	sweepSeed   uint64
	tieBreak    uint32 // flips bits of labels, so that seeds differ in how they settle ties
}

// effect is what some visits did and cost.
type effect struct {
	gain        float64
	work, moved int // vertices and arcs visited, and those of them that moved
}

func (e effect) plus(other effect) effect {
	return effect{e.gain + other.gain, e.work + other.work, e.moved + other.moved}
}

// newMover prepares to move the vertices of l, whose labels agree with s.volumes.
// It takes its arrays from s.scratch.
func (s *search) newMover(l *stage, community []uint32) *mover {
	m := &mover{
		search: s, team: l.team, level: l.level, order: l.order, standings: l.standings,
		total: s.problem.total, price: s.problem.price,
		community: community, volumes: s.volumes, tables: s.tablesFor(l.team, l.level, len(community)),
		shared: l.team.Workers() > 1, frozen: l.order.steps != nil, batchCost: largestBatch, restricted: s.MaxSize > 0,
		active: newBitset(l.team, &s.scratch, len(community)), visitAll: true,
	}
	m.looksAhead = l.scattered || m.shared && l.crowded()
	// Along a chain, each vertex would follow the last into a community that still looks small.
	if m.defers = m.shared && !s.problem.cramped && (m.looksAhead && !l.chained || m.frozen); m.defers {
		m.batchCost = min(l.cost()/(staleShare*l.team.Workers())+1, largestBatch)
	}
	if s.Schedule != Sequential {
		m.tieBreak = uint32(s.seeds.Uint64())
	}
	return m
}

// sweep visits the vertices once, under the level's schedule.
func (m *mover) sweep() effect {
	if m.order.steps != nil {
		return m.sweepClasses()
	}
	return m.sweepChunks(m.order.chunks)
}

func (m *mover) sweepChunks(chunks sched.Chunks) effect {
	if m.simulate != nil && m.shared {
		return m.simulate(m, chunks)
	}
	return sched.Reduce(m.team, len(chunks), m.order.chunksPerTask, effect{}, func(worker, lo, hi int) (done effect) {
		m.visitChunks(m.worker(worker).use(m.tables), chunks[lo:hi], &done)
		return done
	}, effect.plus)
}

func (m *mover) visitChunks(w *worker, chunks sched.Chunks, done *effect) {
	queue := w.queue[:0]
	for _, chunk := range chunks {
		for word := chunk.Lo / 64; 64*word < chunk.Hi; word++ {
			todo := within(word, chunk.Lo, chunk.Hi)
			if active := m.active.takeWord(word, todo); !m.visitAll {
				todo = active
			}
			for ; todo != 0; todo &= todo - 1 {
				queue = append(queue, uint32(64*word+bits.TrailingZeros64(todo)))
			}
			if cap(queue)-len(queue) < 64 {
				m.visit(w, queue, done)
				queue = queue[:0]
			}
		}
	}
	m.visit(w, queue, done)
}

// noiseFor returns v's random stream in this sweep, the same on any worker.
func (m *mover) noiseFor(v uint32) random.Source { return random.New(m.sweepSeed + uint64(v)) }
