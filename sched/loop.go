package sched

import (
	"math/bits"
	"sync/atomic"
	"time"

	"golang.org/x/sys/cpu"
)

// loop is one parallel region. Its tasks lie in lanes. A worker claims them from
// its own lane and then from the next that has any, so one that arrives late, or
// never, delays nobody.
type loop struct {
	team    *Team
	body    func(worker, task int)
	tasks   int64
	workers int // the first so many take part
	lanes   []lane
	emptied []atomic.Uint64 // a bit for each lane, so that none is visited in vain
	failure atomic.Pointer[error]

	_       cpu.CacheLinePad
	settled atomic.Int64 // tasks run or, after a failure, skipped
	working atomic.Int64 // nanoseconds, of all workers
}

// lane is the tasks from first up to end.
type lane struct {
	claimed    atomic.Int64
	first, end int64
	_          [40]byte // one cache line; more would cost a large team a page fault for each loop
}

// Each calls body once for every task in [0, tasks) and returns when all have
// finished. Tasks are claimed in order. Two calls with the same worker number
// never overlap, so it can index private scratch.
func (t *Team) Each(tasks int, body func(worker, task int)) { t.run(tasks, 1, body) }

// spread is Each with a lane for every worker. From loop to loop a worker then
// meets the same part of an array, in its own cache and its own memory bank.
func (t *Team) spread(tasks int, body func(worker, task int)) { t.run(tasks, t.workers, body) }

// Ranges covers [0, n) with ranges of grain items (the last may be shorter).
// Their bounds do not depend on the number of workers.
func (t *Team) Ranges(n, grain int, body func(worker, lo, hi int)) {
	t.spread(rangeCount(n, grain), func(worker, task int) {
		body(worker, task*grain, min(n, (task+1)*grain))
	})
}

func rangeCount(n, grain int) int { return (n + grain - 1) / grain }

func (t *Team) run(tasks, lanes int, body func(worker, task int)) {
	if t.meter != nil {
		var finish func()
		body, finish = t.meter.watch(t.workers, body)
		defer finish()
	}
	switch {
	case t.model != nil && tasks > 0:
		t.newLoop(tasks, lanes, body).project()
	case tasks <= 1 || t.loops == nil:
		t.runAlone(tasks, body)
	case t.workers == 1: // a larger team would share this loop, so it does not count as serial
		start := time.Now()
		t.runAlone(tasks, body)
		elapsed := time.Since(start)
		t.loops.Length += elapsed
		t.loops.Working += elapsed
	default:
		l, start := t.newLoop(tasks, lanes, body), time.Now()
		t.crew.share(l)
		t.loops.Length += time.Since(start)
		t.loops.Working += time.Duration(l.working.Load())
		l.body = nil // the crew keeps l, but must not keep what the body refers to
		if failure := l.failure.Load(); failure != nil {
			panic(unwind{*failure})
		}
	}
}

func (t *Team) runAlone(tasks int, body func(worker, task int)) {
	for task := range tasks {
		t.Check()
		body(0, task)
	}
}

func (t *Team) newLoop(tasks, lanes int, body func(worker, task int)) *loop {
	lanes = min(lanes, tasks)
	l := &loop{
		team: t, body: body, tasks: int64(tasks), workers: min(t.workers, tasks),
		lanes: make([]lane, lanes), emptied: make([]atomic.Uint64, rangeCount(lanes, 64)),
	}
	for i := range l.lanes {
		l.lanes[i].first, l.lanes[i].end = int64(i*tasks/lanes), int64((i+1)*tasks/lanes)
	}
	return l
}

// home is the lane that a worker starts in.
func (l *loop) home(worker int) int { return worker % len(l.lanes) }

// claim takes a task from lane *at or, when that has none, moves on to one that has.
func (l *loop) claim(at *int) (task int, found bool) {
	for ; *at >= 0; *at = l.nextOpen(*at) {
		lane := &l.lanes[*at]
		if lane.first+lane.claimed.Load() >= lane.end {
			l.markEmptied(*at)
		} else if task := lane.first + lane.claimed.Add(1) - 1; task < lane.end {
			if task == lane.end-1 {
				l.markEmptied(*at)
			}
			return int(task), true
		}
	}
	return 0, false
}

func (l *loop) markEmptied(lane int) {
	if word, bit := &l.emptied[lane/64], uint64(1)<<(lane%64); word.Load()&bit == 0 {
		word.Or(bit)
	}
}

// nextOpen returns the first lane from the given one on, in a ring, that may have tasks, or -1.
func (l *loop) nextOpen(from int) int {
	wanted := ^uint64(0) << (from % 64)
	for i := range len(l.emptied) + 1 {
		word := (from/64 + i) % len(l.emptied)
		if open := wanted &^ l.emptied[word].Load(); open != 0 {
			if lane := 64*word + bits.TrailingZeros64(open); lane < len(l.lanes) {
				return lane
			}
		}
		wanted = ^uint64(0)
	}
	return -1
}

// work runs tasks until none is left, and reports whether it settled the last.
func (l *loop) work(worker int) bool {
	var taken int64
	start := time.Now()
	if err := l.drain(worker, &taken); err != nil {
		l.failure.CompareAndSwap(nil, &err)
		for i := range l.lanes {
			lane := &l.lanes[i]
			taken += max(0, lane.end-lane.first-lane.claimed.Swap(l.tasks))
		}
	}
	if taken == 0 {
		return false
	}
	l.working.Add(int64(time.Since(start)))
	return l.settled.Add(taken) == l.tasks
}

func (l *loop) drain(worker int, taken *int64) (err error) {
	defer catch(&err)
	at := l.home(worker)
	for task, found := l.claim(&at); found; task, found = l.claim(&at) {
		*taken++
		l.team.Check()
		l.body(worker, task)
	}
	return nil
}

// project runs the loop under the team's model, which says whose turn it is.
func (l *loop) project() {
	at := make([]int, l.workers)
	for worker := range at {
		at[worker] = l.home(worker)
	}
	l.team.model.Loop(l.team.workers, l.workers, func(worker int) bool {
		task, found := l.claim(&at[worker])
		if found {
			l.team.Check()
			l.body(worker, task)
		}
		return found
	})
}
