package engine

// The steps of a pass. Each calls one kernel, and keeps the times and the records.

import (
	"time"

	"github.com/plouvain/plouvain/engine/internal/contract"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/move"
	"github.com/plouvain/plouvain/internal/arena"
)

// pass is one way up the levels and down again.
type pass struct {
	*search
	objective level.Objective
	heat      float64 // if positive, the way down anneals from this temperature
	// cluster chooses the vertices of the next level and where they start, or reports
	// that there is no next level.
	cluster func(*pass, *stage) (clusters level.Clusters, start []uint32, merged bool)

	gained  float64 // so far
	leftOut int     // clusters without edges, which the levels no longer hold
	records []level.Record
}

// stage is a level whose vertices have moved on the way up.
type stage struct {
	*move.Stage
	labels   []uint32
	gain     float64
	cutShort bool // its communities are not worth contracting
}

// outcome is the communities of a level on the way down. Only a vertex without foreign
// neighbours is interior. The volumes have room for the labels of the first level, and
// leave out the clusters without edges: Finish parts those from any vertex that has
// come to share their label.
type outcome struct {
	level.Communities
	borders []level.Border
}

func (s *search) run(p *pass, g *level.Graph, start []uint32) level.Solution {
	defer s.work.Memory.Release(s.work.Memory.Mark())
	defer s.work.Scratch.Release(s.work.Scratch.Mark())
	labels := p.optimise(g, start).Labels
	return level.Solution{Labels: labels, Levels: p.records, Gain: p.gained}
}

// move has the vertices of a new level move for the first time.
func (p *pass) move(g *level.Graph, start []uint32) *stage {
	depth, before := len(p.records), p.gained
	p.records = append(p.records, level.Record{Vertices: g.Vertices() + p.leftOut})
	defer p.timed(&p.phases.Move, depth)()
	st := &stage{Stage: p.mover.NewStage(g, p.objective), labels: arena.Make[uint32](g.Vertices())}
	st.Depth, st.OnSweep = depth, p.reporter(depth, g)
	p.gained = p.mover.Up(st.Stage, st.labels, start, p.gained)
	st.gain, p.records[depth].Sweeps = p.gained-before, st.Sweeps
	return st
}

func (p *pass) refine(st *stage) []uint32 {
	defer p.timed(&p.phases.Refine, st.Depth)()
	parts := arena.Make[uint32](len(st.labels))
	p.mover.Refine(st.Stage, st.labels, parts)
	return parts
}

// number turns labels, in place, into clusters.
func (p *pass) number(st *stage, labels []uint32) level.Clusters {
	defer p.timed(&p.phases.Contract, st.Depth)()
	return level.Number(st.Team, &p.work.Scratch, st.Graph, labels)
}

func (p *pass) contract(st *stage, clusters level.Clusters) *level.Graph {
	defer p.timed(&p.phases.Contract, st.Depth)()
	p.records[st.Depth].Clusters, p.leftOut = clusters.Of, p.leftOut+clusters.Count-clusters.Linked
	return contract.Graph(p.work, p.tallies, p.objective, st.Graph, clusters, st.Borders)
}

// turnBack starts the way down at the top level.
func (p *pass) turnBack(st *stage) outcome {
	c := level.Communities{Labels: st.labels, Volumes: p.objective.TakeVolumes(&p.work.Scratch, p.records[0].Vertices)}
	c.SumVolumes(st.Team, st.Graph)
	level.Fill(st.Team, st.Borders, level.Loose)
	if !st.cutShort && st.Depth > 0 {
		p.records = p.records[:st.Depth] // a level that merged nothing does not count
	}
	return outcome{c, st.Borders}
}

// project gives each vertex the community of its cluster.
func (p *pass) project(st *stage, clusters level.Clusters, upper outcome) level.Communities {
	defer p.timed(&p.phases.Descend, st.Depth)()
	c := level.Communities{Volumes: upper.Volumes}
	if st.Depth == 0 {
		c.Labels = arena.Make[uint32](len(clusters.Of)) // these outlive the pass
	} else {
		c.Labels = arena.Take[uint32](&p.work.Memory, len(clusters.Of))
	}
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
		p.gained = p.mover.Down(st.Stage, c, p.heat, p.gained)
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
	start := time.Now()
	return func() {
		elapsed := time.Since(start)
		*phase += elapsed
		p.records[depth].Duration += elapsed
	}
}
