package move

// The colour schedule. No two vertices of a class are neighbours, so while a
// class chooses, every label it reads stands still; the volumes are frozen too,
// because moves are applied only after all have chosen. Nothing then depends on
// which worker does what, or when.

import (
	"slices"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/bucket"
	"github.com/plouvain/plouvain/internal/prefetch"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

// classTask is the cost of a task within a step.
const classTask = 1 << 11

// step is some vertices of one colour class.
type step struct {
	vertices []uint32
	grain    int // vertices in a task
}

func (m *Mover) colour(team *sched.Team, g *level.Graph) (steps []step) {
	defer m.work.Scratch.Release(m.work.Scratch.Mark())
	colours := arena.Take[uint32](&m.work.Scratch, g.Vertices())
	count := sched.Colour(team, g.Offsets, g.Targets, m.work.Seeds.Uint64(), colours)
	groups := bucket.Group(team, &m.work.Memory, colours, count)

	longest := policy.LongestStep(g.Size())
	for colour := range count {
		for class := groups.Of(colour); len(class) > 0; class = class[min(len(class), longest):] {
			vertices := class[:min(len(class), longest)]
			steps = append(steps, step{vertices, grainFor(g, vertices)})
		}
	}
	// Greedy colouring gives hubs the last colours, and a sweep that ends with all hubs is a poor one.
	random.Shuffle(&m.work.Seeds, steps)
	return steps
}

// grainFor estimates from a sample how many of the vertices cost one task.
func grainFor(g *level.Graph, vertices []uint32) int {
	const samples = 16
	cost := 0
	for i := range samples {
		cost += len(g.Row(vertices[level.Share(len(vertices), i, samples)])) + 1
	}
	return classTask*samples/cost + 1
}

func (p *phase) sweepClasses() (done policy.Effect) {
	scratch := &p.mover.work.Scratch
	defer scratch.Release(scratch.Mark())
	longest := policy.LongestStep(p.graph.Size())
	take := func() []uint32 { return arena.Take[uint32](scratch, longest) }
	chosen, tasks := moves{take(), take(), take()}, arena.Take[classResult](scratch, longest)
	var changes *changeLog
	if p.stage.Objective.HighResolution {
		changes = &changeLog{changedIn: arena.Take[uint32](scratch, len(p.labels))}
		level.Fill(p.team, changes.changedIn, 0)
	}
	var current step
	chooseRange := func(worker, lo, hi int) {
		tasks[lo/current.grain] = p.chooseAll(p.worker(worker), current.vertices[lo:hi], chosen.part(lo, lo))
	}
	applyRange := func(worker, first, last int) {
		for task := first; task < last; task++ {
			lo := task * current.grain
			p.applyAll(p.worker(worker), chosen.part(lo, lo+tasks[task].moves), changes)
		}
	}

	for _, current = range p.stage.order.steps {
		if changes != nil {
			changes.step++
		}
		p.team.Ranges(len(current.vertices), current.grain, chooseRange)
		count, moved := (len(current.vertices)-1)/current.grain+1, 0
		for _, task := range tasks[:count] {
			done, moved = done.Plus(task.Effect), moved+task.moves
		}
		p.team.Ranges(count, p.applyGrain(count, moved), applyRange)
	}
	return done
}

// applyGrain returns how many tasks' moves one worker applies. Where a move may
// depend on an earlier one, all are applied in order.
func (p *phase) applyGrain(tasks, moves int) int {
	const movesPerTask = 256
	if p.restricted && p.refining == nil || p.stage.Objective.HighResolution {
		return tasks
	}
	return tasks*movesPerTask/(moves+1) + 1
}

type classResult struct {
	policy.Effect
	moves int
}

// chooseAll has the active ones among some vertices choose, and lists their moves.
func (p *phase) chooseAll(w *worker, vertices []uint32, list moves) (result classResult) {
	for some := range slices.Chunk(vertices, tally.BatchVertices) {
		count := 0
		for _, v := range some {
			w.queue[count] = v
			count += level.OneIf(p.active.TakeWord(int(v/64), 1<<(v%64)) != 0) | level.OneIf(p.plan.All)
		}
		prefetch.At(p.labels, w.queue[:count])
		for queue := w.queue[:count]; len(queue) > 0; queue = queue[count:] {
			count = p.prepareBatch(w, queue, &result.Effect)
			p.decide(w, queue[:count], &list, &result.Effect)
		}
	}
	result.moves = len(list.vertices)
	return result
}

// changeLog knows the last step, counted from 1, in which each community changed.
type changeLog struct {
	step      uint32
	changedIn []uint32
}

// applyAll makes the moves. With a log, a vertex chooses again if an earlier move of
// its step has changed the volume that it counted on.
func (p *phase) applyAll(w *worker, list moves, log *changeLog) {
	prefetch.ToWrite(p.labels, list.vertices)
	for i, v := range list.vertices {
		from, to := list.from[i], list.to[i]
		if log != nil {
			if log.changedIn[from] == log.step || log.changedIn[to] == log.step {
				to = p.choose(w.Tally, v).to
			}
			if p.borders[v] = level.Loose; to == from {
				continue
			}
			log.changedIn[from], log.changedIn[to] = log.step, log.step
		}
		if p.relabel(v, from, to) {
			w.moves.add(v, from, to)
		}
	}
	p.publish(w, &w.moves)
}
