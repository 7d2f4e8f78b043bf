package sched

import (
	"bytes"
	"context"
	"errors"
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
