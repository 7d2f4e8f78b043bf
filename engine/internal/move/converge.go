package move

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// Converge moves vertices until none gains by any move, and reports whether any moved.
// All workers look for the vertices that would gain, and one then moves them, so no
// choice is stale and the result does not depend on the workers.
func (m *Mover) Converge(g *level.Graph, objective level.Objective, labels []uint32) (moved bool) {
	scratch, team := &m.work.Scratch, m.work.TeamFor(g)
	defer scratch.Release(scratch.Mark())
	st := &Stage{Graph: g, Objective: objective, Team: team, Borders: arena.Take[level.Border](scratch, len(labels))}
	c := level.Communities{Labels: labels, Volumes: objective.TakeVolumes(scratch, len(labels))}
	c.SumVolumes(team, g)
	p := m.newPhase(st, c)
	p.sharing, p.plan = sharing{batchCost: policy.LargestBatch}, policy.Sweep{Wakes: true}
	chunks := sched.Split(team, g.Offsets, policy.LargestTask)
	for ; p.activateGainers(chunks) > 0; moved = true {
		for sweep, unsettled := 0, true; unsettled && sweep < policy.MostSweeps; sweep++ {
			unsettled = sched.Sum(team.Solo(), len(chunks), 1, func(_, i, _ int) int {
				return p.visitChunks(p.worker(0), chunks[i:i+1], wholeChunk).Moved
			}) > 0
		}
	}
	return moved
}

// activateGainers makes active the vertices that would gain by moving, and counts them.
func (p *phase) activateGainers(chunks sched.Chunks) int {
	return sched.Sum(p.team, len(chunks), 1, func(worker, i, _ int) (count int) {
		w := p.worker(worker)
		for v := uint32(chunks[i].Lo); v < uint32(chunks[i].Hi); v++ {
			if p.stage.Objective.Rise(p.choose(w.Tally, v).gain) > policy.RoundingNoise {
				p.active.Add(v)
				count++
			}
		}
		return count
	})
}
