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
	"github.com/plouvain/plouvain/sched"
)

// evolve passes the first solution to keep, and at the end the best.
func (s *search) evolve(ctx context.Context, initial []uint32, keep func(*sched.Team, level.Solution)) (err error) {
	limited, cancel := s.limitTime(ctx)
	defer cancel()
	first := s.iterateLeiden(initial)
	quality := s.Quality(s.problem.Graph, first.Labels)
	keep(s.work.Team, first)
	if s.problem.Total == 0 {
		return nil
	}

	rounds, options, breeders := s.options.Rounds, s.options, make([]*search, s.work.Team.Workers())
	defer free(breeders)
	if rounds == 0 {
		options.Schedule = Chunks // no run that the clock ends repeats anyway
	}
	searchOf := func(number int) evolve.Search {
		if breeders[number] == nil {
			breeders[number] = newSearch(&level.Workspace{Team: s.work.Team}, s.problem, options, s.policy.Ablation)
		}
		return breeders[number]
	}
	population := evolve.New(evolve.Config{Problem: s.problem, Seed: options.Seed, ByClock: rounds == 0, SearchOf: searchOf}, first, quality)
	defer func() {
		err = cmp.Or(err, s.work.Team.Until(context.WithoutCancel(ctx), func(team *sched.Team) {
			best, _ := population.Best(team)
			s.addTimes(breeders)
			keep(team, best)
		}))
	}()
	err = s.work.Team.Until(limited, func(team *sched.Team) {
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

func (s *search) limitTime(ctx context.Context) (context.Context, context.CancelFunc) {
	switch {
	case s.options.TimeLimit > 0:
		return context.WithTimeout(ctx, s.options.TimeLimit)
	case s.options.Rounds > 0:
		return context.WithCancel(ctx)
	default:
		return context.WithTimeout(ctx, policy.TimeLimit)
	}
}

func free(breeders []*search) {
	for _, b := range breeders {
		if b != nil {
			b.work.Free()
		}
	}
}

// addTimes adds the mean of the breeders' times to the search's own.
func (s *search) addTimes(breeders []*search) {
	breeders = slices.DeleteFunc(slices.Clone(breeders), func(b *search) bool { return b == nil })
	for _, b := range breeders {
		share := time.Duration(len(breeders))
		s.phases.Move += b.phases.Move / share
		s.phases.Refine += b.phases.Refine / share
		s.phases.Contract += b.phases.Contract / share
		s.phases.Descend += b.phases.Descend / share
		s.phases.Finish += b.phases.Finish / share
	}
}

// Anneal returns a mutant of a labelling.
func (s *search) Anneal(g *level.Graph, start []uint32) []uint32 {
	defer level.Timed(&s.phases.Move)()
	labels := slices.Clone(start)
	s.mover.Anneal(g, s.problem.Objective, labels)
	return labels
}
