package sched

import (
	"errors"
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sys/cpu"
)

const (
	// spinTime is how long an idle worker polls before it sleeps. Loops follow each
	// other within microseconds, and waking a thread takes tens of them.
	spinTime = 200 * time.Microsecond
	// fanOut is how many workers each one starts and wakes: 128 are four steps deep.
	fanOut = 4
)

var errNestedLoop = errors.New("a loop was started on a team inside one of its own; use Team.Solo")

// running counts the workers of all the teams of the process.
var running atomic.Int64

// crew is the goroutines of a team. They form a tree, with the caller of [Run] as worker
// 0 at its root. A worker that joins a loop first wakes those of its children that the
// loop has tasks for, so no lock is shared and the others sleep on.
type crew struct {
	cores   int64
	seats   *seats  // nil unless the workers are pinned
	sleeps  []sleep // by worker
	helpers errgroup.Group

	_       cpu.CacheLinePad
	current atomic.Pointer[loop]
	closed  atomic.Bool
	_       cpu.CacheLinePad
}

// sleep is where one worker waits.
type sleep struct {
	asleep atomic.Bool
	alarm  chan struct{} // holds one signal; a stale one only makes the worker look again
}

func startCrew(workers int, seats *seats) *crew {
	running.Add(int64(workers))
	c := &crew{cores: int64(runtime.GOMAXPROCS(0)), seats: seats, sleeps: make([]sleep, workers)}
	for worker := range c.sleeps {
		c.sleeps[worker].alarm = make(chan struct{}, 1)
	}
	c.startChildren(0)
	return c
}

func (c *crew) stop() {
	c.closed.Store(true)
	c.wakeChildren(0, len(c.sleeps))
	_ = c.helpers.Wait() // helpers report through their loop, never here
	running.Add(-int64(len(c.sleeps)))
}

// share returns when all of l's tasks have been run or skipped.
func (c *crew) share(l *loop) {
	if outer := c.current.Load(); outer != nil && outer.settled.Load() < outer.tasks {
		panic(errNestedLoop) // two callers would wait as worker 0, and one might never wake
	}
	c.current.Store(l)
	c.wakeChildren(0, l.workers)
	l.work(0)
	c.await(0, func() bool { return l.settled.Load() == l.tasks })
}

// serve joins each new loop until the crew stops.
func (c *crew) serve(worker int) {
	debug.SetPanicOnFault(true)
	c.startChildren(worker)
	defer c.wakeChildren(worker, len(c.sleeps))
	defer c.seats.sit(worker)()
	var last *loop
	for {
		c.await(worker, func() bool { return c.current.Load() != last || c.closed.Load() })
		if c.closed.Load() {
			return
		}
		last = c.current.Load()
		if worker < last.workers {
			c.wakeChildren(worker, last.workers)
			if last.work(worker) {
				c.wake(0)
			}
		}
	}
}

// children returns the range of a worker's children among the first workers.
func children(worker, workers int) (lo, hi int) {
	return worker*fanOut + 1, min((worker+1)*fanOut+1, workers)
}

func (c *crew) startChildren(worker int) {
	for child, end := children(worker, len(c.sleeps)); child < end; child++ {
		c.helpers.Go(func() error { c.serve(child); return nil })
	}
}

func (c *crew) wakeChildren(worker, workers int) {
	for child, end := children(worker, workers); child < end; child++ {
		c.wake(child)
	}
}

func (c *crew) wake(worker int) {
	if s := &c.sleeps[worker]; s.asleep.Load() {
		select {
		case s.alarm <- struct{}{}:
		default:
		}
	}
}

// spins reports whether idle workers poll. They do not while the workers of all teams
// outnumber the cores: polling would starve the busy ones.
func (c *crew) spins() bool { return running.Load() <= c.cores }

// await returns once ready does. Whoever makes it true must then wake the worker.
func (c *crew) await(worker int, ready func() bool) {
	if c.spins() {
		for start := time.Now(); time.Since(start) < spinTime; {
			if ready() {
				return
			}
		}
	}
	s := &c.sleeps[worker]
	s.asleep.Store(true)
	for !ready() {
		<-s.alarm
	}
	s.asleep.Store(false)
}
