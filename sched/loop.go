package sched

import (
	"sync/atomic"

	"golang.org/x/sys/cpu"
)

// loop is one parallel region. Its tasks lie in lanes. A worker claims them from
// its own lane and then from the others, so one that arrives late, or never,
// delays nobody.
type loop struct {
	team    *Team
	body    func(worker, task int)
	tasks   int64
	lanes   []lane
	failure atomic.Pointer[error]

	_       cpu.CacheLinePad
	settled atomic.Int64 // tasks run or, after a failure, skipped
}

// lane is the tasks from next up to end.
type lane struct {
	next atomic.Int64
	end  int64
	_    [112]byte // processors fetch cache lines in pairs
}

// Each calls body once for every task in [0, tasks) and returns when all have
// finished. Tasks are claimed in order. Two calls with the same worker number
// never overlap, so it can index private scratch.
func (t *Team) Each(tasks int, body func(worker, task int)) { t.run(tasks, 1, body) }

// spread is Each with a lane for every worker. From loop to loop a worker then
// meets the same part of an array, in its own cache and its own memory bank.
func (t *Team) spread(tasks int, body func(worker, task int)) { t.run(tasks, t.workers, body) }

func (t *Team) run(tasks, lanes int, body func(worker, task int)) {
	if t.meter != nil {
		var finish func()
		body, finish = t.meter.watch(t.workers, body)
		defer finish()
	}
	if t.workers == 1 || tasks <= 1 {
		for task := range tasks {
			t.Check()
			body(0, task)
		}
		return
	}

	l := &loop{team: t, body: body, tasks: int64(tasks), lanes: make([]lane, min(lanes, tasks))}
	for i := range l.lanes {
		l.lanes[i].next.Store(int64(i * tasks / len(l.lanes)))
		l.lanes[i].end = int64((i + 1) * tasks / len(l.lanes))
	}
	t.current.Store(l)
	t.announce()
	l.work(0)
	t.await(func() bool { return l.settled.Load() == l.tasks })
	l.body = nil // the team keeps l, but must not keep what the body refers to
	if failure := l.failure.Load(); failure != nil {
		panic(unwind{*failure})
	}
}

// Ranges covers [0, n) with ranges of grain items (the last may be shorter).
// Their bounds do not depend on the number of workers.
func (t *Team) Ranges(n, grain int, body func(worker, lo, hi int)) {
	t.spread(rangeCount(n, grain), func(worker, task int) {
		body(worker, task*grain, min(n, (task+1)*grain))
	})
}

func rangeCount(n, grain int) int { return (n + grain - 1) / grain }

// work runs tasks until none is left, and reports whether it settled the last.
func (l *loop) work(worker int) bool {
	var taken int64
	if err := l.drain(worker, &taken); err != nil {
		l.failure.CompareAndSwap(nil, &err)
		for i := range l.lanes {
			taken += max(0, l.lanes[i].end-l.lanes[i].next.Swap(l.tasks))
		}
	}
	return taken > 0 && l.settled.Add(taken) == l.tasks
}

func (l *loop) drain(worker int, taken *int64) (err error) {
	defer catch(&err)
	home := worker * len(l.lanes) / l.team.workers
	for i := 0; i < len(l.lanes) && l.settled.Load() < l.tasks; i++ {
		lane := &l.lanes[(home+i)%len(l.lanes)]
		for lane.next.Load() < lane.end {
			if task := lane.next.Add(1) - 1; task < lane.end {
				*taken++
				l.team.Check()
				l.body(worker, int(task))
			}
		}
	}
	return nil
}
