package search

// Improving a partition: search some of the graph again, and keep the result if it is better. Polishing, restarts,
// division and a warm start's new groups differ only in what they select, and in what they propose for it.

import (
	"math"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/usage"
)

// The passes that go on from some communities at the true resolution.
var (
	// Iteration is Leiden's, for communities whose vertices have just moved.
	Iteration = Pass{Start: Settled, Factor: 1, Refine: true}
	// Merging is Louvain's, for such communities.
	Merging = Pass{Start: Settled, Factor: 1}
	// Moving is Louvain's, for any communities.
	Moving = Pass{Start: Given, Factor: 1}
)

// Louvain searches a level from singletons. It returns the levels of its first cycle, whose clusters lie in keep.
func (s *Search) Louvain(l Level, labels Labels, keep *arena.Arena) []level.Record {
	first := s.Cycle(l, labels, Pass{Factor: 1, Caution: s.Effort.Caution, First: true, Keep: keep})
	defer level.Timed(&first.Levels[0].Duration)()
	divided := s.Effort.Divides(first.CoarseArcs, first.LargestPenalty) && s.Divide(l, labels)
	if !divided && s.Effort.IteratesAfter(first.Uncoarsening, first.LargestPenalty) {
		s.Cycle(l, labels, Iteration)
	}
	if s.Effort.Polishings(l.Size()) > 0 {
		s.Polish(l, labels)
	}
	return first.Levels
}

// Partition is the labels of a level, with their quality.
type Partition struct {
	Level   Level
	Labels  Labels
	Quality float64
}

// Rate measures the quality of some labels.
func (s *Search) Rate(l Level, labels Labels) *Partition {
	return &Partition{l, labels, s.Objective.Quality(s.terms(l, labels))}
}

func (s *Search) terms(l Level, labels Labels) level.Terms {
	defer s.Begin(usage.Finish)()
	return l.Terms(labels)
}

// Proposal changes a copy of the labels of a level.
type Proposal func(Level, Labels)

// Cycles proposes a cycle for each pass.
func (s *Search) Cycles(passes ...Pass) Proposal {
	return func(l Level, labels Labels) {
		for _, pass := range passes {
			s.Cycle(l, labels, pass)
		}
	}
}

// Improve has a proposal take the place of a partition if it is better. It returns the gain, on the scale of a sweep's.
func (s *Search) Improve(p *Partition, propose Proposal) float64 {
	defer s.Work.Memory.Release(s.Work.Memory.Mark())
	labels := arena.Take[uint32](&s.Work.Memory, len(p.Labels))
	level.Copy(s.Work.Team, labels, p.Labels)
	propose(p.Level, labels)
	quality := s.Rate(p.Level, labels).Quality
	gain := quality - p.Quality
	if !(gain > policy.RoundingNoise) {
		return 0
	}
	level.Copy(s.Work.Team, p.Labels, labels)
	p.Quality = quality
	return gain * s.Objective.Total / s.Objective.Ordinary
}

// Polish improves a level that is so small that a cycle on it costs little. It iterates Leiden while that pays,
// and then may start afresh, until it has made the cycles that it may. It returns the gain.
func (s *Search) Polish(l Level, labels Labels) (gain float64) {
	p, restart := s.Rate(l, labels), []Pass{{Factor: 1, Caution: s.Effort.Caution}, Iteration}
	for passes, cycles := restart[1:], s.Effort.Polishings(l.Size()); len(passes) <= cycles; {
		cycles -= len(passes)
		last := s.Improve(p, s.Cycles(passes...))
		gain += last
		switch {
		case s.Effort.PaysCycle(last, l.Size()):
			passes = restart[1:]
		case s.Effort.Restarts():
			passes = restart
		default:
			return gain
		}
	}
	return gain
}

// Divide undoes merges that came too early. Where communities are large and loose, coarsening joins clusters that are
// still mostly noise, and several communities end as one. No move and no refinement parts them again. A search of that
// community alone does: without the edges that lead elsewhere, they stand out. Divide reports whether it paid.
func (s *Search) Divide(l Level, labels Labels) (paid bool) {
	for before := math.Inf(-1); s.Effort.Pays(s.divideLargest(l, labels), l.Size()); {
		s.Cycle(l, labels, Moving)
		quality := s.Rate(l, labels).Quality
		if quality <= before { // moves that overlook each other have undone the division, and might do so for ever
			break
		}
		before, paid = quality, true
	}
	return paid
}

// GainOfDividing returns what dividing the largest communities would gain, and leaves the labels as they are.
func (s *Search) GainOfDividing(l Level, labels Labels) float64 {
	defer s.Work.Memory.Release(s.Work.Memory.Mark())
	divided := arena.Take[uint32](&s.Work.Memory, len(labels))
	level.Copy(s.Work.Team, divided, labels)
	return s.divideLargest(l, divided)
}

// divideLargest searches the largest community, then the next two, the next four and so on, while that pays.
func (s *Search) divideLargest(l Level, labels Labels) (gain float64) {
	defer s.Work.Memory.Release(s.Work.Memory.Mark())
	stop := s.Begin(usage.Refine)
	numbers := arena.Take[uint32](&s.Work.Memory, len(labels))
	count := l.BySize(labels, numbers)
	stop()
	for first, paid := 0, true; first < count && paid; first = 2*first + 1 {
		stop := s.Begin(usage.Refine)
		sub, communities := l.Induce(labels, numbers, first, min(2*first+1, count))
		stop()
		last := s.divide(sub, communities)
		if last > 0 {
			sub.Relabel(labels, communities)
		}
		gain, paid = gain+last, s.Effort.PaysCycle(last, sub.Size())
		sub.Free()
	}
	return gain
}

// divide searches some communities at the resolution at which they are worth nothing as they are,
// or at the true one if that is higher, and then merges their parts at the true one.
func (s *Search) divide(sub Level, communities Labels) float64 {
	terms := s.terms(sub, communities)
	price := s.Objective.Total * float64(terms.Inside) / terms.Expected
	if !(price > 0 && price < policy.HighestPrice) {
		return 0
	}
	apart := Pass{Factor: max(price/s.Objective.Price, 1)}
	return s.Improve(&Partition{sub, communities, s.Objective.Quality(terms)}, s.Cycles(apart, Merging))
}
