package engine

// The colour schedule. No two vertices of a class are neighbours, so while a
// class chooses, every label it reads stands still; the volumes are frozen too,
// because moves are applied only after all have chosen. Nothing then depends on
// which worker does what, or when.

import (
	"slices"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/bucket"
	"github.com/plouvain/plouvain/internal/prefetch"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

const (
	// leastSteps cuts large classes into steps. Too many vertices that see the same
	// frozen volumes would all pour into the same community.
	leastSteps = 32
	// classTask is the cost of a task within a step.
	classTask = 1 << 11
)

// step is some vertices of one colour class.
type step struct {
	vertices []uint32
	grain    int // vertices in a task
}

func (s *search) colour(team *sched.Team, l *level) (steps []step) {
	defer s.scratch.Release(s.scratch.Mark())
	colours := arena.Take[uint32](&s.scratch, l.vertices())
	count := sched.Colour(team, l.offsets, l.targets, s.seeds.Uint64(), colours)
	groups := bucket.Group(team, &s.memory, colours, count)

	longest := l.vertices()/leastSteps + 1
	for colour := range count {
		for class := groups.Of(colour); len(class) > 0; class = class[min(len(class), longest):] {
			vertices := class[:min(len(class), longest)]
			steps = append(steps, step{vertices, grainFor(l, vertices)})
		}
	}
	// Greed gives hubs the last colours, and a sweep that ends with all hubs is a poor one.
	random.Shuffle(&s.seeds, steps)
	return steps
}

// grainFor estimates from a sample how many of the vertices cost one task.
func grainFor(l *level, vertices []uint32) int {
	const samples = 16
	cost := 0
	for i := range samples {
		cost += len(l.row(vertices[share(len(vertices), i, samples)])) + 1
	}
	return classTask*samples/cost + 1
}

func (m *mover) sweepClasses() (done effect) {
	defer m.scratch.Release(m.scratch.Mark())
	longest := len(m.community)/leastSteps + 1
	take := func() []uint32 { return arena.Take[uint32](&m.scratch, longest) }
	chosen, tasks := moves{take(), take(), take()}, arena.Take[classResult](&m.scratch, longest)
	if m.problem.cramped {
		m.step, m.changedIn = 0, arena.Take[uint32](&m.scratch, len(m.community))
		fill(m.team, m.changedIn, 0)
	}
	var current step
	chooseRange := func(worker, lo, hi int) {
		tasks[lo/current.grain] = m.chooseAll(m.worker(worker).use(m.tables), current.vertices[lo:hi], chosen.part(lo, lo))
	}
	applyRange := func(worker, first, last int) {
		for task := first; task < last; task++ {
			lo := task * current.grain
			m.applyAll(m.worker(worker).use(m.tables), chosen.part(lo, lo+tasks[task].moves))
		}
	}

	for _, current = range m.order.steps {
		m.step++
		m.team.Ranges(len(current.vertices), current.grain, chooseRange)
		count, moved := (len(current.vertices)-1)/current.grain+1, 0
		for _, task := range tasks[:count] {
			done, moved = done.plus(task.effect), moved+task.moves
		}
		m.team.Ranges(count, m.applyGrain(count, moved), applyRange)
	}
	return done
}

// applyGrain returns how many tasks' moves one worker applies. Where a move may
// depend on an earlier one, all are applied in order.
func (m *mover) applyGrain(tasks, moves int) int {
	const movesPerTask = 256
	if m.restricted && m.refining == nil || m.problem.cramped {
		return tasks
	}
	return tasks*movesPerTask/(moves+1) + 1
}

type classResult struct {
	effect
	moves int
}

// chooseAll has the active ones among some vertices choose, and lists their moves.
func (m *mover) chooseAll(w *worker, vertices []uint32, list moves) (result classResult) {
	for some := range slices.Chunk(vertices, batchVertices) {
		count := 0
		for _, v := range some {
			w.queue[count] = v
			count += oneIf(m.active.takeWord(int(v/64), 1<<(v%64)) != 0) | oneIf(m.visitAll)
		}
		prefetch.At(m.community, w.queue[:count])
		for queue := w.queue[:count]; len(queue) > 0; queue = queue[count:] {
			count = m.prepareBatch(w, queue, &result.effect)
			m.decide(w, queue[:count], &list, &result.effect)
		}
	}
	result.moves = len(list.vertices)
	return result
}

// applyAll makes the moves. In a cramped problem a vertex chooses again if an
// earlier move of its step has changed the volume that it counted on.
func (m *mover) applyAll(w *worker, list moves) {
	prefetch.ToWrite(m.community, list.vertices)
	for i, v := range list.vertices {
		from, to := list.from[i], list.to[i]
		if m.changedIn != nil {
			if m.changedIn[from] == m.step || m.changedIn[to] == m.step {
				to = m.choose(&w.tally, v).to
			}
			if m.standings[v] = loose; to == from {
				continue
			}
			m.changedIn[from], m.changedIn[to] = m.step, m.step
		}
		if m.relabel(v, from, to) {
			w.moves.add(v, from, to)
		}
	}
	m.publish(w, &w.moves)
}
