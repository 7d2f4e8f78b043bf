package move

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/sched"
)

// Exactly starts a phase on one worker in which no gain is rounded, no label changes its number, and every vertex
// that wants to be alone can be. It serves the guarantees of stable Leiden, traces and tests.
func (m *Mover) Exactly(g *level.Graph, labels []uint32) *Phase {
	p := m.newPhase(g, labels, len(labels))
	p.SumVolumes(p.team, g)
	p.team, p.exact = p.team.Solo(), true
	if !m.Sequential {
		p.probes, p.mostAttractive = len(labels), len(p.objective.Prices)*len(labels)
	}
	p.schedule, p.alone = newChunks(p), true
	p.follow(policy.Sweep{Factor: 1, Wakes: true}, 0)
	return p
}

// Choose returns the community that v would join in a phase that [Mover.Exactly] has started, and the rise in quality.
func (p *Phase) Choose(v uint32) (community uint32, rise float64) {
	c := p.choose(p.mover.worker(0, &p.chooser, false).Table, v)
	return c.to, p.objective.Rise(c.gain)
}

// Move puts v into a community in such a phase, whatever that does to the quality.
func (p *Phase) Move(v, community uint32) { p.Communities.Move(p.graph, v, community) }

// SweepAll visits every vertex in such a phase, on a team of one, and reports whether any moved.
func (p *Phase) SweepAll(team *sched.Team) bool {
	p.team = team
	return p.Sweep(policy.Sweep{Factor: 1, All: true}).Moves > 0
}

// Converge moves vertices until none gains by any move, and reports whether any moved.
// All workers look for the vertices that would gain, and one then moves them, so no
// choice is stale and the result does not depend on the workers.
func (m *Mover) Converge(g *level.Graph, labels []uint32) (moved bool) {
	p, team := m.Exactly(g, labels), m.work.TeamFor(g)
	defer p.End()
	rows := sched.Split(team, g.Offsets, policy.LargestTask)
	for ; p.activateGainers(team, rows) > 0; moved = true {
		for sweep := 0; sweep < policy.MostSweeps && p.Sweep(p.plan).Moves > 0; {
			sweep++
		}
	}
	return moved
}

// activateGainers makes active the vertices that would gain by moving, and counts them.
func (p *Phase) activateGainers(team *sched.Team, rows sched.Chunks) int {
	p.prepareLayers()
	return sched.Sum(team, len(rows), 1, func(worker, i, _ int) (count int) {
		t := p.mover.worker(worker, &p.chooser, false).Table
		for v := uint32(rows[i].Lo); v < uint32(rows[i].Hi); v++ {
			if p.objective.Rise(p.choose(t, v).gain) > policy.RoundingNoise {
				p.active.Add(v)
				count++
			}
		}
		return count
	})
}
