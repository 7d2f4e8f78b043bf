package engine

import (
	"slices"

	"github.com/plouvain/plouvain/engine/internal/contract"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/move"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/internal/ablation"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/partition"
)

// search is a team at work on a problem, with the memory that all its levels and
// passes reuse.
type search struct {
	options Options
	policy  policy.Policy
	problem *level.Problem

	work    *level.Workspace
	tallies *tally.Pool
	mover   *move.Mover
	phases  Phases
}

// newSearch starts no loop, so a worker may call it.
func newSearch(work *level.Workspace, problem *level.Problem, options Options, choice ablation.Choice) *search {
	s := &search{options: options, problem: problem, work: work, tallies: tally.NewPool(work, problem.Graph)}
	s.policy = policy.Policy{
		Sequential: options.Schedule == Sequential, Colour: options.Schedule == Colour,
		Fast: options.Effort == Fast, Best: options.Effort == Best,
		Threshold: options.Threshold, Graph: problem.Graph.Size(), Ablation: choice,
	}
	if options.Threshold > 0 && problem.Total > 0 {
		s.policy.Threshold *= problem.Total / problem.Ordinary // gains are counted against the ordinary weight
	}
	s.mover = move.New(work, s.tallies)
	work.Reserve(problem.Graph)
	return s
}

// solve runs the method from initial, or takes the best of some runs from singletons.
func (s *search) solve(initial []uint32) level.Solution {
	best := s.solveOnce(initial)
	switch {
	case s.problem.Total == 0:
	case initial == nil:
		best = s.bestOf(best, s.policy.Starts()-1, func() level.Solution { return s.solveOnce(nil) })
	case !s.policy.Sequential && !policy.IsSureGain(best.Gain*float64(len(s.problem.Graph.Targets))/2):
		start := best
		start.Labels = slices.Clone(initial)
		best = s.bestOf(best, 1, func() level.Solution { return s.Finish(start) })
	}
	return best
}

func (s *search) solveOnce(start []uint32) level.Solution {
	if s.options.Method == Leiden {
		return s.iterateLeiden(start)
	}
	return s.louvain(start, s.Finish)
}

// bestOf returns the earliest solution of the highest quality, among one and so many others.
func (s *search) bestOf(best level.Solution, others int, next func() level.Solution) level.Solution {
	if others == 0 {
		return best
	}
	highest := s.Quality(s.problem.Graph, best.Labels)
	for range others {
		other := next()
		if quality := s.Quality(s.problem.Graph, other.Labels); quality > highest+policy.RoundingNoise {
			best, highest = other, quality
		}
	}
	return best
}

// finisher makes the labels of a pass canonical, in place.
type finisher func(level.Solution) level.Solution

// Finish splits each community that is in pieces, and renumbers.
func (s *search) Finish(found level.Solution) level.Solution {
	if s.policy.Sequential {
		return s.renumber(found)
	}
	defer level.Timed(&s.phases.Finish)()
	team := s.work.TeamFor(s.problem.Graph)
	level.Pieces(team, &s.work.Scratch, s.problem.Graph, found.Labels, nil, found.Labels)
	found.Count, found.Singletons = level.Canonical(team, &s.work.Scratch, found.Labels)
	return found
}

func (s *search) renumber(found level.Solution) level.Solution {
	defer level.Timed(&s.phases.Finish)()
	team := s.work.TeamFor(s.problem.Graph)
	level.FirstMembers(team, &s.work.Scratch, found.Labels, found.Labels)
	found.Count, found.Singletons = level.Canonical(team, &s.work.Scratch, found.Labels)
	return found
}

// initialLabels returns Options.Initial as a labelling within the size limit, or nil.
func (s *search) initialLabels() []uint32 {
	given := s.options.Initial
	if given.Count() > len(given) {
		given = partition.FromLabels(given)
	}
	if given == nil || s.problem.MaxSize == 0 {
		return given
	}
	team, scratch := s.work.Team, &s.work.Scratch
	defer scratch.Release(scratch.Mark())
	c := level.Communities{Labels: arena.Take[uint32](&s.work.Memory, len(given)), Volumes: s.problem.TakeVolumes(scratch, len(given))}
	level.FirstMembers(team, scratch, given, c.Labels)
	c.SumVolumes(team, s.problem.Graph)
	team.Ranges(len(given), level.VertexGrain, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			if c.Members[c.Labels[v]] > s.problem.MaxSize {
				c.Labels[v] = uint32(v)
			}
		}
	})
	return c.Labels
}

// Workspace, Quality and Contract complete [evolve.Search].
func (s *search) Workspace() *level.Workspace { return s.work }

func (s *search) Quality(g *level.Graph, labels []uint32) float64 {
	return s.tallies.Quality(s.work, s.problem.Objective, g, labels)
}

func (s *search) Contract(g *level.Graph, clusters level.Clusters) *level.Graph {
	return contract.Graph(s.work, s.tallies, s.problem.Objective, g, clusters, arena.Take[level.Border](&s.work.Memory, g.Vertices()))
}
