package distributed

// Dividing undoes merges that came too early, by the method and the rules of the shared-memory
// engine's divide.go. Here the communities that are searched on their own become a level across ranks.

import (
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/sched"
)

// division is the state of dividing the communities of the first level.
type division struct {
	*shard
	first   *pass    // that found them
	numbers []uint32 // by vertex, ghosts included: its community's canonical number
	divided []uint32 // by own vertex: the name of its community, or of its part of that
	gain    float64
	wasted  int
}

// divide tries to divide the connected communities that the first pass has found.
func (p *pass) divide(sh *shard, found clusters) clusters {
	if p.clusters == nil { // nothing has merged, or the shared-memory engine has had the whole graph
		return found
	}
	d := &division{shard: sh, first: p}
	for p.policy.DividesOn(d.wasted) {
		if !d.divideLargest(found) {
			break
		}
		found = p.finish(sh, sh.labelsOf(d.divided))
	}
	if d.gain > 0 {
		found = p.finish(sh, p.mergeAgain(sh, found))
	}
	if p.policy.SearchesAgain(p.gained, p.gainedSlowly, d.gain) {
		cautious := &pass{search: p.search, objective: p.objective}
		cautious.objective.Price *= policy.SecondSearchCaution
		second := p.finish(sh, p.mergeAgain(sh, sh.number(cautious.optimise(sh))))
		if sh.score(second).quality(p.objective) > sh.score(found).quality(p.objective)+policy.RoundingNoise {
			return second
		}
	}
	return found
}

// passFrom returns a pass at the true resolution that starts by merging clusters of a level.
func (s *search) passFrom(sh *shard) *pass {
	return &pass{search: s, objective: s.objective, levels: []engine.Level{{Vertices: sh.size.Vertices}}}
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
	stop, before := timed(&d.phases.Refine), d.gain
	d.divided = d.takeByVertex()
	defer d.work.Memory.Release(d.work.Memory.Mark())
	d.numbers = d.takeByVertex()
	numbers, count := d.canonical(found)
	level.Project(d.team, d.numbers, found.of, numbers)
	d.work.Scratch.Free()
	arcs := level.SharedInnerArcs(d.world, d.part, d.graph, d.numbers, d.first.clusters, min(count, policy.MostDivided))
	level.Project(d.team, d.divided[:d.owned], found.of[:d.owned], found.names)
	stop()
	for first, many := 0, 1; first < len(arcs) && d.policy.DividesOn(d.wasted); {
		last := first
		for last < min(first+many, len(arcs)) && d.policy.MayBeSeveral(arcs[last].Merged, arcs[last].Kept) {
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
	stop, sub := timed(&d.phases.Refine), d.newShard()
	defer sub.free()
	read, inside := d.induce(sub, first, last)
	names := sub.takeByVertex()
	sub.each(sub.owned, func(_ int, v uint32) { names[v] = d.divided[d.ownSlot(sub.names[v])] })
	whole := sub.score(sub.number(sub.labelsOf(names)))
	stop()

	cost, local := policy.DivisionCost(read, d.size.Vertices), &pass{search: d.search, objective: d.objective, gained: d.first.gained + d.gain}
	local.objective.Price = d.objective.Total * float64(inside) / whole.squares()
	if !(local.objective.Price > d.objective.Price && local.objective.Price < policy.HighestPrice) {
		d.wasted += cost
		return
	}
	merged := sub.number(d.passFrom(sub).merge(sub, sub.number(local.optimise(sub)), 0))
	gain := sub.score(merged).quality(d.objective) - whole.quality(d.objective)
	if !d.policy.DivisionPays(gain, cost) {
		d.wasted += cost
		return
	}
	d.gain += gain
	sub.each(sub.owned, func(_ int, v uint32) { d.divided[d.ownSlot(sub.names[v])] = merged.names[merged.of[v]] })
}

// induce makes sub the level of the communities from first up to last, with the edges that do not leave
// them. Its vertices keep their volumes. It returns the cost of their whole rows, and the weight of its arcs.
func (d *division) induce(sub *shard, first, last uint32) (read int, inside int64) {
	g, numbers, memory := d.graph, d.numbers, &sub.work.Memory
	members := level.NewBitset(d.team, memory, d.owned+1)
	d.each(d.owned, func(_ int, v uint32) {
		if numbers[v]-first < last-first {
			members.Add(v)
		}
	})
	sub.own(members)
	offsets := arena.Take[int64](&sub.work.Scratch, sub.owned+1)
	read = int(sumOver(d.team, sub.owned, func(i uint32) int64 {
		v, degree := d.ownSlot(sub.names[i]), 0
		for _, u := range g.Row(v) {
			degree += level.OneIf(numbers[u] == numbers[v])
		}
		offsets[i] = int64(degree)
		return int64(g.Degree(v) + 1)
	}))
	offsets[sub.owned] = sched.Scan(d.team, offsets[:sub.owned])

	induced := &level.Graph{Targets: arena.Take[uint32](memory, int(offsets[sub.owned])), Scale: g.Scale}
	if g.Reals != nil {
		induced.Reals = arena.Take[float64](memory, len(induced.Targets))
	}
	inside = sumOver(d.team, sub.owned, func(i uint32) (weight int64) {
		v := d.ownSlot(sub.names[i])
		for from, to := g.Offsets[v], offsets[i]; to < offsets[i+1]; from++ {
			if u := g.Targets[from]; numbers[u] == numbers[v] {
				if induced.Targets[to] = d.names[u]; g.Reals != nil {
					induced.Reals[to] = g.Reals[from]
				}
				weight, to = weight+g.Weight(from), to+1
			}
		}
		return weight
	})
	sub.translate(induced.Targets, induced.Targets)
	induced.Offsets, induced.Own.Out = sub.withGhostRows(offsets), sub.takeVolumes()
	sub.each(sub.owned, func(_ int, i uint32) { induced.Own.Out[i] = g.Out(int(d.ownSlot(sub.names[i]))) })
	sub.complete(induced)
	return collective.Sum(d.world, read), collective.Sum(d.world, inside)
}
