// Package manycore projects how long a job would take with a core for each of its
// workers, on a machine that has fewer.
//
// Under [Project] a team of P workers has one goroutine. Each worker has a virtual
// clock: the one whose clock is earliest claims the next task, which runs with that
// worker's number and is timed. So the tables, chunks and batches are those of P
// workers. A loop lasts until its last worker ends, or as long as the writes to its
// busiest cache line take, plus a barrier. All else is serial.
//
// The model has no limit on memory bandwidth, no remote memory, and no cost for reading
// what another core wrote. Its workers share one core's caches.
package manycore

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	// barrierAt64 is the assumed cost of starting and ending a loop on 64 cores.
	barrierAt64 = 5 * time.Microsecond
	// LineTransfer is the assumed cost of an atomic write to a cache line that other
	// cores write too. Such writes happen one at a time.
	LineTransfer = 50 * time.Nanosecond
	// PageClearing is the assumed cost of the first touch of a huge page. On a virtual machine
	// the real cost is up to 30 times that, by what the host happens to have ready.
	PageClearing = 100 * time.Microsecond
)

// Barrier is what a loop costs a team beyond its tasks. It grows as the depth of a tree
// of the workers.
func Barrier(workers int) time.Duration {
	return time.Duration(float64(barrierAt64) * math.Log2(float64(workers)) / 6)
}

// Model records the loops of one job.
type Model struct {
	inLoop   sync.Mutex // a loop inside a task is part of that task
	clock    clock
	lines    lineCounts
	worker   int // whose task is running
	loops    []Loop
	lastLoop time.Duration // when it ran, by the serial clock
}

type modelKey struct{}

// Project runs job under a context in which teams are modelled.
func Project(ctx context.Context, job func(context.Context) error) (Projection, error) {
	runtime.LockOSThread() // the clock follows one thread
	defer runtime.UnlockOSThread()
	m := &Model{clock: newClock(), lines: newLineCounts()}
	defer m.clock.thread.close()
	m.clock.setBack(0)
	err := job(context.WithValue(ctx, modelKey{}, m))
	return Projection{Serial: m.clock.now(), Loops: m.loops}, err
}

// Of returns the model that ctx runs under, or nil.
func Of(ctx context.Context) *Model {
	m, _ := ctx.Value(modelKey{}).(*Model)
	return m
}

// Loop runs a loop of a team, of which the first workers take part. step runs the
// given worker's next task, or reports that the loop has none left.
func (m *Model) Loop(team, workers int, step func(worker int) bool) {
	if !m.inLoop.TryLock() {
		for step(0) {
		}
		return
	}
	m.record(team, workers, func(clock time.Duration) (end, work time.Duration, found bool) {
		start := m.clock.now()
		found = step(m.worker)
		work = m.clock.now() - start
		return clock + work, work, found
	})
}

// Pipeline is Loop for the stages of package pipeline. A worker waits for the take before
// its own to end, and likewise for the commit.
func (m *Model) Pipeline(workers int, take func(worker int) bool, work func(worker int), commit func(worker int) error) (err error) {
	if !m.inLoop.TryLock() {
		for err == nil && take(0) {
			work(0)
			err = commit(0)
		}
		return err
	}
	var taken, committed time.Duration
	m.record(workers, workers, func(clock time.Duration) (time.Duration, time.Duration, bool) {
		start := m.clock.now()
		if err != nil || !take(m.worker) {
			return 0, 0, false
		}
		afterTake := m.clock.now()
		work(m.worker)
		afterWork := m.clock.now()
		err = commit(m.worker)
		end := m.clock.now()
		taken = max(clock, taken) + afterTake - start
		committed = max(taken+afterWork-afterTake, committed) + end - afterWork
		return committed, end - start, true
	})
	return err
}

// record enters a loop, keeps its time off the serial clock, and unlocks inLoop. task runs
// a task of m.worker, whose clock it is given, and returns when the task ends by that clock.
func (m *Model) record(team, workers int, task func(clock time.Duration) (end, work time.Duration, found bool)) {
	defer m.inLoop.Unlock()
	start := m.clock.now()
	m.clock.inTask = true
	defer func() { m.clock.setBack(start); m.clock.inTask = false }()
	m.lines.reset()
	loop, clocks := Loop{Site: callSite(), Workers: workers, Before: start - m.lastLoop}, make([]time.Duration, workers)
	for {
		m.worker = slices.Index(clocks, slices.Min(clocks))
		end, work, found := task(clocks[m.worker])
		if !found {
			break
		}
		clocks[m.worker] = end
		loop.Tasks, loop.Work, loop.Span = loop.Tasks+1, loop.Work+work, max(loop.Span, work)
	}
	loop.Writes, loop.BusiestLine = m.lines.totals()
	loop.Length = slices.Max(clocks)
	if workers > 1 {
		loop.Length = max(loop.Length, time.Duration(loop.BusiestLine)*LineTransfer) + Barrier(team)
	}
	m.loops, m.lastLoop = append(m.loops, loop), start
}

// Wrote notes an atomic write by the running task.
func (m *Model) Wrote(word *int64) {
	if full := m.lines.note(word, m.worker); full {
		start := m.clock.now()
		m.lines.count()
		m.clock.setBack(start)
	}
}

// Fault runs the first touch of a huge page, and counts it as [PageClearing].
func (m *Model) Fault(touch func()) {
	start := m.clock.now()
	touch()
	m.clock.setBack(start + PageClearing)
}

// callSite names the nearest two callers outside the scheduler.
func callSite() string {
	var counters [12]uintptr
	frames := runtime.CallersFrames(counters[:runtime.Callers(3, counters[:])])
	var names []string
	for more := true; more && len(names) < 2; {
		var frame runtime.Frame
		frame, more = frames.Next()
		name := frame.Function[strings.LastIndexByte(frame.Function, '/')+1:]
		if !strings.HasPrefix(name, "sched.") && !strings.HasPrefix(name, "manycore.") && !strings.HasPrefix(name, "pipeline.") {
			names = append(names, fmt.Sprintf("%s:%d", name, frame.Line))
		}
	}
	return strings.Join(names, " < ")
}
