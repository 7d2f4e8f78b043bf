package move

import (
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/sched"
)

// lockstep goes through the chunks as the team's workers would on as many cores, at their most stale:
// in each step all choose for their next batch, and only then do all move.
type lockstep struct {
	steps
	lanes []sched.Chunks // the batches of each worker
}

func newLockstep(p *Phase) *lockstep {
	l, c := &lockstep{newSteps(p), make([]sched.Chunks, p.team.Workers())}, newChunks(p)
	for i, chunk := range c.order {
		lane := &l.lanes[(i-i%c.perTask)*len(l.lanes)/len(c.order)]
		for _, batch := range sched.Split(p.team.Solo(), p.graph.Offsets[chunk.Lo:chunk.Hi+1], c.batchCost) {
			*lane = append(*lane, sched.Chunk{Lo: chunk.Lo + batch.Lo, Hi: chunk.Lo + batch.Hi})
		}
	}
	return l
}

func (l *lockstep) sweep() (done policy.Effect) {
	l.startSweep()
	for turn := 0; ; turn++ {
		var batches sched.Chunks
		for _, lane := range l.lanes {
			if turn < len(lane) {
				batches = append(batches, lane[turn])
			}
		}
		if len(batches) == 0 {
			return done
		}
		done = done.Plus(l.step(len(batches), func(i int) sched.Chunk { return batches[i] }))
	}
}
