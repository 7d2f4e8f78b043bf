package sched

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
)

func TestDivideSharesOutAllWorkers(t *testing.T) {
	const workers = 7
	for tasks := 1; tasks <= 2*workers; tasks++ {
		var given, loops atomic.Int64
		busy := make([]atomic.Bool, min(tasks, workers))
		err := Run(t.Context(), workers, func(team *Team) error {
			team.Divide(tasks, func(team *Team, part, _ int) {
				if busy[part].Swap(true) {
					t.Errorf("%d tasks: two have part %d at once", tasks, part)
				}
				defer busy[part].Store(false)
				given.Add(int64(team.Workers()))
				team.Each(10, func(_, _ int) { loops.Add(1) })
			})
			return nil
		})
		if err != nil || given.Load() != int64(max(tasks, workers)) || loops.Load() != int64(10*tasks) {
			t.Errorf("%d tasks: %d workers, %d inner tasks, error %v", tasks, given.Load(), loops.Load(), err)
		}
	}
}

func TestDivideUnwindsFromAnInnerLoop(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	before := running.Load()
	err := Run(ctx, 6, func(team *Team) error {
		team.Divide(2, func(team *Team, _, _ int) {
			cancel()
			team.Each(10, func(_, _ int) {})
			t.Error("the task went on")
		})
		return nil
	})
	if !errors.Is(err, context.Canceled) || running.Load() != before {
		t.Errorf("got %v, and %d more workers than before", err, running.Load()-before)
	}
}
