package repeat

import (
	"context"
	"errors"
	"slices"
	"sync"
	"testing"
)

// The first three runs wait for each other, so they would never end in turn.
func TestRunsOverlapAndShareAllWorkers(t *testing.T) {
	var started sync.WaitGroup
	started.Add(3)
	var got [][2]int
	for result, err := range SideBySide(t.Context(), 8, 3, 5, func(_ context.Context, index, threads int) ([2]int, error) {
		if index < 3 {
			started.Done()
			started.Wait()
		}
		return [2]int{index, threads}, nil
	}) {
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, result)
	}
	if want := [][2]int{{0, 2}, {1, 3}, {2, 3}, {3, 4}, {4, 4}}; !slices.Equal(got, want) {
		t.Errorf("the runs and their threads are %v, want %v", got, want)
	}
}

func TestAFailureCancelsTheOtherRuns(t *testing.T) {
	failure := errors.New("failed")
	var got []error
	for _, err := range SideBySide(t.Context(), 2, 2, 6, func(ctx context.Context, index, _ int) (int, error) {
		if index == 1 {
			return 0, failure
		}
		<-ctx.Done()
		return 0, ctx.Err()
	}) {
		got = append(got, err)
	}
	if !slices.Equal(got, []error{failure}) {
		t.Errorf("got %v, want the one failure", got)
	}
}

func TestALargeGraphGetsAllWorkers(t *testing.T) {
	if small, large := AtOnce(128, 1000), AtOnce(128, 100_000_000); small != 128 || large != 1 {
		t.Errorf("%d searches of a small graph at once and %d of a large one, want 128 and 1", small, large)
	}
}
