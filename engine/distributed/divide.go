package distributed

// Dividing undoes merges that came too early, by the method and the rules of the shared-memory
// engine's divide.go. Here the communities that are searched on their own become a level across ranks.

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
)

// division is the state of dividing the communities of the first level.
type division struct {
	*shard
	origin       *pass    // that found them
	numbers      []uint32 // by vertex, ghosts included: its community's canonical number
	divided      []uint32 // by own vertex: the name of its community, or of its part of that
	before, gain float64  // the quality that was found, and what dividing has added
	wasted       int
}

// divide tries to divide the communities that the first pass has found.
func (p *pass) divide(sh *shard, found solution) solution {
	if p.clusters == nil { // nothing has merged, or the shared-memory engine has had the whole graph
		return found
	}
	d, parts := &division{shard: sh, origin: p, before: found.quality(p.objective)}, found.clusters
	for p.policy.DividesOn(d.wasted) && d.divideLargest(parts) {
		parts = sh.connect(sh.labelsOf(d.divided))
	}
	if d.gain > 0 {
		found = sh.finish(p.mergeAgain(sh, parts))
	}
	if p.policy.SearchesAgain(d.before, p.gainedSlowly, d.gain) {
		return p.searchAgain(sh, found)
	}
	return found
}

// searchAgain searches the whole graph with caution, merges, and returns the better solution.
func (p *pass) searchAgain(sh *shard, first solution) solution {
	cautious := &pass{search: p.search, objective: p.objective}
	cautious.objective.Price *= policy.SecondSearchCaution
	second := sh.finish(p.mergeAgain(sh, sh.number(cautious.louvain(sh))))
	if second.quality(p.objective) > first.quality(p.objective)+policy.RoundingNoise {
		return second
	}
	return first
}

// mergeAgain makes another pass from clusters whose vertices have just moved. Its work counts towards the first level.
func (p *pass) mergeAgain(sh *shard, c clusters) []uint32 {
	again := p.passFrom(sh)
	labels := again.moveAgain(sh, again.merge(sh, c, 0), 0, false)
	p.levels[0].Sweeps += again.levels[0].Sweeps
	for _, level := range again.levels {
		p.levels[0].Duration += level.Duration
	}
	return labels
}

// divideLargest searches the largest community that may be several, then the next two, the next
// four and so on, until too much work has been wasted. It reports whether any was divided.
func (d *division) divideLargest(found clusters) bool {
	stop, before := level.Timed(&d.phases.Refine), d.gain
	d.divided = d.takeByVertex()
	defer d.memory.Release(d.memory.Mark())
	d.numbers = d.takeByVertex()
	count := d.canonical(found, d.numbers)
	samples := level.SharedCommunitySamples(d.world, d.part, d.graph, d.names, d.numbers, d.origin.clusters, min(count, policy.MostDivided))
	level.Project(d.team, d.divided[:d.owned], found.of[:d.owned], found.names)
	stop()
	for first, many := 0, 1; first < len(samples) && d.policy.DividesOn(d.wasted); {
		last := first
		for last < min(first+many, len(samples)) && d.policy.MayBeSeveralAcrossRanks(samples[last], last == 0) {
			last++
		}
		if last == first {
			first++
			continue
		}
		d.divideSome(uint32(first), uint32(last))
		first, many = last, 2*(last-first)
	}
	return d.gain > before
}

// divideSome searches the communities from first up to last, each on its own, and keeps the result if it pays.
func (d *division) divideSome(first, last uint32) {
	stop, sub := level.Timed(&d.phases.Refine), d.newShard()
	defer sub.free()
	read, inside := d.induce(sub, d.numbers, first, last)
	whole := sub.score(sub.number(sub.labelsFrom(d.shard, func(v uint32) uint32 { return d.divided[v] })))
	stop()

	cost, local := policy.DivisionCost(read, d.size.Vertices), &pass{search: d.search, objective: d.objective, gained: d.before + d.gain}
	local.objective.Price = d.objective.Total * float64(inside) / whole.squares()
	if !(local.objective.Price > d.objective.Price && local.objective.Price < policy.HighestPrice) {
		d.wasted += cost
		return
	}
	merged := sub.number(d.passFrom(sub).merge(sub, sub.number(local.louvain(sub)), 0))
	gain := sub.score(merged).quality(d.objective) - whole.quality(d.objective)
	if !d.policy.DivisionPays(gain, cost) {
		d.wasted += cost
		return
	}
	d.gain += gain
	sub.each(sub.owned, func(_ int, v uint32) { d.divided[d.ownSlot(sub.names[v])] = merged.names[merged.of[v]] })
}
