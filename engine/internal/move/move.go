// Package move is local moving: sweeps over the vertices of a level, each of which
// joins the neighbouring community that raises the quality most.
//
// Only the worker that visits a vertex writes its label and its border state. Volumes
// change by atomic adds, so between sweeps each is exactly the sum over its
// community. A worker may choose from labels and volumes that another is
// changing; that can cost a little quality, never consistency.
package move

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
)

// Mover moves the vertices of a search, on all its levels.
type Mover struct {
	work    *level.Workspace
	tallies *tally.Pool
	workers []*worker
	effects []policy.Effect // memory for those of a phase

	// Simulate, if set, has one goroutine step all workers together, at their most
	// stale, in place of the team. Tests use it for more workers than the machine has.
	Simulate bool
}

// New returns a mover for the workers of a workspace.
func New(work *level.Workspace, tallies *tally.Pool) *Mover {
	return &Mover{work: work, tallies: tallies, workers: make([]*worker, work.Team.Workers())}
}

// Up moves the vertices of a stage on the way up, from start or, if that is nil, from
// singletons, at a factor of the resolution. It writes their labels, and returns what
// the pass has gained with them.
func (m *Mover) Up(st *Stage, labels, start []uint32, factor, gained float64) float64 {
	defer m.work.Scratch.Release(m.work.Scratch.Mark())
	c := level.Communities{Labels: labels, Volumes: st.Objective.TakeVolumes(&m.work.Scratch, len(labels))}
	if start == nil {
		c.StartAlone(st.Team, st.Graph)
	} else {
		level.Copy(st.Team, labels, start)
		c.SumVolumes(st.Team, st.Graph)
	}
	p, size := m.newPhase(st, c), st.Graph.Size()
	payoff := st.policy.PayoffUp(gained)
	for sweep, count := st.policy.FirstSweepUp(start == nil, st.Graph.Layout), 1; ; count++ {
		st.startSweep(count)
		p.price = factor * st.Objective.Price
		done, wentOn := p.sweep(sweep)
		if gained += done.Gain; !wentOn || st.policy.IsLastSweep(done, count, payoff, size) {
			return gained
		}
		factor, payoff = policy.NextResolutionFactor(factor), st.policy.NextPayoffUp(payoff, count, gained)
		p.activateLooseUnlessWoken()
		sweep = st.policy.NextSweepUp(p.plan, done, size, st.Objective.HighResolution, payoff)
	}
}

// Down moves the loose vertices of a stage on the way down, or all, and then the neighbours
// of those that moved. It returns its gain, and that of its first sweep.
func (m *Mover) Down(st *Stage, c level.Communities, all bool) (gain, first float64) {
	defer m.work.Scratch.Release(m.work.Scratch.Mark())
	p, size := m.newPhase(st, c), st.Graph.Size()
	p.descends, p.slicesPerStep = true, policy.MostSlicesPerStep
	p.active.AddAtLeast(st.Team, st.Borders, level.Loose)
	for count := 1; ; count++ {
		st.startSweep(count)
		done, wentOn := p.sweep(st.policy.SweepDown(size, all && count == 1))
		if p.activateLooseUnlessWoken(); count == 1 {
			first = done.Gain
		}
		if gain += done.Gain; !wentOn || st.policy.IsLastSweep(done, count, st.policy.PayoffDown(), size) {
			if st.Depth == 0 && wentOn && done.Moved > 0 { // the last moves may have left a neighbour behind, which would end alone
				last, _ := p.sweep(policy.Sweep{Wakes: true, Stranded: true})
				gain += last.Gain
			}
			p.active.Each(st.Team, func(v int) { st.Borders[v] = level.Loose })
			return gain, first
		}
	}
}

// activateLooseUnlessWoken follows a sweep. If that woke nobody, the next visits the loose vertices.
func (p *phase) activateLooseUnlessWoken() {
	if !p.plan.Wakes {
		p.active.AddAtLeast(p.team, p.borders, level.Loose)
	}
}
