package move

import (
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/sched"
)

// sweepInLockstep sweeps as the team's workers would on as many cores, at their most
// stale: in each step all choose for their next vertex, or where volumes are deferred
// for their next batch, and only then do all move.
func (p *phase) sweepInLockstep(chunks sched.Chunks) (done policy.Effect) {
	perTask := p.stage.order.chunksPerTask
	lanes := make([][]uint32, min(p.team.Workers(), (len(chunks)+perTask-1)/perTask))
	for i, chunk := range chunks {
		lane := &lanes[i*len(lanes)/len(chunks)]
		for v := uint32(chunk.Lo); v < uint32(chunk.Hi); v++ {
			*lane = append(*lane, v)
		}
	}
	p.frozen = true
	for step := p.nextInLockstep(lanes); len(step) > 0; step = p.nextInLockstep(lanes) {
		list := moves{make([]uint32, len(step)), make([]uint32, len(step)), make([]uint32, len(step))}
		result := p.chooseAll(p.worker(0), step, list.part(0, 0))
		p.applyAll(p.worker(0), list.part(0, result.moves), nil)
		done = done.Plus(result.Effect)
	}
	return done
}

// nextInLockstep takes from each lane the vertices that its worker visits next.
func (p *phase) nextInLockstep(lanes [][]uint32) (step []uint32) {
	enough := 1
	if p.defers {
		enough = p.batchCost
	}
	for i := range lanes {
		for cost := 0; cost < enough && len(lanes[i]) > 0; lanes[i] = lanes[i][1:] {
			if v := lanes[i][0]; p.plan.All || p.active.Bit(v) != 0 {
				step, cost = append(step, v), cost+p.graph.Degree(v)+1
			}
		}
	}
	return step
}
