package engine

// The steps of a pass. Each calls one kernel, and keeps the times and the records.

import (
	"time"

	"github.com/plouvain/plouvain/engine/internal/contract"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/move"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
)

// pass is one way up the levels and down again.
type pass struct {
	*search
	rules     policy.Policy
	objective level.Objective
	step      step
	start     startKind

	gained, gainedDown float64       // so far
	gainedSlowly       float64       // by the sweeps after the first, on the last level of the way down
	leftOut            int           // clusters without edges, which the levels no longer hold
	sizes              []policy.Size // of the levels
	labels, clusters   *arena.Arena  // where the solution lies
	records            []level.Record
	volumes            level.Volumes // of the way down, once it has begun
}

// step chooses the vertices of the next level and where they start, or reports that
// there is no next level.
type step func(*pass, *stage) (clusters level.Clusters, start []uint32, merged bool)

// startKind is what a pass knows of its start.
type startKind int

const (
	anyStart startKind = iota
	fresh              // singletons, as the first pass of a search: the rules on merging apply
	warm               // the user's communities, from before a change to the graph
	settled            // communities whose vertices have just moved, and need not again
)

// stage is a level whose vertices have moved on the way up.
type stage struct {
	*move.Stage
	labels     []uint32
	gain       float64
	discounted bool // they moved at less than the true resolution
}

// outcome is the communities of a level on the way down. Their volumes have room for the
// labels of the first level. They leave out the clusters without edges, whose labels a vertex may
// therefore take to be alone; Finish parts the two.
type outcome struct {
	level.Communities
	borders []level.Border // interior only for a vertex without foreign neighbours
}

func (s *search) newPass(objective level.Objective, step step) *pass {
	return &pass{search: s, rules: s.policy, objective: objective, step: step, labels: &s.work.Memory, clusters: &s.work.Memory}
}

// run makes a pass whose solution lasts as long as the search. One that makes any number
// of passes leaves its solutions to the garbage collector.
func (s *search) run(p *pass, g *level.Graph, start []uint32) level.Solution {
	defer s.work.Memory.Release(s.work.Memory.Mark())
	p.labels, p.clusters = &s.work.Labels, &s.work.Clusters
	if s.options.Effort == Best || s.options.Iterations == UntilStable {
		p.labels, p.clusters = new(arena.Arena), new(arena.Arena)
		p.labels.KeepOnHeap()
		p.clusters.KeepOnHeap()
	}
	labels := s.runInWorkspace(p, g, start)
	return level.Solution{Labels: labels, Levels: p.records, Gain: p.gained, SlowGain: p.gainedSlowly}
}

// runInWorkspace makes a pass, and returns labels that last until the caller releases the workspace's memory.
func (s *search) runInWorkspace(p *pass, g *level.Graph, start []uint32) []uint32 {
	defer s.work.Scratch.Release(s.work.Scratch.Mark())
	return p.optimise(g, start).Labels
}

// move has the vertices of a new level move for the first time.
func (p *pass) move(g *level.Graph, start []uint32) *stage {
	depth, before := len(p.records), p.gained
	p.records = append(p.records, level.Record{Vertices: g.Vertices() + p.leftOut, Lone: g.LoneCount})
	p.sizes = append(p.sizes, g.Size())
	defer p.timed(&p.phases.Move, depth)()
	st := &stage{Stage: p.mover.NewStage(g, p.objective, p.rules), labels: arena.Take[uint32](p.clusters, g.Vertices())}
	st.Depth, st.OnSweep = depth, p.reporter(depth, g)
	if p.start == settled && depth == 0 {
		level.Copy(st.Team, st.labels, start)
		return st
	}
	factor := 1.0
	if p.start == fresh {
		factor = p.rules.ResolutionFactor(depth, p.gained, p.objective.HighResolution)
	}
	p.gained, st.discounted = p.mover.Up(st.Stage, st.labels, start, factor, p.gained), factor < 1
	if factor > 1 && p.gained == before { // caution has merged nothing, which must not end the pass
		p.gained = p.mover.Up(st.Stage, st.labels, start, 1, p.gained)
	}
	p.records[depth].Sweeps, st.gain = st.Sweeps, p.gained-before
	return st
}

func (p *pass) refine(st *stage) []uint32 {
	defer p.timed(&p.phases.Refine, st.Depth)()
	parts := arena.Take[uint32](p.clusters, len(st.labels))
	p.mover.Refine(st.Stage, st.labels, parts)
	return parts
}

// number turns labels, in place, into clusters.
func (p *pass) number(st *stage, labels []uint32) level.Clusters {
	defer p.timed(&p.phases.Contract, st.Depth)()
	return level.Number(st.Team, &p.work.Scratch, st.Graph, labels, p.policy.LeavesOutIsolated(st.Graph.Layout))
}

func (p *pass) contract(st *stage, clusters level.Clusters) *level.Graph {
	defer p.timed(&p.phases.Contract, st.Depth)()
	p.records[st.Depth].Clusters, p.leftOut = clusters.Of, p.leftOut+clusters.Count-clusters.Linked
	return contract.Graph(p.work, p.tallies, p.objective, st.Graph, clusters, st.Borders)
}

// turnBack starts the way down at the top level.
func (p *pass) turnBack(st *stage) outcome {
	if p.volumes.Out == nil {
		p.volumes = p.objective.TakeVolumes(&p.work.Scratch, p.sizes[0].Vertices)
	}
	c := level.Communities{Labels: st.labels, Volumes: p.volumes}
	c.SumVolumes(st.Team, st.Graph)
	level.Fill(st.Team, st.Borders, level.Loose)
	if st.Depth > 0 {
		p.records = p.records[:st.Depth] // a level that merged nothing does not count
	}
	return outcome{c, st.Borders}
}

// project gives each vertex the community of its cluster.
func (p *pass) project(st *stage, clusters level.Clusters, upper outcome) level.Communities {
	defer p.timed(&p.phases.Descend, st.Depth)()
	home := &p.work.Memory
	if st.Depth == 0 {
		home = p.labels
	}
	c := level.Communities{Labels: arena.Take[uint32](home, len(clusters.Of)), Volumes: upper.Volumes}
	level.Project(st.Team, c.Labels, clusters.Of, upper.Labels)
	if p.policy.MovesOnTheWayDown() {
		c.Clear(st.Team, len(upper.Labels), len(c.Labels))
		level.InheritInterior(st.Team, st.Borders, clusters.Of, upper.borders)
	}
	return c
}

// moveAgain moves the vertices that are loose on the border of their community.
func (p *pass) moveAgain(st *stage, c level.Communities) outcome {
	defer p.timed(&p.phases.Descend, st.Depth)()
	if p.policy.MovesOnTheWayDown() {
		gain, first := p.mover.Down(st.Stage, c, st.discounted || p.objective.HighResolution)
		p.gainedSlowly = gain - first
		p.gained, p.gainedDown = p.gained+gain, p.gainedDown+gain
		p.records[st.Depth].Sweeps = st.Sweeps
	}
	return outcome{c, st.Borders}
}

// reporter returns what tells the caller of each sweep of a level, or nil.
func (p *pass) reporter(depth int, g *level.Graph) func(sweep int) {
	if p.options.Progress == nil || p.options.Effort == Best {
		return nil
	}
	return func(sweep int) { p.options.Progress(Progress{Level: depth + 1, Sweep: sweep, Vertices: g.Vertices()}) }
}

// timed adds the time until its result is called to a phase, and to a level.
func (p *pass) timed(phase *time.Duration, depth int) (stop func()) {
	stopPhase := level.Timed(phase)
	return func() { p.records[depth].Duration += stopPhase() }
}
