package linkage

// Complete and average linkage, by a chain of nearest neighbours (Murtagh 1983).
// Under these rules a merge never brings the result nearer to a third community
// than both parts were. So two communities that are each other's nearest can be
// merged at once, and sorting the merges gives the greedy order.

import (
	"slices"

	"github.com/plouvain/plouvain/engine/internal/dendro"
	"github.com/plouvain/plouvain/sched"
)

// agglomerate returns the joins of every component, each after those that it builds on.
func agglomerate(team *sched.Team, g *dendro.Graph, options Options) (joins []join, err error) {
	components, largest := dendro.Components(team, g.Offsets, g.Targets), 0
	for _, members := range components {
		largest = max(largest, len(members))
	}
	if err := options.checkTable(largest); err != nil {
		return nil, err
	}
	distances := make(table, pairs(largest))
	for _, members := range components {
		if len(members) > 1 {
			distances.fill(team, g.Induced(team, members))
			joins = newChain(team, distances, members, options.Rule).run(joins)
		}
	}
	return joins, nil
}

// chain clusters one component. A community has the index in members of its lowest vertex.
type chain struct {
	team      *sched.Team
	distances table
	members   []uint32
	rule      Rule
	active    []uint32 // the communities, in increasing order
	sizes     []float64
}

// communitiesPerTask makes a task last some tens of microseconds, as most reads miss the cache.
const communitiesPerTask = 1 << 11

func newChain(team *sched.Team, distances table, members []uint32, rule Rule) *chain {
	c := &chain{team, distances, members, rule, make([]uint32, len(members)), make([]float64, len(members))}
	for v := range members {
		c.active[v], c.sizes[v] = uint32(v), 1
	}
	return c
}

// run appends the component's joins.
func (c *chain) run(joins []join) []join {
	var links []uint32 // each is the nearest to the one before
	for len(c.active) > 1 {
		if len(links) == 0 {
			links = append(links, c.active[0])
		}
		last := len(links) - 1
		next := c.nearest(links[last])
		// A tie goes to the link before, or the chain could run in a circle.
		if last == 0 || next.distance < *c.distances.at(links[last], links[last-1]) {
			links = append(links, next.community)
			continue
		}
		a, b := min(links[last], links[last-1]), max(links[last], links[last-1])
		joins, links = append(joins, join{c.members[a], c.members[b], *c.distances.at(a, b)}), links[:last-1]
		c.merge(a, b)
	}
	return joins
}

type neighbour struct {
	community uint32
	distance  float64
}

func nearer(first, second neighbour) neighbour {
	if second.distance < first.distance {
		return second
	}
	return first
}

// nearest returns the nearest other community, and of several the lowest.
func (c *chain) nearest(to uint32) neighbour {
	none := neighbour{distance: unreached}
	return sched.Reduce(c.team, len(c.active), communitiesPerTask, none, func(_, lo, hi int) neighbour {
		best := none
		for _, other := range c.active[lo:hi] {
			if other != to {
				best = nearer(best, neighbour{other, *c.distances.at(to, other)})
			}
		}
		return best
	}, nearer)
}

// merge makes b part of a, with Lance and Williams's update of the distances.
func (c *chain) merge(a, b uint32) {
	gone, _ := slices.BinarySearch(c.active, b)
	c.active = slices.Delete(c.active, gone, gone+1)
	c.sizes[a] += c.sizes[b]
	share := c.sizes[b] / c.sizes[a]
	c.team.Ranges(len(c.active), communitiesPerTask, func(_, lo, hi int) {
		for _, other := range c.active[lo:hi] {
			if other == a {
				continue
			}
			toA, toB := c.distances.at(a, other), *c.distances.at(b, other)
			if c.rule == Complete {
				*toA = max(*toA, toB)
			} else { // rounding must not put the mean below both
				*toA = max(*toA+float64(share*(toB-*toA)), min(*toA, toB))
			}
		}
	})
}
