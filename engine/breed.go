package engine

// How the best effort makes a child. A parent is crossed with a mate, which is
// another member or a mutant of the parent itself. Crossing contracts what the two
// agree on and searches that small graph (as in VieClus: Biedermann, Henzinger,
// Schulz and Schuster 2018), so it keeps the good parts of both.

import (
	"math"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/random"
)

const (
	// A crossing searches the contracted graph as often as fits the cost of a few
	// sweeps of the whole one.
	crossingBudget = 2
	mostCrossings  = 8
	// The chances of mating with a member, else of annealing instead of splitting;
	// and, within a crossing, of starting afresh instead of annealing.
	matingShare    = 0.4
	annealingShare = 0.5
	restartShare   = 0.5
	// annealingSweeps is the length of one cooling, on each level.
	annealingSweeps = 24
	// The starting heat lies between these, in mean edge weights. Cooling ends at
	// the lower one, where giving up a whole edge has become very unlikely.
	coolest, hottest = 0.05, 0.6
)

// child returns a new solution for a slot of the population.
func (s *search) child(members []member, slot int) solution {
	l, parent := s.problem.graph, members[slot].communities
	if parent == nil {
		return s.finish(s.pass(l, s.pass(l, nil)))
	}
	var mate []uint32
	switch other := s.pickMate(members, slot); {
	case other != nil && s.seeds.Float64() < matingShare:
		mate = other
	case s.seeds.Float64() < annealingShare:
		mate = s.annealed(l, parent)
	default:
		mate = s.pass(l, s.split(parent))
	}
	return s.finish(s.pass(l, s.cross(parent, mate)))
}

// pickMate returns the better of two other members, or nil.
func (s *search) pickMate(members []member, slot int) []uint32 {
	pick := func() member { return members[(slot+1+s.seeds.Below(len(members)-1))%len(members)] }
	first, second := pick(), pick()
	if first.communities == nil || second.communities != nil && second.quality > first.quality {
		return second.communities
	}
	return first.communities
}

// split is the mutation. It dissolves some communities, and lets a pass at
// another resolution build them again in other numbers.
func (s *search) split(parent []uint32) []uint32 {
	l := s.problem.graph
	team, labels := s.teamFor(l), arena.Make[uint32](len(parent))
	firstMembers(team, &s.scratch, parent, labels)
	seed, share := s.seeds.Uint64(), s.between(0.05, 0.8)
	team.Ranges(len(labels), vertexGrain, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			if lot := random.New(seed + uint64(labels[v])); lot.Float64() < share {
				labels[v] = uint32(v)
			}
		}
	})

	original, changed := s.problem, *s.problem
	changed.price *= s.between(0.7, 2)
	s.problem = &changed
	defer func() { s.problem = original }()
	return s.pass(l, labels)
}

// between draws a number whose logarithm is uniform.
func (s *search) between(low, high float64) float64 {
	return low * math.Pow(high/low, s.seeds.Float64())
}

// cross returns a labelling at least as good as both of the given ones.
func (s *search) cross(parent, mate []uint32) []uint32 {
	defer s.memory.Release(s.memory.Mark())
	l := s.problem.graph
	team, agreed := s.teamFor(l), arena.Make[uint32](len(parent))
	components(team, &s.scratch, l, parent, mate, agreed)
	count := compact(team, &s.scratch, agreed)
	coarse := s.contract(team, l, clusters{agreed, count, count}, arena.Take[standing](&s.memory, len(agreed)))

	var best []uint32
	quality := math.Inf(-1)
	consider := func(labels []uint32) {
		if q := s.quality(coarse, labels); best == nil || q > quality {
			best, quality = labels, q
		}
	}
	for _, labels := range [][]uint32{parent, mate} {
		dense := arena.Take[uint32](&s.memory, len(labels))
		copyLabels(team, dense, labels)
		compact(team, &s.scratch, dense) // a label must be below the number of coarse vertices
		consider(s.pass(coarse, s.induce(team, dense, agreed, count)))
	}
	for range min(crossingBudget*l.cost()/(4*coarse.cost()), mostCrossings) {
		if s.seeds.Float64() < restartShare {
			consider(s.pass(coarse, nil))
		} else {
			consider(s.annealed(coarse, best))
		}
	}
	project(team, agreed, agreed, best)
	return agreed
}

// annealed is a pass that anneals each level on the way down.
func (s *search) annealed(l *level, start []uint32) []uint32 {
	s.heat = s.between(2*coolest, hottest)
	defer func() { s.heat = 0 }()
	return s.pass(l, start)
}

// anneal is simulated annealing: sweeps over the border in which a vertex may
// also move at a loss, ever less readily.
func (m *mover) anneal() {
	edge := m.total * m.problem.meanWeight() // the gain that one mean edge is worth
	m.visitAll, m.wakes = false, true
	m.active.addAtLeast(m.team, m.standings, firm)
	for sweep := range annealingSweeps {
		m.temperature = edge * m.heat * math.Pow(coolest/m.heat, float64(sweep)/(annealingSweeps-1))
		m.sweepSeed = m.seeds.Uint64()
		m.sweep()
		m.active.addAtLeast(m.team, m.standings, firm)
	}
	m.temperature = 0
}
