// Package repeat runs independent searches side by side. A search of a small graph cannot keep many workers
// busy, so several with a few workers each end sooner than they would in turn.
package repeat

import (
	"context"
	"iter"

	"golang.org/x/sync/errgroup"
)

// edgesPerWorker is how much of a graph keeps one worker busy. It also bounds the memory that each worker adds.
const edgesPerWorker = 1 << 19

// AtOnce returns how many searches of a graph it takes to keep some workers busy.
func AtOnce(workers, edges int) int { return max(workers/(edges/edgesPerWorker+1), 1) }

// SideBySide yields the results of some runs in their order, on the caller's goroutine. Up to atOnce of them
// share the workers at a time. The first error cancels the others, and is the last thing that it yields.
func SideBySide[T any](
	ctx context.Context, workers, atOnce, runs int, run func(ctx context.Context, index, threads int) (T, error),
) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for done := 0; done < runs; {
			results := make([]T, min(max(atOnce, 1), workers, runs-done))
			group, ctx := errgroup.WithContext(ctx)
			for i := range results {
				group.Go(func() (err error) {
					results[i], err = run(ctx, done+i, (workers+i)/len(results))
					return err
				})
			}
			if err := group.Wait(); err != nil {
				var none T
				yield(none, err)
				return
			}
			for _, result := range results {
				if !yield(result, nil) {
					return
				}
			}
			done += len(results)
		}
	}
}
