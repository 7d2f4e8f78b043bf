package distributed

import (
	"time"

	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
)

// pass is one way up the levels and down again.
type pass struct {
	*search
	objective level.Objective
	fresh     bool // it is the first of the search: the rules on merging apply
	refined   bool // a level has had a pass of Leiden's

	gained, gainedDown float64 // so far, on the levels across ranks
	gainedSlowly       float64 // by the sweeps after the first, on the last level of the way down
	levels             []engine.Level
	sizes              []policy.Size // of the levels across ranks, and of the one above them
	clusters           []uint32      // of the first level's vertices and ghosts, if it was contracted
}

// louvain returns the labels of a level: for each vertex, ghosts included, the slot of its community.
func (p *pass) louvain(sh *shard) []uint32 {
	if sh.size.Cost() <= p.oneRankCost {
		return p.handOver(sh, nil)
	}
	depth := p.enter(sh)
	labels, discounted, gain := p.move(sh, depth)
	if gain <= 0 || depth > 0 && !discounted && p.policy.IsLastLevel(sh.size, sh.size.Vertices, gain, p.gained) { // however it shrinks, as rounds are dear
		return labels
	}
	labels = p.merge(sh, p.number(sh, labels, depth), depth)
	return p.refineAgain(sh, p.moveAgain(sh, labels, depth, discounted), depth)
}

// merge contracts the clusters of a level, and returns the labels that the levels above give them.
func (p *pass) merge(sh *shard, c clusters, depth int) []uint32 {
	coarse := p.newShard()
	defer coarse.free()
	p.contract(sh, c, coarse, coarse.noNames(), depth)
	var upper []uint32
	if coarse.size.Arcs > 0 && (depth == 0 || coarse.size.Vertices < sh.size.Vertices) {
		upper = p.louvain(coarse)
	}
	return p.project(sh, c, coarse, upper, depth)
}

// passFrom returns a pass at the true resolution that has entered a level.
func (s *search) passFrom(sh *shard) *pass {
	p := &pass{search: s, objective: s.objective}
	p.enter(sh)
	return p
}

// enter starts the records of a level, and returns its depth.
func (p *pass) enter(sh *shard) int {
	depth := len(p.levels)
	p.levels, p.sizes = append(p.levels, engine.Level{Vertices: sh.size.Vertices}), append(p.sizes[:depth], sh.size)
	return depth
}

// handOver leaves a level, and those above it, to the shared-memory engine. That runs Leiden from a start,
// and also atop the first pass, where a level that is small beside the graph repays it.
func (p *pass) handOver(sh *shard, start []uint32) []uint32 {
	defer level.Timed(&p.phases.Move)()
	options := engine.Options{Seed: p.options.Seed}
	if len(p.levels) > 0 || !p.fresh {
		options.Seed = p.seeds.Uint64()
	}
	if start != nil || p.fresh && len(p.levels) > 0 {
		options.Method, options.Iterations = engine.Leiden, 1
	}
	labels, levels := sh.searchAtRoot(p.objective, start, options)
	p.levels = append(p.levels, levels...)
	return labels
}

// move has the vertices of a new level move for the first time. It reports whether they
// did so at less than the true resolution.
func (p *pass) move(sh *shard, depth int) (labels []uint32, discounted bool, gain float64) {
	defer p.timed(&p.phases.Move, depth)()
	c, first, factor, before := sh.alone(), p.policy.FirstSweepUp(true, p.layout), 1.0, p.gained
	if p.fresh {
		factor = p.policy.ResolutionFactor(depth, p.gained, p.objective.HighResolution)
	}
	p.gained = c.newPhase(p.objective, p.reporter(depth)).up(first, factor, p.gained)
	if factor > 1 && p.gained == before { // caution has merged nothing, which must not end the pass
		p.gained = c.newPhase(p.objective, p.reporter(depth)).up(first, 1, p.gained)
	}
	return c.end(), factor < 1, p.gained - before
}

// number turns labels, in place, into clusters.
func (p *pass) number(sh *shard, labels []uint32, depth int) clusters {
	defer p.timed(&p.phases.Contract, depth)()
	if depth == 0 {
		p.clusters = labels
	}
	return sh.number(labels)
}

func (p *pass) contract(sh *shard, c clusters, coarse *shard, kept level.Bitset, depth int) {
	defer p.timed(&p.phases.Contract, depth)()
	defer sh.trimScratch()
	sh.contract(c, coarse, kept)
	p.sizes = append(p.sizes, coarse.size)
}

// project gives each vertex the community of its cluster. A cluster that has no label
// on the upper level is a community.
func (p *pass) project(sh *shard, c clusters, coarse *shard, upper []uint32, depth int) []uint32 {
	defer p.timed(&p.phases.Descend, depth)()
	defer sh.scratch.Release(sh.scratch.Mark())
	communities := sh.ask(sh.scratch, c, func(name uint32) uint32 {
		if v := coarse.ownSlot(name); v < uint32(len(upper)) {
			return coarse.names[upper[v]]
		}
		return name
	})
	sh.translate(communities, communities)
	labels := sh.takeByVertex()
	level.Project(sh.team, labels, c.of, communities)
	return labels
}

// moveAgain moves the vertices that are loose in their cluster, or all.
func (p *pass) moveAgain(sh *shard, labels []uint32, depth int, all bool) []uint32 {
	defer p.timed(&p.phases.Descend, depth)()
	c := sh.labelled(labels)
	gain, first := c.newPhase(p.objective, p.reporter(depth)).down(all || p.objective.HighResolution, depth == 0)
	p.gained, p.gainedDown, p.gainedSlowly = p.gained+gain, p.gainedDown+gain, gain-first
	return c.end()
}

// reporter returns what counts the sweeps of a level, and tells the caller of them.
func (p *pass) reporter(depth int) func(sweep int) {
	return func(sweep int) {
		if p.levels[depth].Sweeps++; p.options.Progress != nil {
			p.options.Progress(engine.Progress{Level: depth + 1, Sweep: sweep, Vertices: p.levels[depth].Vertices})
		}
	}
}

// timed adds the time until its result is called to a phase, and to a level.
func (p *pass) timed(phase *time.Duration, depth int) (stop func()) {
	stopPhase := level.Timed(phase)
	return func() { p.levels[depth].Duration += stopPhase() }
}
