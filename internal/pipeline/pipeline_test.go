package pipeline_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/internal/manycore"
	"github.com/plouvain/plouvain/internal/pipeline"
	"github.com/plouvain/plouvain/sched"
)

var errFull = errors.New("full")

// squares commits the squares of the numbers below 500, unless a stage fails on one.
func squares(ctx context.Context, workers, failAt, panicAt int) (committed []int, err error) {
	next, held := 0, make([]int, workers)
	err = sched.Run(ctx, workers, func(team *sched.Team) error {
		return pipeline.Run(ctx, team, pipeline.Stages{
			Take: func(worker int) bool { held[worker], next = next, next+1; return next <= 500 },
			Work: func(worker int) {
				if held[worker] == panicAt {
					panic("out of cheese")
				}
				held[worker] *= held[worker]
			},
			Commit: func(worker int) error {
				if len(committed) == failAt {
					return errFull
				}
				committed = append(committed, held[worker])
				return nil
			},
		})
	})
	return committed, err
}

func TestPiecesAreCommittedInOrderUntilAFault(t *testing.T) {
	check := func(ctx context.Context) error {
		for _, workers := range []int{1, 2, 64} {
			if got, err := squares(ctx, workers, -1, -1); err != nil || len(got) != 500 || !slices.IsSorted(got) || got[499] != 499*499 {
				t.Errorf("%d workers: %d pieces, error %v", workers, len(got), err)
			}
			if got, err := squares(ctx, workers, 100, -1); !errors.Is(err, errFull) || len(got) != 100 {
				t.Errorf("%d workers: %d pieces, error %v", workers, len(got), err)
			}
			if got, err := squares(ctx, workers, -1, 100); err == nil || !strings.Contains(err.Error(), "cheese") || len(got) > 100 {
				t.Errorf("%d workers: %d pieces, error %v", workers, len(got), err)
			}
		}
		return nil
	}
	_ = check(t.Context())
	p, _ := manycore.Project(t.Context(), check)
	if len(p.Loops) != 6 || p.Loops[4].Tasks != 500 || p.Loops[4].Workers != 64 || p.Loops[4].Length < p.Loops[4].Span {
		t.Errorf("projected %+v", p.Loops)
	}
}
