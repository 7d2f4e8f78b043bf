package distributed

import (
	"time"

	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/internal/level"
)

// pass is one way up the levels and down again.
type pass struct {
	*search
	objective level.Objective
	fresh     bool // it is the first of the search: the rules on merging apply

	gained       float64 // so far
	gainedSlowly float64 // by the sweeps after the first, on the last level of the way down
	levels       []engine.Level
	clusters     []uint32 // of the first level's vertices and ghosts, if it was contracted
}

// optimise returns the labels of a level: for each vertex, ghosts included, the slot of its community.
func (p *pass) optimise(sh *shard) []uint32 {
	depth := len(p.levels)
	if sh.size.Cost() <= p.oneRankCost {
		return p.handOver(sh)
	}
	p.levels = append(p.levels, engine.Level{Vertices: sh.size.Vertices})
	c, factor, gain := p.move(sh, depth)
	if gain <= 0 || depth > 0 && factor >= 1 && p.policy.IsLastLevel(sh.size, gain, p.gained) {
		return c.end()
	}
	clusters := p.number(c, depth)
	return p.moveAgain(sh, p.merge(sh, clusters, depth), depth, factor < 1)
}

// merge contracts the clusters of a level, and returns the communities that the levels above make of them.
func (p *pass) merge(sh *shard, c clusters, depth int) []uint32 {
	coarse := p.newShard()
	defer coarse.free()
	stop := p.timed(&p.phases.Contract, depth)
	sh.contract(c, coarse)
	stop()
	var upper []uint32
	if coarse.size.Arcs > 0 && (coarse.size.Vertices < sh.size.Vertices || depth == 0) {
		upper = p.optimise(coarse)
	}
	defer p.timed(&p.phases.Descend, depth)()
	return sh.project(c, coarse, upper)
}

// handOver leaves a level, and those above it, to the shared-memory engine.
func (p *pass) handOver(sh *shard) []uint32 {
	defer timed(&p.phases.Move)()
	options := engine.Options{Seed: p.seeds.Uint64()}
	if p.fresh && len(p.levels) > 0 {
		options.Method, options.Iterations = engine.Leiden, 1
	}
	labels, levels := sh.searchAtRoot(p.objective, options)
	p.levels = append(p.levels, levels...)
	return labels
}

// move has the vertices of a new level move for the first time. It returns the factor of
// the resolution at which they began, and their gain.
func (p *pass) move(sh *shard, depth int) (c *communities, factor, gain float64) {
	defer p.timed(&p.phases.Move, depth)()
	before := p.gained
	if c, factor = sh.alone(), 1; p.fresh {
		factor = p.policy.ResolutionFactor(depth, p.gained, p.objective.HighResolution)
	}
	p.gained = c.newPhase(p.objective, p.reporter(depth)).up(factor, p.gained)
	if factor > 1 && p.gained == before { // caution has merged nothing, which must not end the pass
		p.gained = c.newPhase(p.objective, p.reporter(depth)).up(1, p.gained)
	}
	return c, factor, p.gained - before
}

// number ends the communities of the way up, which become clusters.
func (p *pass) number(c *communities, depth int) clusters {
	defer p.timed(&p.phases.Contract, depth)()
	clusters := c.number(c.end())
	if depth == 0 {
		p.clusters = clusters.of
	}
	return clusters
}

// project gives each vertex the community of its cluster. A cluster that has no label
// on the upper level is a community.
func (sh *shard) project(c clusters, coarse *shard, upper []uint32) []uint32 {
	defer sh.work.Scratch.Free()
	communities := sh.ask(&sh.work.Scratch, c, func(name uint32) uint32 {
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
	p.gained, p.gainedSlowly = p.gained+gain, gain-first
	return c.end()
}

// reporter returns what counts the sweeps of a level, and tells the caller of them.
func (p *pass) reporter(depth int) func(sweep int) {
	return func(sweep int) {
		if p.levels[depth].Sweeps++; p.progress != nil {
			p.progress(engine.Progress{Level: depth + 1, Sweep: sweep, Vertices: p.levels[depth].Vertices})
		}
	}
}

// timed adds the time until its result is called to a phase, and to a level.
func (p *pass) timed(phase *time.Duration, depth int) (stop func()) {
	stopPhase := timed(phase)
	return func() { p.levels[depth].Duration += stopPhase() }
}

// timed adds the time until its result is called to a sum.
func timed(sum *time.Duration) (stop func() time.Duration) {
	start := time.Now()
	return func() time.Duration {
		elapsed := time.Since(start)
		*sum += elapsed
		return elapsed
	}
}
