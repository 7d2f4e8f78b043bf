package engine

// The best effort: a population of Leiden partitions. In a round each member
// breeds one child, which takes its place if it is better and is not a copy of
// another member. A child depends only on the seed, the round and the population
// before it, so workers may breed them in any order.

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

const (
	defaultTimeLimit = 10 * time.Second
	// roundBudget is the cost that the graphs of one round add up to: a small graph
	// has many members, and a large one few, so that it still sees many rounds.
	roundBudget  = 1 << 22
	leastMembers = 2
	mostMembers  = 16
	// patience is the number of rounds without a better child after which a member
	// other than the best makes way for a fresh one.
	patience = 40
)

type member struct {
	solution
	quality float64
	stale   int // rounds since it was born
}

type evolution struct {
	leader   *search
	breeders []*search // by worker
	alone    bool      // each child is bred by one worker, not by the team
	members  []member
	children []member
	best     member
}

// evolve passes each new best solution to keep.
func (s *search) evolve(ctx context.Context, initial []uint32, keep func(solution)) error {
	limited, cancel := s.limitTime(ctx)
	defer cancel()
	s.Method = Leiden
	e := evolution{leader: s, best: s.assess(s.iterate(initial))}
	keep(e.best.solution)
	if s.problem.total == 0 {
		return nil
	}

	defer func() {
		e.replace() // an interrupted round may have finished some children
		e.release()
		keep(e.best.solution)
	}()
	err := sched.Run(limited, s.team.Workers(), func(team *sched.Team) error {
		e.found(team)
		for round := 1; s.Rounds == 0 || round <= s.Rounds; round++ {
			e.breed(team, round)
			e.replace()
			if s.Progress != nil {
				s.Progress(Progress{Round: round, Quality: e.best.quality})
			}
		}
		return nil
	})
	if errors.Is(err, context.DeadlineExceeded) {
		return ctx.Err() // nil when only the time limit has passed
	}
	return err
}

func (s *search) limitTime(ctx context.Context) (context.Context, context.CancelFunc) {
	switch {
	case s.TimeLimit > 0:
		return context.WithTimeout(ctx, s.TimeLimit)
	case s.Rounds > 0:
		return context.WithCancel(ctx)
	default:
		return context.WithTimeout(ctx, defaultTimeLimit)
	}
}

func (s *search) assess(found solution) member {
	return member{solution: found, quality: s.quality(s.problem.graph, found.communities)}
}

// found sizes the population. Only its first member exists yet.
func (e *evolution) found(team *sched.Team) {
	size := roundBudget / e.leader.problem.graph.cost()
	e.alone = size >= leastMembers
	size = min(max(size, leastMembers), mostMembers)
	if e.alone && e.leader.Rounds == 0 { // bound by the clock, so free to fill the machine
		size = (size + team.Workers() - 1) / team.Workers() * team.Workers()
	}
	e.members, e.children = make([]member, size), make([]member, size)
	e.members[0] = e.best
	e.breeders = make([]*search, team.Workers())
}

func (e *evolution) breed(team *sched.Team, round int) {
	outer := team
	if !e.alone {
		outer = team.Solo()
	}
	outer.Each(len(e.members), func(worker, slot int) {
		s := e.breeder(team, worker)
		s.seeds = random.New(random.Derive(random.Derive(s.Seed, uint64(round)), uint64(slot)))
		e.children[slot] = s.assess(s.child(e.members, slot))
	})
}

func (e *evolution) breeder(team *sched.Team, worker int) *search {
	if e.breeders[worker] == nil {
		s := &search{Options: e.leader.Options}
		e.breeders[worker] = s
		if e.alone {
			team, s.Schedule = team.Solo(), Chunks // on one worker, chunks are repeatable too
		}
		s.prepare(team, e.leader.problem)
	}
	return e.breeders[worker]
}

func (e *evolution) replace() {
	for slot, child := range e.children {
		if child.communities == nil {
			continue
		}
		parent := &e.members[slot]
		isCopy := slices.ContainsFunc(e.members, func(m member) bool {
			return m.communities != nil && math.Abs(m.quality-child.quality) <= roundingNoise
		})
		switch {
		case parent.communities == nil, child.quality > parent.quality && !isCopy:
			*parent = child
		case parent.stale >= patience && parent.quality < e.best.quality:
			*parent = member{}
		default:
			parent.stale++
		}
		if child.quality > e.best.quality+roundingNoise {
			e.best = child
		}
	}
	clear(e.children)
}

// release frees the breeders, and adds the mean of their times to the leader's.
func (e *evolution) release() {
	breeders := slices.DeleteFunc(e.breeders, func(s *search) bool { return s == nil })
	for _, s := range breeders {
		total, share := &e.leader.phases, time.Duration(len(breeders))
		total.Move += s.phases.Move / share
		total.Refine += s.phases.Refine / share
		total.Contract += s.phases.Contract / share
		total.Descend += s.phases.Descend / share
		total.Finish += s.phases.Finish / share
		s.free()
	}
}
