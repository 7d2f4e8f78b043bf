package sched

import (
	"sync/atomic"

	"golang.org/x/sys/cpu"
)

// loop is one parallel region. Workers claim tasks from a shared counter, so a
// worker that arrives late, or never, delays nobody.
type loop struct {
	body    func(worker, task int)
	tasks   int64
	failure atomic.Pointer[error]

	_       cpu.CacheLinePad
	claimed atomic.Int64
	_       cpu.CacheLinePad
	settled atomic.Int64 // tasks run or, after a failure, skipped
}

// Each calls body once for every task in [0, tasks) and returns when all have
// finished. Tasks are claimed in order. Two calls with the same worker number
// never overlap, so it can index private scratch.
func (t *Team) Each(tasks int, body func(worker, task int)) {
	if t.meter != nil {
		var finish func()
		body, finish = t.meter.watch(body)
		defer finish()
	}
	if t.workers == 1 || tasks <= 1 {
		for task := range tasks {
			t.Check()
			body(0, task)
		}
		return
	}

	l := &loop{body: body, tasks: int64(tasks)}
	t.current.Store(l)
	t.announce()
	l.work(t, 0)
	t.await(func() bool { return l.settled.Load() == l.tasks })
	l.body = nil // the team keeps l, but must not keep what the body refers to
	if failure := l.failure.Load(); failure != nil {
		panic(unwind{*failure})
	}
}

// Ranges covers [0, n) with ranges of grain items (the last may be shorter).
// Their bounds do not depend on the number of workers.
func (t *Team) Ranges(n, grain int, body func(worker, lo, hi int)) {
	t.Each(rangeCount(n, grain), func(worker, task int) {
		body(worker, task*grain, min(n, (task+1)*grain))
	})
}

func rangeCount(n, grain int) int { return (n + grain - 1) / grain }

// work runs tasks until none is left, and reports whether it settled the last.
func (l *loop) work(t *Team, worker int) bool {
	var taken int64
	if err := l.drain(t, worker, &taken); err != nil {
		l.failure.CompareAndSwap(nil, &err)
		taken += max(0, l.tasks-l.claimed.Swap(l.tasks))
	}
	return taken > 0 && l.settled.Add(taken) == l.tasks
}

func (l *loop) drain(t *Team, worker int, taken *int64) (err error) {
	defer catch(&err)
	for {
		task := l.claimed.Add(1) - 1
		if task >= l.tasks {
			return nil
		}
		*taken++
		t.Check()
		l.body(worker, int(task))
	}
}
