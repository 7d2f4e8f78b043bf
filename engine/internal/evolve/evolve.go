// Package evolve is the best effort: a population of partitions.
//
// Good partitions differ only in where they put some blocks of vertices, and the graph of those
// blocks is many times smaller than the whole. So the population lives on that graph. A round first
// makes mutants of the best members on the whole graph, which show new ways to cut it, and draws the
// blocks anew. Then the members breed, and a child that is better than its parent takes its place.
//
// A mutant or a child depends only on the seed and on the population before it, so workers may
// make them in any order.
package evolve

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

// Search is what breeding needs of the drivers.
type Search interface {
	Workspace() *level.Workspace
	// Leiden makes one pass from start, or from singletons if that is nil.
	Leiden(g *level.Graph, start []uint32) level.Solution
	// Anneal returns a mutant of start.
	Anneal(g *level.Graph, start []uint32) []uint32
	// Finish makes the communities of a pass on the first level connected and canonical.
	Finish(found level.Solution) level.Solution
	Quality(g *level.Graph, labels []uint32) float64
	// Contract builds a level in the workspace's memory.
	Contract(g *level.Graph, clusters level.Clusters) *level.Graph
}

// Config is what a population is made from.
type Config struct {
	Problem *level.Problem
	Seed    uint64
	// ByClock says that the clock ends the search, which therefore may depend on the number of workers.
	ByClock bool
	// SearchOf returns a search for each number below that of the workers.
	SearchOf func(number int) Search
}

// Population is the partitions that have been kept so far.
type Population struct {
	Config
	seeds       random.Source
	best        level.Solution
	bestQuality float64

	blocks  blocks // whose graph lasts for one round
	members ranking
	agreed  []uint32 // the overlay of the members, on the whole graph

	// What has been made and not yet admitted, with nil labels for what is unfinished.
	mutants  [][]uint32
	children []member
}

// New returns a population that has only its first member yet.
func New(config Config, first level.Solution, quality float64) *Population {
	return &Population{Config: config, seeds: random.New(config.Seed), best: first, bestQuality: quality}
}

// Evolve carries out a round. After one that was interrupted, only Best may be called.
func (p *Population) Evolve(team *sched.Team, round int) {
	workers := 1
	if p.ByClock {
		workers = team.Workers()
	}
	whole := p.Problem.Graph.Size()
	mutants := policy.Searches(whole, workers)
	p.mutate(team, mutants)

	memory := &p.SearchOf(0).Workspace().Memory
	defer memory.Release(memory.Mark())
	p.redrawBlocks(team)
	if p.blocks.Linked > 0 {
		members := policy.Members(p.blocks.graph.Size(), workers, round)
		p.members = append(p.members, make(ranking, members)...)[:members]
		p.breed(team, policy.Children(whole, p.blocks.graph.Size(), mutants, members))
	}
	b := p.breeder(team, 0)
	p.agreed = b.expand(p.blocks, b.overlay(p.blocks.graph, p.members.labellings()))
}

// mutate anneals the best members on the whole graph, and makes fresh passes for those that are
// missing. The very best only gets another pass, whose levels become those of the result.
func (p *Population) mutate(team *sched.Team, count int) {
	g := p.Problem.Graph
	p.mutants = make([][]uint32, count)
	p.each(team, count, func(b breeder, place int) {
		switch parent := p.members.labelsAt(place); {
		case place == 0:
			again := b.Leiden(g, p.best.Labels)
			p.mutants[place], p.best.Levels = again.Labels, again.Levels
		case parent == nil:
			p.mutants[place] = b.Leiden(g, b.Leiden(g, nil).Labels).Labels
		default:
			p.mutants[place] = b.Leiden(g, b.Anneal(g, b.expand(p.blocks, parent))).Labels
		}
	})
}

// redrawBlocks moves the members onto the blocks that they and the mutants agree on, and admits the mutants.
// The clusters of the last pass divide those blocks further, so that any community can be taken apart.
func (p *Population) redrawBlocks(team *sched.Team) {
	b := p.breeder(team, 0)
	labellings := append([][]uint32{b.clusters(p.best.Levels)}, p.mutants...)
	if p.agreed != nil {
		labellings = append(labellings, p.agreed)
	}
	k := b.blocksOf(p.Problem.Graph, labellings...)
	members, mutants := make(ranking, max(len(p.members), len(p.mutants))), make([]member, len(p.mutants))
	p.each(team, len(mutants), func(b breeder, first int) { // no more tasks than before, as each touches the whole graph
		mutants[first] = b.rate(k.graph, b.restrict(k, p.mutants[first]))
		for place := first; place < len(p.members); place += len(mutants) {
			if old := p.members[place]; old.labels != nil {
				members[place] = b.rate(k.graph, b.restrict(k, b.expand(p.blocks, old.labels)))
				members[place].stale = old.stale
			}
		}
	})
	members.admit(mutants)
	p.blocks, p.members, p.mutants = k, members, nil
}

// breed gives each member so many children. One at a time they build on each other. But a search
// that must repeat cannot know the workers, and makes them all at once to have work for many.
func (p *Population) breed(team *sched.Team, children int) {
	generations, brood := 1, children
	if p.ByClock {
		generations, brood = children, 1
	}
	for range generations {
		p.children = make([]member, brood*len(p.members))
		p.each(team, len(p.children), func(b breeder, i int) {
			p.children[i] = b.child(p.blocks.graph, p.members, i%len(p.members))
		})
		p.members.admit(p.children)
		p.members.retire()
		p.children = nil
	}
}

// Best returns the best solution so far and its quality. It counts what an interrupted round has finished.
func (p *Population) Best(team *sched.Team) (level.Solution, float64) {
	b := p.breeder(team, 0)
	for _, mutant := range p.mutants {
		if mutant != nil {
			p.consider(b, mutant)
		}
	}
	p.members.admit(p.children)
	if len(p.members) > 0 {
		p.consider(b, b.expand(p.blocks, p.members[0].labels))
	}
	return p.best, p.bestQuality
}

// consider finishes a labelling of the whole graph, in place, and keeps it if it is the best.
func (p *Population) consider(b breeder, labels []uint32) {
	found := b.Finish(level.Solution{Labels: labels, Levels: p.best.Levels})
	if quality := b.Quality(p.Problem.Graph, found.Labels); quality > p.bestQuality+policy.RoundingNoise {
		p.best, p.bestQuality = found, quality
	}
}

// each runs tasks side by side, each with random numbers of its own.
func (p *Population) each(team *sched.Team, tasks int, job func(b breeder, task int)) {
	seed := p.seeds.Uint64()
	team.Divide(tasks, func(team *sched.Team, part, task int) {
		b := p.breeder(team, part)
		b.work.Seeds = random.New(random.Derive(seed, uint64(task)))
		job(b, task)
	})
}

// breeder puts a search to work on a team.
func (p *Population) breeder(team *sched.Team, number int) breeder {
	search := p.SearchOf(number)
	search.Workspace().Team = team
	return breeder{search, search.Workspace()}
}
