package sched

import (
	"bytes"
	"context"
	"errors"
	"sync"
	"testing"
)

func faultyBody(_, task int) {
	if task == 5 {
		panic("a fault")
	}
}

func TestAPanicKeepsItsStackOutOfTheMessage(t *testing.T) {
	for _, workers := range []int{1, 4} {
		err := Run(t.Context(), workers, func(team *Team) error { team.Each(10, faultyBody); return nil })
		var failure *PanicError
		if !errors.As(err, &failure) || err.Error() != "worker failed: a fault" || !bytes.Contains(failure.Stack, []byte("faultyBody")) {
			t.Errorf("%d workers: got %v, with %+v", workers, err, failure)
		}
	}
}

func TestALoopInsideALoopOfTheSameTeamFails(t *testing.T) {
	err := Run(t.Context(), 4, func(team *Team) error {
		team.Each(10, func(_, _ int) { team.Each(10, func(_, _ int) {}) })
		return nil
	})
	if !errors.Is(err, errNestedLoop) {
		t.Errorf("got %v", err)
	}
}

func TestWorkersPollOnlyWhileAllTeamsFitTheCores(t *testing.T) {
	var alone, beside, after bool
	err := Run(t.Context(), 0, func(team *Team) error {
		alone = team.crew.spins()
		defer func() { after = team.crew.spins() }()
		return Run(t.Context(), 1, func(*Team) error { beside = team.crew.spins(); return nil })
	})
	if err != nil || !alone || beside || !after {
		t.Errorf("polls alone: %v, beside another team: %v, after it: %v; error %v", alone, beside, after, err)
	}
}

func TestATeamGoesOnAfterUntil(t *testing.T) {
	err := Run(t.Context(), 4, func(team *Team) error {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		if err := team.Until(ctx, func(team *Team) { team.Each(1e9, func(int, int) { cancel() }) }); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v, want a cancellation", err)
		}
		if sum := Sum(team, 100, 1, func(_, lo, _ int) int { return lo }); sum != 4950 {
			t.Errorf("the next loop gave %d", sum)
		}
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}

func TestALoopOfFewTasksUsesFewWorkers(t *testing.T) {
	err := Run(t.Context(), 128, func(team *Team) error {
		for tasks := 2; tasks <= 130; tasks += 16 {
			// Each task waits for all others, so each needs a worker to be woken, at any depth of the tree.
			var arrived sync.WaitGroup
			workers := min(tasks, 128)
			arrived.Add(workers)
			team.Ranges(workers, 1, func(worker, _, _ int) {
				if worker >= workers {
					t.Errorf("worker %d joined a loop of %d tasks", worker, workers)
				}
				arrived.Done()
				arrived.Wait()
			})
		}
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}

func TestOneWorkerFindsEveryLane(t *testing.T) {
	for _, lanes := range []int{1, 63, 64, 65, 130} {
		l := (&Team{workers: lanes}).newLoop(3*lanes, lanes, nil)
		first, seen := l.home(lanes/2), map[int]bool{}
		for task, found := l.claim(&first); found; task, found = l.claim(&first) {
			seen[task] = true
		}
		if len(seen) != 3*lanes || l.nextOpen(0) != -1 {
			t.Errorf("%d lanes: %d tasks, and lane %d is open", lanes, len(seen), l.nextOpen(0))
		}
	}
}
