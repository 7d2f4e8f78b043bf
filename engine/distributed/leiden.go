package distributed

// A pass of Leiden's across ranks. As in the shared-memory engine, one coarse level gets it on the
// way down, where that pays.

import (
	"math"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
)

// refineAgain returns the labels of a level after such a pass, if it is the level's turn.
func (p *pass) refineAgain(sh *shard, labels []uint32, depth int) []uint32 {
	if !p.fresh || p.refined || depth == 0 || !p.policy.RefinesAcrossRanks(p.sizes[depth-1], p.sizes[depth], p.sizes[depth+1], p.gainedDown) {
		return labels
	}
	defer level.Timed(&p.levels[depth].Duration)()
	inner := p.passFrom(sh)
	inner.gained, p.refined = p.gained, true
	labels = inner.mergeParts(sh.labelled(labels), 0)
	p.gained = inner.gained
	return labels
}

// leiden returns the labels of a level, from a start.
func (p *pass) leiden(sh *shard, start []uint32) []uint32 {
	if sh.size.Cost() <= p.oneRankCost {
		return p.handOver(sh, start)
	}
	depth := p.enter(sh)
	stop, c := p.timed(&p.phases.Move, depth), sh.labelled(start)
	p.gained = c.newPhase(p.objective, p.reporter(depth)).up(p.policy.FirstSweepUp(false, p.layout), 1, p.gained)
	stop()
	return p.mergeParts(c, depth)
}

// mergeParts contracts parts of some communities, and starts each in its community. So the
// next level can move a whole part to another side.
func (p *pass) mergeParts(c *communities, depth int) []uint32 {
	sh, coarse := c.shard, p.newShard()
	defer coarse.free()
	inUse := coarse.noNames() // a community's name needs a vertex on the next level, if only an empty one
	sh.each(sh.owned, func(_ int, v uint32) {
		if c.volumes[v] > 0 {
			inUse.Add(sh.names[v] - sh.first)
		}
	})
	labels := c.end()
	parts := p.refine(sh, labels, depth)
	if p.contract(sh, parts, coarse, inUse, depth); !policy.Shrinks(sh.size, coarse.size) {
		return labels
	}
	upper := p.leiden(coarse, coarse.labelsFrom(sh, func(v uint32) uint32 {
		if sh.graph.Out(int(v)) == 0 {
			return sh.names[v]
		}
		return sh.names[labels[v]]
	}))
	labels = p.project(sh, parts, coarse, upper, depth)
	coarse.free()
	return p.moveAgain(sh, labels, depth, false)
}

// refine rebuilds each community from singletons, in one sweep in which only a vertex that is still alone moves.
func (p *pass) refine(sh *shard, labels []uint32, depth int) clusters {
	defer p.timed(&p.phases.Refine, depth)()
	sub := p.newShard()
	defer sub.free()
	sh.induce(sub, labels, 0, level.NoLabel)
	phase := sub.alone().newPhase(p.objective, nil)
	phase.sweep(policy.Sweep{All: true, First: policy.FirstSweep{SkipBelow: math.MaxInt}}, 1)
	parts := phase.end()
	return sh.number(sh.labelsFrom(sub, func(v uint32) uint32 { return sub.names[parts[v]] }))
}
