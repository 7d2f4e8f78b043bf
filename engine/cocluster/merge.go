package cocluster

// Merges of disjoint pairs on one side do not change each other's price, apart
// from the prior. So workers price each cluster's best partners, and the
// cheapest disjoint pairs merge at once.

import (
	"cmp"
	"math"
	"slices"
)

// partners is how many merges each cluster proposes, in case its first choices are taken.
const partners = 4

// A stride is the share of a side's clusters that one batch of merges removes.
const (
	shortStride = 1. / 32 // close to merging one pair after the other
	batchStride = 1. / 8  // half of this gains little for a third more time
	longStride  = 1. / 4  // half the clusters take part; more would need poor partners
)

// pair is a merge and its change in cost, the prior left out.
type pair struct {
	low, high uint32
	change    float64
}

// merge makes the side's cheapest merges: as many as least whatever they cost,
// then those that lower the cost, up to most. It returns how many it made.
func (g *grid) merge(side, least, most int) int {
	fewer := g.clusters()
	if fewer[side]--; fewer[side] == 0 {
		return 0
	}
	saving := g.prior(g.clusters()) - g.prior(fewer)
	taken := make([]bool, g.clusters()[side])
	var chosen []pair
	for _, p := range g.pairs(side) {
		if len(chosen) >= most || len(chosen) >= least && p.change > saving-g.tolerance {
			break
		}
		if !taken[p.low] && !taken[p.high] {
			taken[p.low], taken[p.high] = true, true
			chosen = append(chosen, p)
		}
	}
	if len(chosen) > 0 {
		g.unite(side, chosen)
	}
	return len(chosen)
}

// pairs returns candidate merges, cheapest first. Clusters that share no cell
// merge best with their like, so each also tries the next in order of volume.
func (g *grid) pairs(side int) []pair {
	const grain = 8
	masses := g.axes[side].masses
	order := make([]uint32, len(masses))
	for cluster := range order {
		order[cluster] = uint32(cluster)
	}
	slices.SortFunc(order, func(a, b uint32) int {
		return cmp.Or(cmp.Compare(masses[a].volume, masses[b].volume), cmp.Compare(a, b))
	})
	pairs := make([]pair, len(order)*(partners+1))
	g.team.Ranges(len(order), grain, func(worker, lo, hi int) {
		for i := lo; i < hi; i++ {
			g.bestPairs(g.scratchOf(worker), side, order[i], order[(i+1)%len(order)], pairs[i*(partners+1):][:partners+1])
		}
	})
	pairs = slices.DeleteFunc(pairs, func(p pair) bool { return p.low == p.high })
	slices.SortFunc(pairs, func(a, b pair) int {
		if a.change != b.change {
			return cmp.Compare(a.change, b.change)
		}
		return cmp.Or(cmp.Compare(a.low, b.low), cmp.Compare(a.high, b.high))
	})
	return pairs
}

// bestPairs fills best with the cluster's cheapest merges, and last its merge with next.
func (g *grid) bestPairs(s *scratch, side int, cluster, next uint32, best []pair) {
	a := &g.axes[side]
	price := func(other uint32) pair {
		return pair{min(cluster, other), max(cluster, other), g.unionCost(a.masses[cluster], a.masses[other]) - s.affinity[other]}
	}
	touched := s.gather(g, side, a.lines[cluster], cluster)
	best[partners] = price(next)
	for i := range partners {
		best[i] = pair{change: math.Inf(1)}
	}
	for _, other := range touched {
		p := price(other)
		s.affinity[other] = 0
		if other == cluster || p.change >= best[partners-1].change {
			continue
		}
		place := partners - 1
		for ; place > 0 && p.change < best[place-1].change; place-- {
			best[place] = best[place-1]
		}
		best[place] = p
	}
}

// unite merges disjoint pairs and numbers the clusters anew.
func (g *grid) unite(side int, pairs []pair) {
	a := &g.axes[side]
	merging := make([]bool, len(a.masses))
	for _, p := range pairs {
		merging[p.low], merging[p.high] = true, true
		a.masses[p.low], a.masses[p.high] = a.masses[p.low].plus(a.masses[p.high]), mass{}
		a.lines[p.low] = append(a.lines[p.low], a.lines[p.high]...)
	}
	for member, cluster := range a.label {
		a.awake[member] = a.awake[member] || merging[cluster]
	}
	a.compact(pairs)
	g.transpose(side)
	g.transpose(1 - side)
}

// coarsen merges until neither side has more clusters than limit. It falls back
// on the single cluster if that is cheaper.
func (g *grid) coarsen(limit int) {
	for k := g.clusters(); max(k[source], k[target]) > limit; k = g.clusters() {
		side := g.finerSide()
		count := min(g.portion(side, shortStride), k[side]-limit)
		g.merge(side, count, count)
	}
	if null := g.null(); null.cost < g.cost() {
		g.load(null.labels)
	}
}

// portion returns the number of merges, at least one, in a stride.
func (g *grid) portion(side int, stride float64) int {
	return 1 + int(stride*float64(g.clusters()[side]))
}

func (g *grid) finerSide() int {
	if k := g.clusters(); k[target] > k[source] {
		return target
	}
	return source
}
