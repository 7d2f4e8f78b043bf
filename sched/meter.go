package sched

import (
	"context"
	"sync"
	"time"
)

// Meter records the work and span of parallel loops, from which the time on
// more cores can be projected. Loops of a [Team.Solo] team are serial work and
// are not recorded.
type Meter struct {
	mutex sync.Mutex
	loops []LoopCost
}

// LoopCost is the measured cost of one parallel loop.
type LoopCost struct {
	Work time.Duration // all tasks together
	Span time.Duration // the longest task
}

type meterKey struct{}

// WithMeter returns a context under which every [Run] reports to meter.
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

// watch returns body with a stopwatch, and a function that records the loop.
func (m *Meter) watch(body func(worker, task int)) (timed func(worker, task int), finish func()) {
	var cost LoopCost
	timed = func(worker, task int) {
		start := time.Now()
		body(worker, task)
		elapsed := time.Since(start)
		m.mutex.Lock()
		defer m.mutex.Unlock()
		cost.Work += elapsed
		cost.Span = max(cost.Span, elapsed)
	}
	return timed, func() {
		m.mutex.Lock()
		defer m.mutex.Unlock()
		m.loops = append(m.loops, cost)
	}
}
