// Package sched runs the parallel loops of every other package: ranges,
// shuffled chunks, scans and reductions.
//
// Work happens inside [Run]. A loop that is cancelled, or whose body panics,
// waits for its workers and then unwinds to Run, which returns the cause. So
// algorithms read as plain sequences of loops, and no statement ever sees the
// half-written output of the loop before it.
package sched

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/plouvain/plouvain/internal/manycore"
	"github.com/plouvain/plouvain/internal/usage"
)

// Team is a fixed set of workers. Only the goroutine that received it from
// [Run] may start loops on it; a loop body that needs loops uses [Team.Solo].
type Team struct {
	ctx     context.Context
	workers int
	meter   *Meter
	model   *manycore.Model // if not nil, the workers take turns on the caller's goroutine
	crew    *crew           // nil with a model, and in a solo team
	loops   *usage.Loops    // nil in a solo team
}

// PanicError is the error of a [Run] in which a worker panicked.
type PanicError struct {
	// Stack is the worker's stack at the panic, for a bug report. It is no part of the message.
	Stack []byte
	cause error
}

func (e *PanicError) Error() string { return "worker failed: " + e.cause.Error() }

// Unwrap returns the value of the panic, as an error.
func (e *PanicError) Unwrap() error { return e.cause }

// unwind is the panic value that carries a loop's failure to Run.
type unwind struct{ cause error }

// Workers returns requested if it is positive, and otherwise the number of
// cores this process may use, which honours CPU affinity and cgroup limits.
func Workers(requested int) int {
	if requested > 0 {
		return requested
	}
	return runtime.GOMAXPROCS(0)
}

// Run calls job with a team of Workers(workers) workers, the caller among them.
// It returns job's error, ctx's error if a loop was cancelled, or a
// [*PanicError]. No goroutine outlives it.
func Run(ctx context.Context, workers int, job func(*Team) error) (err error) {
	team := &Team{ctx: ctx, workers: Workers(workers), meter: meterOf(ctx), model: manycore.Of(ctx), loops: new(usage.Loops)}
	if team.model == nil {
		seats := takeSeats(ctx, team.workers)
		defer seats.giveBack()
		team.crew = startCrew(team.workers, seats)
		defer team.crew.stop()
		defer seats.sit(0)()
	}

	// A mapped file that shrinks under a reader must give an error, not a crash.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer catch(&err)
	team.Check()
	return job(team)
}

// Until calls job with the same workers under another context. Like
// [Run], it returns the cause if a loop fails; the team can then go on.
func (t *Team) Until(ctx context.Context, job func(*Team)) (err error) {
	defer catch(&err)
	job(&Team{ctx: ctx, workers: t.workers, meter: t.meter, model: t.model, crew: t.crew, loops: t.loops})
	return nil
}

// Workers returns the team's size. Loop bodies get a worker number below it.
func (t *Team) Workers() int { return t.workers }

// Loops returns the running total of the team's shared loops, for the harness. A solo team shares none.
func (t *Team) Loops() *usage.Loops {
	if t.loops == nil {
		return new(usage.Loops)
	}
	return t.loops
}

// Cores returns how many of the workers can run at the same time.
func (t *Team) Cores() int {
	if t.crew == nil {
		return t.workers
	}
	return min(t.workers, int(t.crew.cores))
}

// Wrote tells a projection of more cores that a loop body has written word atomically.
// In any other run it does nothing.
func (t *Team) Wrote(word *int64) {
	if t.model != nil {
		t.model.Wrote(word)
	}
}

// Touch has a task write a zero to each of some bytes, which lie on huge pages that are not yet in use.
// The system then clears those pages side by side, and no later loop has to wait for one.
func (t *Team) Touch(pages []*byte) {
	t.Ranges(len(pages), 1, func(_, i, _ int) {
		write := func() { *pages[i] = 0 }
		if t.model != nil {
			t.model.Fault(write)
		} else {
			write()
		}
	})
}

// Solo returns a one-worker team with the same cancellation, for work too small
// to share or for loops inside a loop body. Any goroutine may call it.
func (t *Team) Solo() *Team { return &Team{ctx: t.ctx, workers: 1} }

// Check unwinds to Run if the context is done. Loops check between tasks; long
// serial stretches and long tasks call it themselves, from any worker.
func (t *Team) Check() {
	if err := t.ctx.Err(); err != nil {
		panic(unwind{err})
	}
}

// catch, when deferred, turns a panic into an error.
func catch(err *error) {
	switch value := recover().(type) {
	case nil:
	case unwind:
		*err = value.cause
	case error:
		*err = &PanicError{debug.Stack(), value}
	default:
		*err = &PanicError{debug.Stack(), fmt.Errorf("%v", value)}
	}
}
