// Package usage lets the harness see where the workers of a search spend their time, and how much work
// they do. The meter travels in a context, so that it is no part of the engine's API.
package usage

import (
	"context"
	"sync"
	"time"
)

// Phase is a kind of step of a search.
type Phase int

// The phases, which are those of the engine's results.
const (
	Prepare Phase = iota
	Move
	Refine
	Contract
	Descend
	Finish
)

func (p Phase) String() string {
	return [...]string{"prepare", "move", "refine", "contract", "descend", "finish"}[p]
}

// Counts is the time and the work of a phase. On n workers it lasts Serial + (Working+Waiting)/n.
type Counts struct {
	// Working and Waiting are summed over the workers, while a loop is shared among them. A worker
	// waits from the start of a loop until it joins, and from its last task until the loop ends.
	Working, Waiting time.Duration
	// Serial is the time outside such loops.
	Serial time.Duration
	// Visits and Arcs count what sweeps and contractions have read.
	Visits, Arcs, Moves int
}

// Add adds other counts.
func (c *Counts) Add(more Counts) {
	c.Working += more.Working
	c.Waiting += more.Waiting
	c.Serial += more.Serial
	c.Visits += more.Visits
	c.Arcs += more.Arcs
	c.Moves += more.Moves
}

// ByPhase is the counts of each phase.
type ByPhase [Finish + 1]Counts

// Meter sums the searches that run under a context. Read it once they have ended.
type Meter struct {
	Phases ByPhase
	mutex  sync.Mutex
}

type key struct{}

// With returns a context under which searches report to a meter.
func With(ctx context.Context, meter *Meter) context.Context {
	return context.WithValue(ctx, key{}, meter)
}

// Report adds a search to the meter of a context, if it has one.
func Report(ctx context.Context, phases *ByPhase) {
	meter, found := ctx.Value(key{}).(*Meter)
	if !found {
		return
	}
	meter.mutex.Lock()
	defer meter.mutex.Unlock()
	for phase, counts := range phases {
		meter.Phases[phase].Add(counts)
	}
}

// Loops is the running total of a team's shared loops. Only the goroutine that starts them may use it.
type Loops struct {
	Length  time.Duration // from their starts to their ends
	Working time.Duration // of all workers
}

// Watch starts to time a stretch of a team's work. Stopping adds it to some counts, and returns its length.
func (l *Loops) Watch(workers int, counts *Counts) (stop func() time.Duration) {
	start, before := time.Now(), *l
	return func() time.Duration {
		elapsed, shared, working := time.Since(start), l.Length-before.Length, l.Working-before.Working
		counts.Add(Counts{Working: working, Waiting: time.Duration(workers)*shared - working, Serial: elapsed - shared})
		return elapsed
	}
}
