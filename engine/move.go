package engine

// Local moving: sweeps over the vertices of a level, each of which joins the
// neighbouring community that raises the quality most.
//
// Only the worker that visits a vertex writes its label. Volumes change by atomic
// adds, so between sweeps each is exactly the sum over its community. A worker
// may choose from labels and volumes that another is changing; that can cost a
// little quality, never consistency.

import (
	"math/bits"
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

// mover is local moving on one level.
type mover struct {
	*search
	team         *sched.Team
	level        *level
	total, price float64
	community    []uint32
	volumes      volumes
	shared       bool // several workers move at once

	// A sweep visits every vertex if visitAll is set, else those that are active.
	// If wakes is set, a move makes the neighbours it may unsettle active.
	active          bitset
	visitAll, wakes bool
	// border, if not nil, collects the vertices that have a foreign neighbour.
	border bitset

	refining    *refinement
	restricted  bool // by a refinement or a size limit
	temperature float64
	sweepSeed   uint64
	tieBreak    uint32 // flips bits of labels, so that seeds differ in how they settle ties

	order   sched.Chunks
	classes *classes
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
		search: s, team: l.team, level: l.level, total: s.problem.total, price: s.problem.price,
		community: community, volumes: s.volumes, shared: l.team.Workers() > 1, restricted: s.MaxSize > 0,
		active: newBitset(l.team, &s.scratch, len(community)), visitAll: true,
		order: l.order, classes: l.classes,
	}
	if s.Schedule != Sequential {
		m.tieBreak = uint32(s.seeds.Uint64())
	}
	return m
}

// converge sweeps until a sweep gains too little, and returns the number of
// sweeps. Stale volumes and rounding can make moves undo each other for ever, so
// the number is bounded too.
func (m *mover) converge(depth int, fromSingletons bool, payoff float64) int {
	m.wakes = !fromSingletons && m.Schedule != Sequential
	for sweeps := 1; ; sweeps++ {
		m.report(Progress{Level: depth + 1, Sweep: sweeps, Vertices: len(m.community)})
		done := m.sweep()
		if m.settled(done, sweeps, payoff) {
			return sweeps
		}
		m.visitAll = !m.wakes
		m.wakes = m.Schedule != Sequential && (m.wakes || float64(done.moved) < floodShare*float64(m.level.cost()))
	}
}

const (
	mostSweeps           = 64
	mostSequentialSweeps = 1 << 14
	// roundingNoise is a gain in quality that float64 cannot tell from none.
	roundingNoise = 1e-15
	// A sweep must gain this much for each full sweep's worth of work. The way up
	// may stop early, as the next level does the rest more cheaply.
	payoffUp   = 0.01
	payoffDown = 0.002
	// floodShare is the share of a level that, once moved, wakes nearly all of it.
	// Visiting everything is then cheaper than waking.
	floodShare = 0.3
	// leastJob is the cost that any graph is allowed, so small ones converge fully.
	leastJob = 1 << 20
)

// settled reports whether a sweep was the last. Without a threshold it asks for
// a gain of payoff for each full sweep of the first level that the work amounts
// to, which is stricter the smaller the level or the active set.
func (m *mover) settled(done effect, sweeps int, payoff float64) bool {
	gain := 2 * done.gain / (m.total * m.total)
	switch {
	case done.moved == 0 || gain < roundingNoise:
		return true
	case m.Schedule == Sequential || m.Threshold > 0:
		return gain < m.Threshold || sweeps >= m.sweepLimit()
	default:
		work := float64(done.work+len(m.community)/16) / float64(max(m.problem.graph.cost(), leastJob))
		return gain < payoff*work || sweeps >= mostSweeps
	}
}

func (m *mover) sweepLimit() int {
	if m.Schedule == Sequential {
		return mostSequentialSweeps
	}
	return 4 * mostSweeps
}

// sweep visits the vertices once, under the level's schedule.
func (m *mover) sweep() effect {
	m.sweepSeed = m.seeds.Uint64()
	switch {
	case m.classes != nil:
		return m.sweepClasses()
	case m.simulate != nil && m.shared:
		return m.simulate(m)
	}
	return sched.Reduce(m.team, len(m.order), m.chunksPerTask(), effect{}, func(worker, lo, hi int) (done effect) {
		for _, chunk := range m.order[lo:hi] {
			m.sweepChunk(m.tally(worker), chunk, &done)
		}
		return done
	}, effect.plus)
}

// chunksPerTask bundles chunks that are too small to be worth claiming one by one.
func (m *mover) chunksPerTask() int {
	const leastTask = 1 << 11
	return leastTask/m.level.chunkCost() + 1
}

func (m *mover) sweepChunk(t *tally, chunk sched.Chunk, done *effect) {
	for word := chunk.Lo / 64; 64*word < chunk.Hi; word++ {
		todo := within(word, chunk.Lo, chunk.Hi)
		if active := m.active.takeWord(word, todo); !m.visitAll {
			todo = active
		}
		var border uint64
		for ; todo != 0; todo &= todo - 1 {
			v := uint32(64*word + bits.TrailingZeros64(todo))
			c := m.visit(t, v, done)
			border |= uint64(oneIf(c.foreign || c.to != c.from)) << (v % 64)
			if c.to != c.from {
				m.apply(v, c.from, c.to)
			}
		}
		if m.border != nil {
			m.border.addWord(word, border)
		}
	}
}

// visit chooses for v, and wakes its neighbours if it is to move.
func (m *mover) visit(t *tally, v uint32, done *effect) choice {
	if m.refining != nil && !m.refining.isFree(v) {
		return choice{}
	}
	cost := int(m.level.offsets[v+1]-m.level.offsets[v]) + 1
	done.work += cost
	c := m.choose(t, v)
	if c.to != c.from {
		done.gain += c.gain
		done.moved += cost
		if m.wakes {
			m.wake(t, v, c.to)
		}
	}
	return c
}

// wake activates v's neighbours outside its new community: those inside have
// only gained a reason to stay. They are sifted first, to keep branches out of
// the loop over the row.
func (m *mover) wake(t *tally, v, to uint32) {
	community, active := m.community, m.active
	for row := m.level.row(v); len(row) > 0; row = row[min(len(row), batchSize):] {
		count := uint(0)
		for _, u := range row[:min(len(row), batchSize)] {
			t.labels[count%batchSize] = u
			count += uint(oneIf(atomic.LoadUint32(&community[u]) != to)) &^ uint(active.bit(u))
		}
		for _, u := range t.labels[:count] {
			atomic.OrUint64(&active[u/64], 1<<(u%64))
		}
	}
}

// apply moves v, unless another worker's move has just ruled that out.
func (m *mover) apply(v, from, to uint32) {
	if m.restricted && !m.reserve(v, from, to) {
		return
	}
	m.transfer(m.volumes.out, from, to, m.level.out(int(v)))
	if m.volumes.in != nil {
		m.transfer(m.volumes.in, from, to, m.level.in(int(v)))
	}
	if m.shared {
		atomic.StoreUint32(&m.community[v], to)
	} else {
		m.community[v] = to
	}
}

func (m *mover) transfer(volume []int64, from, to uint32, amount int64) {
	if m.shared {
		atomic.AddInt64(&volume[from], -amount)
		atomic.AddInt64(&volume[to], amount)
	} else {
		volume[from] -= amount
		volume[to] += amount
	}
}

// reserve claims v's place in a community, where a limit makes that necessary.
func (m *mover) reserve(v, from, to uint32) bool {
	if m.refining != nil {
		return m.refining.join(v, to)
	}
	size := m.level.size(int(v))
	if atomic.AddInt64(&m.volumes.size[to], size) > int64(m.MaxSize) {
		atomic.AddInt64(&m.volumes.size[to], -size)
		return false
	}
	atomic.AddInt64(&m.volumes.size[from], -size)
	return true
}

// noiseFor returns v's random stream in this sweep, the same on any worker.
func (m *mover) noiseFor(v uint32) random.Source { return random.New(m.sweepSeed + uint64(v)) }
