package engine

// The colour schedule. No two vertices of a class are neighbours, so while a
// class chooses, every label it reads stands still; the volumes are frozen too,
// because moves are applied only after all have chosen. Nothing then depends on
// which worker does what, or when.

import (
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/bucket"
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

// classes is a level's vertices in steps, each within one colour class.
type classes struct{ steps []step }

type step struct {
	vertices []uint32
	grain    int // vertices in a task
}

// pendingMove is a choice that waits for the end of its step.
type pendingMove struct{ vertex, from, to uint32 }

func (s *search) colour(team *sched.Team, l *level) *classes {
	defer s.scratch.Release(s.scratch.Mark())
	colours := arena.Take[uint32](&s.scratch, l.vertices())
	count := sched.Colour(team, l.offsets, l.targets, s.seeds.Uint64(), colours)
	groups := bucket.Group(team, &s.memory, colours, count)

	var c classes
	longest := l.vertices()/leastSteps + 1
	for colour := range count {
		for class := groups.Of(colour); len(class) > 0; class = class[min(len(class), longest):] {
			vertices := class[:min(len(class), longest)]
			c.steps = append(c.steps, step{vertices, grainFor(l, vertices)})
		}
	}
	// Greed gives hubs the last colours, and a sweep that ends with all hubs is a poor one.
	random.Shuffle(&s.seeds, c.steps)
	return &c
}

// grainFor estimates from a sample how many of the vertices cost one task.
func grainFor(l *level, vertices []uint32) int {
	const samples = 16
	cost := 0
	for i := range samples {
		cost += len(l.row(vertices[i*len(vertices)/samples])) + 1
	}
	return classTask*samples/cost + 1
}

func (m *mover) sweepClasses() (done effect) {
	defer m.scratch.Release(m.scratch.Mark())
	longest := len(m.community)/leastSteps + 1
	moves := arena.Take[pendingMove](&m.scratch, longest)
	tasks := arena.Take[classResult](&m.scratch, longest)
	var current step
	chooseRange := func(worker, lo, hi int) {
		tasks[lo/current.grain] = m.chooseAll(m.tally(worker), current.vertices[lo:hi], moves[lo:lo:hi])
	}
	applyRange := func(_, first, last int) {
		for task := first; task < last; task++ {
			for _, move := range moves[task*current.grain:][:tasks[task].moves] {
				m.apply(move.vertex, move.from, move.to)
			}
		}
	}

	for _, current = range m.classes.steps {
		m.team.Ranges(len(current.vertices), current.grain, chooseRange)
		count, moved := (len(current.vertices)-1)/current.grain+1, 0
		for _, task := range tasks[:count] {
			done, moved = done.plus(task.effect), moved+task.moves
		}
		m.team.Ranges(count, m.applyGrain(count, moved), applyRange)
	}
	return done
}

// applyGrain returns how many tasks' moves one worker applies. A limit may
// refuse a move because of an earlier one, so then all are applied in order.
func (m *mover) applyGrain(tasks, moves int) int {
	const movesPerTask = 256
	if m.restricted && m.refining == nil {
		return tasks
	}
	return tasks*movesPerTask/(moves+1) + 1
}

type classResult struct {
	effect
	moves int
}

// chooseAll visits the active ones among some vertices, and lists their moves.
func (m *mover) chooseAll(t *tally, vertices []uint32, moves []pendingMove) (result classResult) {
	for _, v := range vertices {
		if m.active.takeWord(int(v/64), 1<<(v%64)) == 0 && !m.visitAll {
			continue
		}
		c := m.visit(t, v, &result.effect)
		if m.border != nil && (c.foreign || c.to != c.from) {
			m.border.add(v)
		}
		if c.to != c.from {
			moves = append(moves, pendingMove{v, c.from, c.to})
		}
	}
	result.moves = len(moves)
	return result
}
