package sched_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/sched"
)

var teamSizes = []int{1, 2, 7, 64}

func run(t *testing.T, workers int, job func(*sched.Team)) {
	t.Helper()
	if err := sched.Run(t.Context(), workers, func(team *sched.Team) error { job(team); return nil }); err != nil {
		t.Fatal(err)
	}
}

// The plain writes below would be races if a worker number were ever shared, or
// if a loop returned before its tasks.
func TestRangesCoverEachItemOnce(t *testing.T) {
	for _, workers := range teamSizes {
		run(t, workers, func(team *sched.Team) {
			for n := range 200 {
				visits, byWorker := make([]int, n), make([]int, workers)
				team.Ranges(n, 7, func(worker, lo, hi int) {
					byWorker[worker]++
					for i := lo; i < hi; i++ {
						visits[i]++
					}
				})
				if slices.ContainsFunc(visits, func(count int) bool { return count != 1 }) {
					t.Errorf("%d workers, %d items: visits %v", workers, n, visits)
				}
			}
		})
	}
}

func TestWorkersRunAtTheSameTime(t *testing.T) {
	run(t, 2, func(team *sched.Team) {
		handshake := make(chan int)
		team.Each(2, func(worker, task int) {
			if task == 0 {
				handshake <- worker
			} else if other := <-handshake; other == worker {
				t.Errorf("both tasks had worker %d", worker)
			}
		})
	})
}

func TestPanicBecomesAnError(t *testing.T) {
	for _, workers := range teamSizes {
		err := sched.Run(t.Context(), workers, func(team *sched.Team) error {
			team.Each(1000, func(_, task int) {
				team.Solo().Each(2, func(int, int) {
					if task == 500 {
						panic("out of cheese")
					}
				})
			})
			t.Error("the job went on after a failed loop")
			return nil
		})
		if err == nil || !strings.Contains(err.Error(), "out of cheese") {
			t.Errorf("%d workers: got %v", workers, err)
		}
	}
}

func TestCancellationSkipsTheRest(t *testing.T) {
	for _, workers := range teamSizes {
		ctx, cancel := context.WithCancel(t.Context())
		var ran atomic.Int64
		err := sched.Run(ctx, workers, func(team *sched.Team) error {
			team.Each(1_000_000, func(int, int) { cancel(); ran.Add(1) })
			return nil
		})
		cancel()
		if !errors.Is(err, context.Canceled) || int(ran.Load()) > workers {
			t.Errorf("%d workers: ran %d tasks, got %v", workers, ran.Load(), err)
		}
	}
}

func TestScanAndSumDoNotDependOnWorkers(t *testing.T) {
	const n = 100_000
	var sums []float64
	for _, workers := range teamSizes {
		run(t, workers, func(team *sched.Team) {
			values := slices.Repeat([]int64{3}, n)
			if total := sched.Scan(team, values); total != 3*n || values[0] != 0 || values[n-1] != 3*(n-1) || values[54321] != 3*54321 {
				t.Errorf("%d workers: total %d, last %d", workers, total, values[n-1])
			}
			sums = append(sums, sched.Sum(team, n, 100, func(_, lo, _ int) float64 { return 1 / float64(lo+1) }))
		})
	}
	if slices.Min(sums) != slices.Max(sums) {
		t.Errorf("sums %v", sums)
	}
}

func TestSplitAndShuffle(t *testing.T) {
	offsets := []int64{0, 1, 2, 1002, 1003, 1004, 1004, 1004, 1010}
	run(t, 2, func(team *sched.Team) {
		if got, want := sched.Split(team, offsets, 4), (sched.Chunks{{0, 2}, {2, 3}, {3, 5}, {5, 8}}); !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
		plain, shuffled, again := sched.Split(team, offsets, 1), sched.Split(team, offsets, 1), sched.Split(team, offsets, 1)
		shuffled.Shuffle(5, 2)
		again.Shuffle(5, 2)
		if slices.Equal(plain, shuffled) || !slices.Equal(shuffled, again) {
			t.Errorf("shuffles %v and %v", shuffled, again)
		}
	})
}

func colourOf(t *testing.T, g *csr.Graph, workers int, seed uint64) []uint32 {
	t.Helper()
	offsets, targets, _ := g.Rows()
	colours := make([]uint32, g.Vertices())
	run(t, workers, func(team *sched.Team) {
		if count := sched.Colour(team, offsets, targets, seed, colours); count != int(slices.Max(colours))+1 {
			t.Errorf("%d colours reported, highest %d", count, slices.Max(colours))
		}
	})
	for v, colour := range colours {
		neighbours, _ := g.Row(v)
		if int(colour) > len(neighbours) || slices.ContainsFunc(neighbours, func(u uint32) bool { return colours[u] == colour }) {
			t.Fatalf("vertex %d has colour %d, which a neighbour has or greed would not give", v, colour)
		}
	}
	return colours
}

func TestColouringIsProper(t *testing.T) {
	testgraph.Property(t, func(r *rapid.T) {
		n, seed := rapid.IntRange(1, 60).Draw(r, "vertices"), rapid.Uint64().Draw(r, "seed")
		batch := testgraph.Planted(n, rapid.IntRange(0, n*n).Draw(r, "edges"), 1, 1, seed)
		colourOf(t, testgraph.Build(t, batch, csr.Options{Vertices: n}), 3, seed)
	})
}

func TestColouringDependsOnTheSeedAlone(t *testing.T) {
	for _, batch := range []csr.Batch{testgraph.Torus(150), testgraph.Planted(20_000, 150_000, 50, 0.3, 1)} {
		g := testgraph.Build(t, batch, csr.Options{})
		want := colourOf(t, g, 1, 1)
		for _, workers := range teamSizes[1:] {
			if !slices.Equal(colourOf(t, g, workers, 1), want) {
				t.Errorf("%d workers differ from one", workers)
			}
		}
		if slices.Equal(colourOf(t, g, 1, 2), want) {
			t.Error("the seed changes nothing")
		}
	}
}

func TestMeterSeesTeamLoopsOnly(t *testing.T) {
	var meter sched.Meter
	err := sched.Run(sched.WithMeter(t.Context(), &meter), 2, func(team *sched.Team) error {
		team.Each(5, func(int, int) {})
		team.Solo().Each(5, func(int, int) {})
		return nil
	})
	if loops := meter.Loops(); err != nil || len(loops) != 1 || loops[0].Span > loops[0].Work {
		t.Errorf("loops %v, error %v", loops, err)
	}
}
