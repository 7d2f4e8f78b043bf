package engine

import (
	"time"

	"github.com/plouvain/plouvain/engine/internal/contract"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/move"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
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

func newSearch(work *level.Workspace, problem *level.Problem, options Options) *search {
	s := &search{options: options, problem: problem, work: work, tallies: tally.NewPool(work.Team.Workers(), problem.Graph)}
	s.policy = policy.Policy{
		Sequential: options.Schedule == Sequential, Colour: options.Schedule == Colour,
		Fast: options.Effort == Fast, Best: options.Effort == Best,
		Threshold: options.Threshold, Graph: problem.Graph.Size(),
	}
	if options.Threshold > 0 && problem.Total > 0 {
		s.policy.Threshold *= problem.Total / problem.Ordinary // gains are counted against the ordinary weight
	}
	s.mover = move.New(work, s.tallies, s.policy)
	work.Reserve(problem.Graph)
	return s
}

// solve runs the method from initial, or takes the best of some runs from singletons.
func (s *search) solve(initial []uint32) level.Solution {
	best := s.solveOnce(initial)
	if initial != nil || s.problem.Total == 0 || s.policy.Starts() == 1 {
		return best
	}
	quality := s.Quality(s.problem.Graph, best.Labels)
	for range s.policy.Starts() - 1 {
		other := s.solveOnce(nil)
		if q := s.Quality(s.problem.Graph, other.Labels); q > quality+policy.RoundingNoise {
			best, quality = other, q
		}
	}
	return best
}

func (s *search) solveOnce(start []uint32) level.Solution {
	if s.options.Method == Leiden {
		return s.iterateLeiden(start)
	}
	return s.Finish(s.louvain(start))
}

// Finish splits each community that is in pieces, and renumbers, in place.
func (s *search) Finish(found level.Solution) level.Solution {
	start, g := time.Now(), s.problem.Graph
	team := s.work.TeamFor(g)
	if s.policy.Sequential {
		level.FirstMembers(team, &s.work.Scratch, found.Labels, found.Labels)
	} else {
		level.Pieces(team, &s.work.Scratch, g, found.Labels, nil, found.Labels)
	}
	found.Count = level.Canonical(team, &s.work.Scratch, found.Labels)
	s.phases.Finish += time.Since(start)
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
