package move

// The colour schedule. The vertices are cut into chunks, and each chunk into one block of every colour.
// A sweep has a step for each colour, in which all blocks of that colour choose and then all move.
//
// While they choose, the labels and volumes stand still, so nothing depends on which worker does what, or when.
// Only within its own block does a worker see the new labels at once. Neighbours that are numbered alike thus
// either see each other's moves, or lie in blocks of two colours. Any others meet in a step only by chance.

import (
	"slices"

	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/sched"
)

// steps is what the schedules share whose moves wait for the end of a step.
type steps struct {
	*Phase
	demand *demand // nil unless a step could overfill a community
	lost   float64 // the gain of the moves that were turned away
}

func newSteps(p *Phase) steps {
	s := steps{Phase: p}
	p.frozen = true
	if p.Members != nil || p.objective.HighResolution || policy.MayHerd(len(p.Out)) {
		s.demand = &demand{p.objective.TakeVolumes(&p.mover.work.Scratch, len(p.Out)), p}
		s.demand.Layers = p.objective.TakeLayerVolumes(&p.mover.work.Scratch, p.graph, len(p.Out))
		s.demand.Clear(p.team)
		s.demand.Layers.Refill(p.team, p.graph, nil)
	}
	return s
}

type colour struct {
	steps
	chunks sched.Chunks
}

func newColour(p *Phase) *colour {
	return &colour{newSteps(p), sched.Split(p.team, p.graph.Offsets, p.graph.Size().ColouredChunkCost())}
}

// startSweep must come before a sweep's first step.
func (s *steps) startSweep() {
	if s.demand != nil {
		s.demand.Layers.MakeRoom(s.team, s.graph, nil)
	}
}

func (c *colour) sweep() (done policy.Effect) {
	c.startSweep()
	firstBlocks := make([]uint8, len(c.chunks))
	for i := range firstBlocks {
		firstBlocks[i] = uint8(c.mover.work.Seeds.Below(policy.Colours))
	}
	for step := range policy.Colours {
		done = done.Plus(c.step(len(c.chunks), func(i int) sched.Chunk {
			chunk, block := c.chunks[i], (int(firstBlocks[i])+step)%policy.Colours
			at := func(block int) int { return chunk.Lo + (chunk.Hi-chunk.Lo)*block/policy.Colours }
			return sched.Chunk{Lo: at(block), Hi: at(block + 1)}
		}))
	}
	return done
}

// step has the active vertices of some blocks choose, and then move.
func (s *steps) step(blocks int, blockAt func(i int) sched.Chunk) policy.Effect {
	done := sched.Reduce(s.team, blocks, 1, policy.Effect{}, func(number, i, _ int) policy.Effect {
		w, block := s.startTask(number), blockAt(i)
		w.StartBlock(block.Lo, block.Hi)
		s.visitBlock(w, block, policy.LeastTask/2)
		return w.endTask()
	}, policy.Effect.Plus)
	s.flush(nil)
	done.Gain, s.lost = done.Gain-s.lost, 0
	return done
}

// flush ends a step: it makes the moves that all workers have chosen.
func (s *steps) flush(*worker) {
	const leastShared = 1 << 7 // moves that repay a loop
	var movers []*worker
	team, count := s.team, 0
	for _, w := range s.mover.workers {
		if w != nil && len(w.Moves) > 0 {
			movers, count = append(movers, w), count+len(w.Moves)
		}
	}
	if count < leastShared {
		team = team.Solo()
	}
	if s.demand != nil {
		s.lost += s.demand.turnAwayExcess(team, movers)
	}
	team.Ranges(len(movers), 1, func(_, i, _ int) { s.apply(movers[i]) })
	if s.refining != nil {
		s.refining.Step++
	}
}

// apply makes the moves that a worker has chosen. Each of their vertices stays active: it has not seen
// the other moves of its step, and whether those wake it would depend on the order of the workers.
func (s *steps) apply(w *worker) {
	if s.demand != nil {
		s.demand.forget(w.Moves)
	}
	for moves := range slices.Chunk(w.Moves, tally.BatchVertices) {
		for i := 0; i < len(moves) && s.plan.Wakes; i++ {
			s.active.Add(moves[i].Vertex)
		}
		s.publish(w, moves)
	}
	s.release(w)
	w.Moves = w.Moves[:0]
}
