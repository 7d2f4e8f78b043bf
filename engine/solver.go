package engine

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/move"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/search"
	"github.com/plouvain/plouvain/internal/ablation"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/usage"
	"github.com/plouvain/plouvain/partition"
)

// solver is a search of a problem in this process.
type solver struct {
	search.Search
	kernels *search.Kernels
	problem *level.Problem
	options Options
	study   ablation.Choice
}

// newSolver starts no loop, so a worker may call it.
func newSolver(work *level.Workspace, problem *level.Problem, options Options, study ablation.Choice) *solver {
	request := policy.Request{
		Sequential: options.Schedule == Sequential, Fast: options.Effort == Fast, Best: options.Effort == Best, Leiden: options.Method == Leiden,
		Threshold: options.Threshold, HighResolution: problem.HighResolution, Graph: problem.Graph.Size(), Off: study.Off,
		Layered: problem.Prices != nil, Signed: problem.Graph.Scale.IsSigned(),
	}
	if options.Threshold > 0 && problem.Total > 0 {
		request.Threshold *= problem.Total / problem.Ordinary // gains are counted against the ordinary weight
	}
	order := move.Order{Sequential: request.Sequential, Colour: options.Schedule == Colour, Study: study.Order}
	s := &solver{
		Search:  search.Search{Effort: policy.NewEffort(request), Objective: problem.Objective, Work: work},
		kernels: search.NewKernels(work, problem.Objective, order), problem: problem, options: options, study: study,
	}
	if options.Progress != nil && options.Effort != Best {
		s.Report = func(level, sweep, vertices int) {
			options.Progress(Progress{Level: level, Sweep: sweep, Vertices: vertices})
		}
	}
	work.Reserve(problem.Graph)
	return s
}

// solve runs the method from initial or, if that is nil, from singletons. The labels lie in the
// workspace's memory, and the clusters of the levels in keep.
func (s *solver) solve(initial []uint32, keep *arena.Arena) level.Solution {
	whole := s.kernels.Level(s.problem.Graph)
	found := level.Solution{Labels: arena.Take[uint32](&s.Work.Memory, s.problem.Graph.Vertices())}
	if initial == nil {
		found.Levels = s.Louvain(whole, found.Labels, keep)
	} else {
		found.Levels = s.warmStart(whole, found.Labels, initial, keep)
	}
	if (s.options.Method == Leiden || s.options.Effort == Best) && s.problem.Total > 0 {
		stop := level.Timed(&found.Levels[0].Duration)
		s.iterate(whole, found.Labels)
		stop()
	}
	return s.Finish(found)
}

// Finish splits each community that is in pieces, and makes the labels canonical, in place. With
// negative weights splitting could lower the quality, so the pieces stay together.
func (s *solver) Finish(found level.Solution) level.Solution {
	defer s.Begin(usage.Finish)()
	team, scratch := s.Work.TeamFor(s.problem.Graph), &s.Work.Scratch
	if s.options.Schedule == Sequential || s.Effort.Signed {
		level.FirstMembers(team, scratch, found.Labels, found.Labels)
	} else {
		level.Pieces(team, scratch, s.problem.Graph, found.Labels, found.Labels)
	}
	found.Count, found.Singletons = level.Canonical(team, scratch, found.Labels)
	return found
}

// initialLabels returns Options.Initial as a labelling within the size limit, or nil.
func (s *solver) initialLabels() []uint32 {
	given := s.options.Initial
	if given.Count() > len(given) {
		given = partition.FromLabels(given)
	}
	if given == nil || s.problem.MaxSize == 0 {
		return given
	}
	team, scratch := s.Work.Team, &s.Work.Scratch
	defer scratch.Release(scratch.Mark())
	c := level.Communities{Labels: arena.Take[uint32](&s.Work.Memory, len(given)), Volumes: s.problem.TakeVolumes(scratch, len(given))}
	level.FirstMembers(team, scratch, given, c.Labels)
	c.SumVolumes(team, s.problem.Graph)
	level.EachVertex(team, len(given), func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			if c.Members[c.Labels[v]] > s.problem.MaxSize {
				c.Labels[v] = uint32(v)
			}
		}
	})
	return c.Labels
}

// Workspace, Quality and Contract complete [evolve.Search].
func (s *solver) Workspace() *level.Workspace { return s.Work }

func (s *solver) Quality(g *level.Graph, labels []uint32) float64 {
	return s.problem.Quality(s.Work.Terms(s.problem.Objective, g, labels))
}

func (s *solver) Contract(g *level.Graph, clusters level.Clusters) *level.Graph {
	return s.kernels.Contract(g, clusters).Coarse
}
