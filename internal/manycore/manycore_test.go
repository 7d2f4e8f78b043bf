package manycore_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/internal/manycore"
	"github.com/plouvain/plouvain/sched"
)

func project(t *testing.T, workers int, job func(context.Context, *sched.Team)) manycore.Projection {
	t.Helper()
	p, err := manycore.Project(t.Context(), func(ctx context.Context) error {
		return sched.Run(ctx, workers, func(team *sched.Team) error { job(ctx, team); return nil })
	})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestEachWorkerStartsInItsOwnLane(t *testing.T) {
	const workers, tasks = 128, 1280
	var order, byWorker []int // plain appends: there is one goroutine
	p := project(t, workers, func(_ context.Context, team *sched.Team) {
		if team.Cores() != workers {
			t.Errorf("%d cores", team.Cores())
		}
		team.Ranges(tasks, 1, func(worker, task, _ int) { order, byWorker = append(order, task), append(byWorker, worker) })
	})
	for worker := range workers {
		if first := slices.Index(byWorker, worker); first >= 0 && order[first] != worker*tasks/workers {
			t.Errorf("worker %d began with task %d", worker, order[first])
		}
	}
	if slices.Sort(order); len(slices.Compact(order)) != tasks || len(byWorker) != tasks {
		t.Errorf("%d tasks ran", len(byWorker))
	}
	loop := p.Loops[0]
	if busy := loop.Length - manycore.Barrier(workers); busy < max(loop.Span, loop.Work/workers) || busy > loop.Work/workers+loop.Span {
		t.Errorf("%+v is outside the bounds of list scheduling", loop)
	}
	if !strings.Contains(p.String(), "TestEachWorkerStartsInItsOwnLane") {
		t.Errorf("no call site in\n%v", p)
	}
}

func TestOnlySharedLoopsPayABarrier(t *testing.T) {
	p := project(t, 64, func(ctx context.Context, team *sched.Team) {
		team.Each(1, func(int, int) {})
		team.Solo().Each(9, func(int, int) {})
		team.Each(3, func(int, int) {
			_ = sched.Run(ctx, 2, func(inner *sched.Team) error { inner.Each(5, func(int, int) {}); return nil })
		})
	})
	if len(p.Loops) != 2 || p.Shared() != 1 || p.Loops[0].Length != p.Loops[0].Work || p.Loops[1].Workers != 3 ||
		p.Loops[1].Length < p.Loops[1].Span+5000 || p.Total().Length != p.Serial+p.Loops[0].Length+p.Loops[1].Length {
		t.Errorf("got %+v", p)
	}
}

func TestALoopLastsAsLongAsItsBusiestLine(t *testing.T) {
	const each = 50_000
	words := make([]int64, 64)
	p := project(t, 4, func(_ context.Context, team *sched.Team) {
		for range 2 {
			team.Ranges(4, 1, func(worker, _, _ int) {
				for range each {
					team.Wrote(&words[0])
				}
				for i := 0; worker == 0 && i < 5*each; i++ {
					team.Wrote(&words[32]) // more often, but by one worker
				}
			})
		}
	})
	for _, loop := range p.Loops {
		if loop.BusiestLine != 4*each || loop.Writes != 9*each || loop.Length < 4*each*manycore.LineTransfer {
			t.Errorf("got %+v", loop)
		}
	}
}

func TestAProjectedLoopCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := manycore.Project(ctx, func(ctx context.Context) error {
		return sched.Run(ctx, 8, func(team *sched.Team) error { team.Each(1e9, func(int, int) { cancel() }); return nil })
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
