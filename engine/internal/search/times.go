package search

import (
	"time"

	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/usage"
)

// Times divides the time of a search.
type Times struct{ Prepare, Move, Refine, Contract, Descend, Finish time.Duration }

func (t *Times) of(phase usage.Phase) *time.Duration {
	return [...]*time.Duration{&t.Prepare, &t.Move, &t.Refine, &t.Contract, &t.Descend, &t.Finish}[phase]
}

// Begin starts a phase, which lasts until its result is called. That returns how long it was.
func (s *Search) Begin(phase usage.Phase) (end func() time.Duration) {
	s.phase = phase
	stop := s.Work.Team.Loops().Watch(s.Work.Team.Workers(), &s.Usage[phase])
	return func() time.Duration {
		elapsed := stop()
		*s.Times.of(phase) += elapsed
		return elapsed
	}
}

// counted adds some work to the phase in hand.
func (s *Search) counted(done policy.Effect) policy.Effect {
	s.Usage[s.phase].Add(usage.Counts{Visits: done.Visits, Arcs: done.Work - done.Visits, Moves: done.Moves})
	return done
}
