package evolve

// How the best effort makes a child. A parent is crossed with a mate, which is
// another member or a mutant of the parent itself. Crossing contracts what the two
// agree on and searches that small graph (as in VieClus: Biedermann, Henzinger,
// Schulz and Schuster 2018), so it keeps the good parts of both.

import (
	"math"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/random"
)

// breeder makes children with one search.
type breeder struct {
	Search
	work    *level.Workspace
	problem *level.Problem
}

// child returns a new solution for a slot of the population.
func (b breeder) child(members []member, slot int) level.Solution {
	g, parent := b.problem.Graph, members[slot].Labels
	if parent == nil {
		return b.pass(g, b.pass(g, nil).Labels)
	}
	var mate []uint32
	switch other := b.pickMate(members, slot); {
	case other != nil && b.work.Seeds.Float64() < policy.MatingShare:
		mate = other
	case b.work.Seeds.Float64() < policy.AnnealingShare:
		mate = b.annealed(g, parent)
	default:
		mate = b.pass(g, b.split(parent)).Labels
	}
	return b.pass(g, b.cross(parent, mate))
}

func (b breeder) pass(g *level.Graph, start []uint32) level.Solution {
	return b.Leiden(g, b.problem.Objective, start, 0)
}

// annealed is a pass that anneals each level on the way down.
func (b breeder) annealed(g *level.Graph, start []uint32) []uint32 {
	return b.Leiden(g, b.problem.Objective, start, b.draw(policy.StartingHeat)).Labels
}

// pickMate returns the better of two other members, or nil.
func (b breeder) pickMate(members []member, slot int) []uint32 {
	pick := func() member { return members[(slot+1+b.work.Seeds.Below(len(members)-1))%len(members)] }
	first, second := pick(), pick()
	if first.Labels == nil || second.Labels != nil && second.quality > first.quality {
		return second.Labels
	}
	return first.Labels
}

// split is the mutation. It dissolves some communities, and lets a pass at
// another resolution build them again in other numbers.
func (b breeder) split(parent []uint32) []uint32 {
	g := b.problem.Graph
	team, labels := b.work.TeamFor(g), arena.Make[uint32](len(parent))
	level.FirstMembers(team, &b.work.Scratch, parent, labels)
	seed, share := b.work.Seeds.Uint64(), b.draw(policy.DissolvedShare)
	team.Ranges(len(labels), level.VertexGrain, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			if lot := random.New(seed + uint64(labels[v])); lot.Float64() < share {
				labels[v] = uint32(v)
			}
		}
	})
	objective := b.problem.Objective
	objective.Price *= b.draw(policy.RebuildingAt)
	return b.Leiden(g, objective, labels, 0).Labels
}

func (b breeder) draw(span policy.Span) float64 {
	return span.Low * math.Pow(span.High/span.Low, b.work.Seeds.Float64())
}

// cross returns a labelling at least as good as both of the given ones.
func (b breeder) cross(parent, mate []uint32) []uint32 {
	memory, scratch, g := &b.work.Memory, &b.work.Scratch, b.problem.Graph
	defer memory.Release(memory.Mark())
	team, agreed := b.work.TeamFor(g), arena.Make[uint32](len(parent))
	level.Pieces(team, scratch, g, parent, mate, agreed)
	count := level.Compact(team, scratch, agreed)
	coarse := b.Contract(g, level.AllLinked(agreed, count))

	var best []uint32
	quality := math.Inf(-1)
	consider := func(labels []uint32) {
		if q := b.Quality(coarse, labels); best == nil || q > quality {
			best, quality = labels, q
		}
	}
	for _, labels := range [][]uint32{parent, mate} {
		dense := arena.Take[uint32](memory, len(labels))
		level.Copy(team, dense, labels)
		level.Compact(team, scratch, dense) // a label must be below the number of coarse vertices
		consider(b.pass(coarse, level.LabelsOfClusters(team, memory, dense, agreed, count)).Labels)
	}
	for range policy.Crossings(g.Size(), coarse.Size()) {
		if b.work.Seeds.Float64() < policy.RestartShare {
			consider(b.pass(coarse, nil).Labels)
		} else {
			consider(b.annealed(coarse, best))
		}
	}
	level.Project(team, agreed, agreed, best)
	return agreed
}
