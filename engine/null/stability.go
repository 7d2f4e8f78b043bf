package null

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/internal/repeat"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// Stability says how well each community returns in fresh runs of the detection that options describe. It is the mean,
// over the runs, of the community's highest Jaccard similarity with one found: the vertices in both over those in either.
// So it is 1 if every run finds exactly that community. Pass [partition.Partition.Members] for a partition.
//
// It takes the time of the runs, and is repeatable for options.Seed whenever they are.
func Stability(ctx context.Context, g *csr.Graph, communities partition.Cover, runs int, options engine.Options) ([]float64, error) {
	switch {
	case g == nil:
		return nil, errors.New("the graph is nil")
	case runs < 1:
		return nil, fmt.Errorf("stability needs at least one run, not %d", runs)
	case options.Initial != nil:
		return nil, errors.New("stability cannot start from a partition, which would make the runs agree")
	case options.Schedule == engine.Sequential:
		return nil, errors.New("stability needs runs that differ, and the sequential schedule gives the same for every seed")
	}
	for _, members := range communities {
		if len(members) > 0 && int(slices.Max(members)) >= g.Vertices() {
			return nil, fmt.Errorf("a community has vertex %d, and the graph only %d vertices", slices.Max(members), g.Vertices())
		}
	}
	workers := sched.Workers(options.Threads)
	atOnce := repeat.AtOnce(workers, g.Edges())
	// The best effort keeps all workers busy by itself, and calls of Progress must not overlap.
	if options.Effort == engine.Best || options.Progress != nil {
		atOnce = 1
	}
	run := func(ctx context.Context, index, threads int) (*engine.Result, error) {
		one := options
		one.Seed, one.Threads = random.Derive(options.Seed, uint64(index)), threads
		return engine.Detect(ctx, g, one)
	}
	stability := make([]float64, len(communities))
	for result, err := range repeat.SideBySide(ctx, workers, atOnce, runs, run) {
		if err != nil {
			return nil, err
		}
		if err := addBestMatches(ctx, stability, communities, result.Communities, options.Threads); err != nil {
			return nil, err
		}
	}
	for i := range stability {
		stability[i] /= float64(runs)
	}
	return stability, nil
}

// addBestMatches adds to each community's sum its highest Jaccard similarity with a community of found.
func addBestMatches(ctx context.Context, sums []float64, communities partition.Cover, found partition.Partition, threads int) error {
	const grain = 8
	sizes := found.Sizes()
	return sched.Run(ctx, threads, func(team *sched.Team) error {
		team.Ranges(len(communities), grain, func(_, lo, hi int) {
			for i, members := range communities[lo:hi] {
				shared, best := make(map[uint32]int), 0.0
				for _, v := range members {
					shared[found[v]]++
				}
				for other, both := range shared {
					best = max(best, float64(both)/float64(len(members)+sizes[other]-both))
				}
				sums[lo+i] += best
			}
		})
		return nil
	})
}
