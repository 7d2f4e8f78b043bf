package engine

// The driver of the best effort: the time limit, the rounds, and a search for each worker.

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/plouvain/plouvain/engine/internal/evolve"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/search"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/usage"
	"github.com/plouvain/plouvain/sched"
)

// evolve passes the first solution to keep, and at the end the best.
func (s *solver) evolve(ctx context.Context, initial []uint32, keep func(*sched.Team, level.Solution)) (err error) {
	limited, cancel := s.limitTime(ctx)
	defer cancel()
	first := s.solve(initial, onHeap())
	first.Labels = slices.Clone(first.Labels)
	quality := s.Quality(s.problem.Graph, first.Labels)
	keep(s.Work.Team, first)
	if s.problem.Total == 0 {
		return nil
	}
	if s.options.Progress != nil {
		s.options.Progress(Progress{Quality: s.problem.Score(quality)})
	}

	rounds, options, breeders := s.options.Rounds, s.options, make([]*solver, s.Work.Team.Workers())
	defer free(breeders)
	if rounds == 0 {
		options.Schedule = Chunks // no run that the clock ends repeats anyway
	}
	searchOf := func(number int) evolve.Search {
		if breeders[number] == nil {
			breeders[number] = newSolver(&level.Workspace{Team: s.Work.Team}, s.problem, options, s.study)
		}
		return breeders[number]
	}
	population := evolve.New(evolve.Config{Problem: s.problem, Seed: options.Seed, ByClock: rounds == 0, SearchOf: searchOf}, first, quality)
	defer func() {
		err = cmp.Or(err, s.Work.Team.Until(context.WithoutCancel(ctx), func(team *sched.Team) {
			best, _ := population.Best(team)
			s.addTimes(breeders)
			keep(team, best)
		}))
	}()
	defer s.Work.Team.Loops().Watch(s.Work.Team.Workers(), &s.Usage[usage.Move])() // the searches overlap, so no phase has its own time
	err = s.Work.Team.Until(limited, func(team *sched.Team) {
		for round := 1; rounds == 0 || round <= rounds; round++ {
			population.Evolve(team, round)
			if _, quality := population.Best(team); options.Progress != nil {
				options.Progress(Progress{Round: round, Quality: s.problem.Score(quality)})
			}
		}
	})
	if errors.Is(err, context.DeadlineExceeded) {
		return ctx.Err() // nil when only the time limit has passed
	}
	return err
}

func (s *solver) limitTime(ctx context.Context) (context.Context, context.CancelFunc) {
	switch {
	case s.options.TimeLimit > 0:
		return context.WithTimeout(ctx, s.options.TimeLimit)
	case s.options.Rounds > 0:
		return context.WithCancel(ctx)
	default:
		return context.WithTimeout(ctx, policy.TimeLimit)
	}
}

func free(breeders []*solver) {
	for _, b := range breeders {
		if b != nil {
			b.Work.Free()
		}
	}
}

// addTimes adds the mean of the breeders' times, and all their work, to the search's own.
func (s *solver) addTimes(breeders []*solver) {
	breeders = slices.DeleteFunc(slices.Clone(breeders), func(b *solver) bool { return b == nil })
	for _, b := range breeders {
		share := time.Duration(len(breeders))
		s.Times.Move += b.Times.Move / share
		s.Times.Refine += b.Times.Refine / share
		s.Times.Contract += b.Times.Contract / share
		s.Times.Descend += b.Times.Descend / share
		s.Times.Finish += b.Times.Finish / share
		for phase, counts := range b.Usage {
			s.Usage[phase].Add(usage.Counts{Visits: counts.Visits, Arcs: counts.Arcs, Moves: counts.Moves})
		}
	}
}

// onHeap returns an arena whose arrays are left to the garbage collector, as a population makes any number of cycles.
func onHeap() *arena.Arena {
	memory := new(arena.Arena)
	memory.KeepOnHeap()
	return memory
}

// Leiden makes one cycle on a level from start, or from singletons if that is nil.
func (s *solver) Leiden(g *level.Graph, start []uint32) level.Solution {
	labels, pass := arena.Make[uint32](g.Vertices()), search.Pass{Factor: 1, Refine: true, Keep: onHeap()}
	if start != nil {
		level.Copy(s.Work.Team, labels, start)
		pass.Start = search.Given
	}
	return level.Solution{Labels: labels, Levels: s.Cycle(s.kernels.Level(g), labels, pass).Levels}
}

// Anneal returns a mutant of a labelling.
func (s *solver) Anneal(g *level.Graph, start []uint32) []uint32 {
	defer s.Begin(usage.Move)()
	labels := slices.Clone(start)
	s.kernels.Mover.Anneal(g, labels)
	return labels
}
