package cocluster

// The search is a series of rounds, each of a few independent descents. Those
// of the first round start from fine grids. Later ones start from the best
// model so far with some of its clusters cut in two, which the merges and moves
// that follow may put together in a better way.

import (
	"cmp"
	"context"
	"sync"

	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

// descentsPerRound is fixed, so that the result does not depend on the workers.
const descentsPerRound = 4

// defaultRounds spends about the same work on all graphs of middling size. Large
// ones still get a second round, the first that can add clusters; small ones
// gain nothing from more than the most.
func (p *problem) defaultRounds() int {
	const arcsTimesRounds, least, most = 1 << 20, 2, 16
	return min(max(least, arcsTimesRounds/p.distinctArcs()), most)
}

// search is the state that outlives a round.
type search struct {
	*problem
	Options
	finished int      // rounds
	best     snapshot // of the finished rounds

	mutex   sync.Mutex
	interim snapshot // the best of everything seen; the answer if the search is cut short
}

func newSearch(p *problem, options Options) *search {
	options.Rounds = cmp.Or(options.Rounds, p.defaultRounds())
	null := p.null()
	return &search{problem: p, Options: options, best: null, interim: null}
}

// run searches until its rounds are done or ctx is.
func (s *search) run(ctx context.Context) error {
	for ; s.finished < s.Rounds; s.finished++ {
		s.report()
		found, err := s.round(ctx)
		if err != nil {
			s.best = s.interim
			return err
		}
		for _, model := range found {
			if model.cost < s.best.cost-s.tolerance {
				s.best = model
			}
		}
	}
	return nil
}

// round runs descents side by side, and shares any further workers among them.
func (s *search) round(ctx context.Context) (found [descentsPerRound]snapshot, err error) {
	var failures [descentsPerRound]error
	workers := sched.Workers(s.Threads)
	lanes := min(workers, descentsPerRound)
	err = sched.Run(ctx, lanes, func(outer *sched.Team) error {
		outer.Each(descentsPerRound, func(lane, i int) {
			failures[i] = sched.Run(ctx, (workers+lane)/lanes, func(team *sched.Team) (err error) {
				seed := random.Derive(s.Seed, uint64(s.finished*descentsPerRound+i))
				d := descent{newGrid(team, s.problem, seed), s.offer}
				if s.finished == 0 {
					found[i], err = d.fromScratch(ctx, i)
				} else {
					found[i] = d.fromNeighbour(s.best, i)
				}
				return err
			})
		})
		return cmp.Or(failures[:]...)
	})
	return found, err
}

// offer keeps the grid if it is the best seen. Any descent may call it.
func (s *search) offer(g *grid) {
	cost := g.cost()
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if cost < s.interim.cost-s.tolerance {
		s.interim = g.snapshot()
		s.report()
	}
}

func (s *search) report() {
	if s.Progress != nil {
		s.Progress(s.finished+1, s.Rounds, s.interim.cost)
	}
}
