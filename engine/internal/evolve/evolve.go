// Package evolve is the best effort: a population of Leiden partitions.
//
// In a round each member breeds one child, which takes its place if it is better and
// is not a copy of another member. A child depends only on the seed, the round and
// the population before it, so workers may breed them in any order.
package evolve

import (
	"math"
	"slices"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

// Search is what breeding needs of the drivers.
type Search interface {
	Workspace() *level.Workspace
	// Leiden makes one pass from start, or from singletons if that is nil. With a
	// positive heat it anneals each level on the way down.
	Leiden(g *level.Graph, objective level.Objective, start []uint32, heat float64) level.Solution
	// Finish makes the communities of a pass on the first level connected and canonical.
	Finish(found level.Solution) level.Solution
	Quality(g *level.Graph, labels []uint32) float64
	// Contract builds a level in the workspace's memory.
	Contract(g *level.Graph, clusters level.Clusters) *level.Graph
}

// Population is the partitions that have been kept so far.
type Population struct {
	problem           *level.Problem
	seed              uint64
	members, children []member
	best              member
}

type member struct {
	level.Solution
	quality float64
	stale   int // rounds since it was born
}

// New returns a population of the given size. Only its first member exists yet.
func New(problem *level.Problem, seed uint64, size int, first level.Solution, quality float64) *Population {
	p := &Population{problem: problem, seed: seed, members: make([]member, size), children: make([]member, size)}
	p.best = member{Solution: first, quality: quality}
	p.members[0] = p.best
	return p
}

// Best returns the best solution so far and its quality. It counts the children that
// an interrupted round has finished.
func (p *Population) Best() (level.Solution, float64) {
	p.replace()
	return p.best.Solution, p.best.quality
}

// Breed carries out a round. Each worker of the team breeds with its own search.
func (p *Population) Breed(team *sched.Team, round int, searchOf func(worker int) Search) {
	team.Each(len(p.members), func(worker, slot int) {
		search := searchOf(worker)
		b := breeder{search, search.Workspace(), p.problem}
		b.work.Seeds = random.New(random.Derive(random.Derive(p.seed, uint64(round)), uint64(slot)))
		child := b.Finish(b.child(p.members, slot))
		p.children[slot] = member{Solution: child, quality: b.Quality(p.problem.Graph, child.Labels)}
	})
	p.replace()
}

func (p *Population) replace() {
	for slot, child := range p.children {
		if child.Labels == nil {
			continue
		}
		parent := &p.members[slot]
		isCopy := slices.ContainsFunc(p.members, func(m member) bool {
			return m.Labels != nil && math.Abs(m.quality-child.quality) <= policy.RoundingNoise
		})
		switch {
		case parent.Labels == nil, child.quality > parent.quality && !isCopy:
			*parent = child
		case parent.stale >= policy.Patience && parent.quality < p.best.quality:
			*parent = member{}
		default:
			parent.stale++
		}
		if child.quality > p.best.quality+policy.RoundingNoise {
			p.best = child
		}
	}
	clear(p.children)
}
