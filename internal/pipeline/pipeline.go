// Package pipeline works on the pieces of a stream in parallel, and keeps their order.
package pipeline

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/manycore"
	"github.com/plouvain/plouvain/sched"
)

// Stages are the three things that a worker does with a piece. It holds one piece at a
// time, so its number can index the piece's memory. A fault in Take or Work is kept there
// for Commit to return: the first in the stream is then the one reported.
type Stages struct {
	// Take gets the next piece, one worker at a time. After it returns false it is not called again.
	Take func(worker int) bool
	// Work runs beside other workers.
	Work func(worker int)
	// Commit runs one at a time, in the order of the pieces. An error ends the stream.
	Commit func(worker int) error
}

// Run puts every piece through the stages. ctx must be the team's, or derived from it.
func Run(ctx context.Context, team *sched.Team, stages Stages) error {
	if model := manycore.Of(ctx); model != nil {
		take := func(worker int) bool { team.Check(); return stages.Take(worker) }
		return model.Pipeline(team.Workers(), take, stages.Work, stages.Commit)
	}
	s := &stream{Stages: stages, last: make(chan struct{})}
	close(s.last)
	team.Each(team.Workers(), func(worker, _ int) {
		for s.next(worker) {
			team.Check()
		}
	})
	return s.err
}

// stream chains the pieces: each closes a channel for the one after it.
type stream struct {
	Stages
	taking  sync.Mutex
	drained bool
	last    chan struct{} // of the piece taken last

	failed atomic.Bool // by an error or a panic
	err    error
}

// next does one piece, and reports whether there may be more.
func (s *stream) next(worker int) (more bool) {
	before, done := s.take(worker)
	if done == nil {
		return false
	}
	defer close(done)
	defer func() {
		if !more {
			s.failed.Store(true)
		}
	}()
	s.Work(worker)
	if <-before; s.failed.Load() {
		return false
	}
	s.err = s.Commit(worker)
	return s.err == nil
}

func (s *stream) take(worker int) (before, done chan struct{}) {
	s.taking.Lock()
	defer s.taking.Unlock()
	if s.drained || s.failed.Load() {
		return nil, nil
	}
	s.drained = true // and stays so if Take panics
	if s.drained = !s.Take(worker); s.drained {
		return nil, nil
	}
	before, s.last = s.last, make(chan struct{})
	return before, s.last
}
