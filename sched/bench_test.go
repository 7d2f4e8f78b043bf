package sched_test

import (
	"sync/atomic"
	"testing"

	"github.com/plouvain/plouvain/sched"
)

// These measure the two costs that a projection assumes. Give the cores with -cpu.

func onAllCores(b *testing.B, job func(*sched.Team)) {
	b.Helper()
	if err := sched.Run(b.Context(), 0, func(team *sched.Team) error { job(team); return nil }); err != nil {
		b.Fatal(err)
	}
}

// Each task waits for the others, or the caller would finish the loop alone.
func BenchmarkBarrier(b *testing.B) {
	onAllCores(b, func(team *sched.Team) {
		for range b.N {
			var arrived atomic.Int64
			team.Ranges(team.Workers(), 1, func(_, _, _ int) {
				for arrived.Add(1); arrived.Load() < int64(team.Workers()); {
					team.Check()
				}
			})
		}
	})
}

func BenchmarkWriteToASharedLine(b *testing.B) {
	onAllCores(b, func(team *sched.Team) {
		var line atomic.Int64
		team.Ranges(b.N, 1<<12, func(_, lo, hi int) {
			for range hi - lo {
				line.Add(1)
			}
		})
	})
}
