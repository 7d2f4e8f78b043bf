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

	workers, rounds := s.work.Team.Workers(), s.options.Rounds
	size, byWorker := s.policy.Population(workers, rounds == 0)
	population, breeders := evolve.New(s.problem, s.options.Seed, size, first, quality), make([]*search, workers)
	defer func() {
		s.release(breeders)
		best, _ := population.Best()
		err = cmp.Or(err, s.work.Team.Until(context.WithoutCancel(ctx), func(team *sched.Team) { keep(team, best) }))
	}()
	err = s.work.Team.Until(limited, func(team *sched.Team) {
		outer, inner, options := team.Solo(), team, s.options
		if byWorker {
			outer, inner, options.Schedule = team, team.Solo(), Chunks // on one worker, chunks are repeatable too
		}
		for round := 1; rounds == 0 || round <= rounds; round++ {
			population.Breed(outer, round, func(worker int) evolve.Search {
				if breeders[worker] == nil {
					breeders[worker] = newSearch(&level.Workspace{Team: inner}, s.problem, options, s.policy.Ablation)
				}
				return breeders[worker]
			})
			if _, quality := population.Best(); options.Progress != nil {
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

// release frees the breeders, and adds the mean of their times to the search's own.
func (s *search) release(breeders []*search) {
	breeders = slices.DeleteFunc(breeders, func(b *search) bool { return b == nil })
	for _, b := range breeders {
		share := time.Duration(len(breeders))
		s.phases.Move += b.phases.Move / share
		s.phases.Refine += b.phases.Refine / share
		s.phases.Contract += b.phases.Contract / share
		s.phases.Descend += b.phases.Descend / share
		s.phases.Finish += b.phases.Finish / share
		b.work.Free()
	}
}
