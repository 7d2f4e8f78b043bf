package csr

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/sched"
)

func TestSortRow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var spare []uint64
	for length := range 2 * networkRow {
		for _, width := range []int{1, 2, 9, 17, 31} {
			keys := make([]uint64, length)
			for i := range keys {
				keys[i] = random.Uint64N(1<<width)<<32 | uint64(i)
			}
			want := slices.Sorted(slices.Values(keys))
			if sortRow(keys, &spare, 32, 32+width); !slices.Equal(keys, want) {
				t.Fatalf("%d keys of %d bits: %x", length, width, keys)
			}
		}
	}
}

// hubEdges has a third of its ends at vertex 5, with repeats and self-loops.
func hubEdges(weighted bool) (batch Batch) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 4 * leastHeavy {
		batch.Edges = append(batch.Edges, Edge{min(random.Uint32N(15), 5), random.Uint32N(40_000)})
		if weighted {
			batch.Weights = append(batch.Weights, random.Float64())
		}
	}
	return batch
}

func TestHeavyBucketsGiveTheSameGraph(t *testing.T) {
	for _, weighted := range []bool{false, true} {
		for _, directed := range []bool{false, true} {
			batches := []Batch{hubEdges(weighted)}
			want, _, err := Build(t.Context(), batches, Options{Directed: directed, Threads: 1}) // which splits nothing
			if err != nil {
				t.Fatal(err)
			}
			for _, threads := range []int{2, 64} {
				if g, _, err := Build(t.Context(), batches, Options{Directed: directed, Threads: threads}); err != nil || !reflect.DeepEqual(g, want) {
					t.Errorf("weighted %v, directed %v: %d threads give another graph, or %v", weighted, directed, threads, err)
				}
			}
		}
	}
}

func TestHubRowIsSharedOut(t *testing.T) {
	err := sched.Run(t.Context(), 64, func(team *sched.Team) error {
		b := builder{team: team}
		defer b.scratch.Free()
		if err := b.cut([]Batch{hubEdges(false)}); err != nil {
			return err
		} else if err := b.survey(); err != nil {
			return err
		}
		b.scatter()
		for _, p := range b.parts() {
			if p.end-p.start > leastHeavy {
				t.Errorf("one task has %d of %d arcs", p.end-p.start, len(b.graph.targets))
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
