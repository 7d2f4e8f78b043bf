// Package move is local moving: sweeps over the vertices of a level, each of which
// joins the neighbouring community that raises the quality most.
//
// Only the worker that visits a vertex writes its label. Volumes change by atomic adds, so
// between sweeps each is exactly the sum over its community. A worker may choose from labels
// and volumes that are out of date; that can cost a little quality, never consistency.
package move

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/internal/ablation"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

const (
	// leastSharedSweep is the cost below which a sweep takes one worker less time than its barriers take a team.
	leastSharedSweep = 1 << 13
	// skippedPerVisited is how much of a level a sweep passes over in the time that one vertex or arc takes.
	skippedPerVisited = 1 << 8
	// mostProbes is how many labels a vertex tries when it wants to be alone.
	mostProbes = 64
)

// Order says how a sweep goes through a level. The zero value is shuffled chunks.
type Order struct {
	// Sequential is the published algorithm: vertices in order, the lowest label on ties, and none goes alone.
	Sequential bool
	// Colour is the schedule whose result does not depend on the workers.
	Colour bool
	// Study, if not empty, replaces the shuffled chunks.
	Study ablation.Order
	// Lockstep has all workers of the chunk schedule choose before any publishes its moves, which is as stale
	// as they can be. Tests use it for more workers than the machine has cores.
	Lockstep bool
}

// Mover starts the phases of a search, on all its levels.
type Mover struct {
	Order
	Objective level.Objective
	work      *level.Workspace
	tables    *tally.Pool
	workers   []*worker
}

// New returns a mover for the workers of a workspace.
func New(work *level.Workspace, tables *tally.Pool, objective level.Objective, order Order) *Mover {
	return &Mover{order, objective, work, tables, make([]*worker, work.Team.Workers())}
}

// Phase is some sweeps of one level. It has its arrays in the scratch until it ends.
type Phase struct {
	chooser
	mover          *Mover
	team           *sched.Team
	mark           arena.Mark
	schedule       schedule
	frozen         bool // moves wait for the end of a step
	alone          bool // one worker makes each move at once
	large          int64
	mostAttractive int      // see [level.Attraction]
	hubs           []uint32 // the vertices that the team visits together

	active    level.Bitset // the vertices that the next sweep visits
	fewActive bool         // a sweep of those is too short to share
}

// schedule is a way to share the vertices among the workers.
type schedule interface {
	// sweep visits the active vertices, but for the hubs.
	sweep() policy.Effect
	// flush publishes the moves that one worker has chosen while the others waited.
	flush(w *worker)
}

// Alone starts a phase in which every vertex is in a community of its own. It writes the labels.
func (m *Mover) Alone(g *level.Graph, labels []uint32) *Phase {
	p := m.newPhase(g, labels, len(labels))
	p.StartAlone(p.team, g)
	return p.withSchedule()
}

// From starts a phase from some labels, which it renumbers and changes.
func (m *Mover) From(g *level.Graph, labels []uint32) *Phase {
	count := level.Compact(m.work.TeamFor(g), &m.work.Scratch, labels)
	p := m.newPhase(g, labels, m.labelsFor(count, g))
	p.SumVolumes(p.team, g)
	return p.withSchedule()
}

// Within starts Leiden's refinement: a phase from singletons, in which vertices join only within their
// communities. It writes the parts.
func (m *Mover) Within(g *level.Graph, communities, parts []uint32) *Phase {
	p := m.newPhase(g, parts, len(parts))
	p.StartAlone(p.team, g)
	p.refining, p.Members = &tally.Refinement{Outer: communities}, nil // no part is larger than its community
	p.withSchedule()
	if !p.alone {
		p.refining.States = arena.Take[uint32](&m.work.Scratch, len(parts))
		level.Fill(p.team, p.refining.States, 0)
	}
	return p
}

// labelsFor returns how many labels a phase has that starts with so many communities. Few labels keep the
// volumes and the tables in the cache. The spare ones are for vertices that want to be alone.
func (m *Mover) labelsFor(communities int, g *level.Graph) int {
	if m.Objective.HighResolution {
		return g.Vertices()
	}
	return min(2*communities+policy.LeastTasks, g.Vertices())
}

// newPhase leaves the volumes unspecified, and has no vertex active.
func (m *Mover) newPhase(g *level.Graph, labels []uint32, labelCount int) *Phase {
	scratch, team := &m.work.Scratch, m.work.TeamFor(g)
	p := &Phase{mover: m, team: team, mark: scratch.Mark(), large: policy.LargeVolume(m.Objective.Volume)}
	p.chooser = chooser{
		graph: g, vertices: g.Vertices(), objective: m.Objective, exact: m.Sequential || m.Objective.TwoSided || g.Parts != nil,
		Communities: level.Communities{Labels: labels, Volumes: m.Objective.TakeVolumes(scratch, labelCount)},
	}
	p.Layers, p.mostAttractive = m.Objective.TakeLayerVolumes(scratch, g, labelCount), policy.MostAttractive
	if !m.Sequential {
		p.probes = mostProbes
	}
	p.active = level.NewBitset(team, scratch, len(labels))
	return p
}

func (p *Phase) withSchedule() *Phase {
	g, order, workers := p.graph, p.mover.Order, p.team.Workers()
	sharesHubs := policy.SharesHubs(g.Size(), g.HubArcs(), workers)
	switch {
	case order.Colour && !g.Size().IsSmall():
		p.schedule, sharesHubs = newColour(p), true
	case order.Lockstep && workers > 1:
		p.schedule = newLockstep(p)
	default:
		p.schedule, p.alone = newChunks(p), workers == 1
	}
	if sharesHubs && !g.Scale.IsSigned() { // with signs, a vertex may want to join none of the labels in its row
		p.hubs = g.Hubs
	}
	return p
}

// Sweep visits the vertices once. Its gain is a share of the ordinary weight, which as a rule is the scale of the quality.
func (p *Phase) Sweep(plan policy.Sweep) policy.Effect {
	tieBreak := uint32(0)
	if !p.mover.Sequential {
		tieBreak = uint32(p.mover.work.Seeds.Uint64()) | 1
	}
	p.follow(plan, tieBreak)
	p.prepareLayers()
	done := p.sweepSchedule().Plus(p.visitHubs())
	p.fewActive = false
	if done.Moves > 0 {
		if plan.Wakes {
			done.Woken = p.graph.CostOf(p.team, p.active)
			p.fewActive = done.Woken+p.graph.Size().Cost()/skippedPerVisited < leastSharedSweep
		}
		done.Gain = 2 * done.Gain / p.objective.Ordinary
	}
	return done
}

// sweepSchedule leaves a short sweep to one worker, who runs all its steps without a barrier.
func (p *Phase) sweepSchedule() policy.Effect {
	if team := p.team; p.fewActive && !p.plan.All {
		p.team = team.Solo()
		defer func() { p.team = team }()
	}
	return p.schedule.sweep()
}

// prepareLayers must come before each sweep.
func (p *Phase) prepareLayers() {
	p.Layers.MakeRoom(p.team, p.graph, p.Labels)
	if p.graph.Scale.IsSigned() {
		p.attraction = p.Layers.Attraction(p.mostAttractive)
	}
}

// End releases the phase's arrays.
func (p *Phase) End() { p.mover.work.Scratch.Release(p.mark) }
