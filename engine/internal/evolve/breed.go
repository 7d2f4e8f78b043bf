package evolve

// How a child is made. A parent is crossed with a mate, which is another member or a mutant of
// the parent itself. Crossing searches the graph of the blocks that the two agree on (as in VieClus:
// Biedermann, Henzinger, Schulz and Schuster 2018), so it keeps the good parts of both. That search
// is a crossing again, with a mutant, for as long as the graph keeps shrinking.

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
)

// breeder makes children with one search.
type breeder struct {
	Search
	work *level.Workspace
}

func (b breeder) rate(g *level.Graph, labels []uint32) member {
	return member{labels: labels, quality: b.Quality(g, labels)}
}

// child returns a candidate for a place among the members.
func (b breeder) child(g *level.Graph, members ranking, place int) member {
	parent := members[place]
	if parent.labels == nil {
		return b.rate(g, b.Leiden(g, b.Anneal(g, b.Leiden(g, nil).Labels)).Labels)
	}
	other := place + policy.MateRanks[b.work.Seeds.Below(len(policy.MateRanks))]
	mate := members.labelsAt(other)
	if mate == nil || other == place {
		mate = b.Anneal(g, parent.labels)
	}
	child := b.rate(g, b.cross(g, parent.labels, mate))
	if child.quality <= parent.quality+policy.RoundingNoise {
		return child
	}
	return b.rate(g, b.Leiden(g, child.labels).Labels)
}

// cross searches the blocks of a parent and a mate, from the parent.
func (b breeder) cross(g *level.Graph, parent, mate []uint32) []uint32 {
	defer b.work.Memory.Release(b.work.Memory.Mark())
	k := b.blocksOf(g, parent, mate)
	if k.Linked == 0 {
		return parent
	}
	best := b.Leiden(k.graph, b.restrict(k, parent)).Labels
	mutant := b.Anneal(k.graph, best)
	if policy.CrossesAgain(g.Size(), k.graph.Size()) {
		best = b.cross(k.graph, best, mutant)
	} else if mutant = b.Leiden(k.graph, mutant).Labels; b.Quality(k.graph, mutant) >= b.Quality(k.graph, best) {
		best = mutant
	}
	return b.expand(k, best)
}
