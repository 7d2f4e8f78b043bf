package sched

import (
	"context"
	"sync"
	"time"
)

// Meter records the work and span of parallel loops, from which the time on
// more cores can be projected. Loops of a [Team.Solo] team are serial work and
// are not recorded.
//
// Deprecated: Work and span ignore what cores cost each other. To project a search to more cores, set Project in
// an experiments.Plan, as plouvain bench --project does.
type Meter struct {
	mutex sync.Mutex
	loops []LoopCost
}

// LoopCost is the measured cost of one parallel loop.
//
// Deprecated: Only a [Meter] gives it. Set Project in an experiments.Plan instead.
type LoopCost struct {
	Work time.Duration // all tasks together
	Span time.Duration // the longest task
}

type meterKey struct{}

// WithMeter returns a context under which every [Run] reports to meter.
//
// Deprecated: Set Project in an experiments.Plan instead of using a [Meter].
func WithMeter(ctx context.Context, meter *Meter) context.Context {
	return context.WithValue(ctx, meterKey{}, meter)
}

func meterOf(ctx context.Context) *Meter {
	meter, _ := ctx.Value(meterKey{}).(*Meter)
	return meter
}

// Loops returns the cost of every loop finished so far.
func (m *Meter) Loops() []LoopCost {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return m.loops[:len(m.loops):len(m.loops)]
}

// stopwatch times one worker's tasks in a loop. Each counts from the end of the
// one before: claiming a task is part of the loop, and so is reading the clock.
type stopwatch struct {
	LoopCost
	last time.Time
}

// watch returns body with stopwatches, and a function that records the loop.
func (m *Meter) watch(workers int, body func(worker, task int)) (timed func(worker, task int), finish func()) {
	watches := make([]stopwatch, workers)
	timed = func(worker, task int) {
		w := &watches[worker]
		if w.last.IsZero() {
			w.last = time.Now()
		}
		body(worker, task)
		now := time.Now()
		elapsed := now.Sub(w.last)
		w.Work, w.Span, w.last = w.Work+elapsed, max(w.Span, elapsed), now
	}
	return timed, func() {
		var cost LoopCost
		for _, w := range watches {
			cost.Work, cost.Span = cost.Work+w.Work, max(cost.Span, w.Span)
		}
		m.mutex.Lock()
		defer m.mutex.Unlock()
		m.loops = append(m.loops, cost)
	}
}
