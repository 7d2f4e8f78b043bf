package engine

import (
	"context"
	"errors"
	"slices"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// Hierarchy returns one partition for each of r.Levels, finest first. They nest,
// and the last equals r.Communities.
//
// Moving on the way down lets vertices leave the clusters of the way up, so each
// finer level is those clusters cut by the final communities, in connected
// pieces. That takes about a pass over the graph for each level, which is why
// [Detect] leaves it until it is wanted.
func (r *Result) Hierarchy(ctx context.Context) (partition.Hierarchy, error) {
	if r.graph == nil || len(r.Communities) != r.graph.Vertices() {
		return nil, errors.New("the result is not as Detect returned it")
	}
	var (
		hierarchy partition.Hierarchy
		scratch   arena.Arena
	)
	defer scratch.Free()
	err := sched.Run(ctx, workersFor(r.graph, r.options), func(team *sched.Team) error {
		offsets, targets, _ := r.graph.Rows()
		graph := &level{offsets: offsets, targets: targets}
		cluster := arena.Take[uint32](&scratch, graph.vertices())
		identity(team, cluster)
		for _, next := range r.clusters {
			project(team, cluster, cluster, next)
			labels := arena.Make[uint32](len(cluster))
			if r.options.Schedule == Sequential {
				firstMembers(team, &scratch, cluster, labels)
			} else {
				components(team, &scratch, graph, cluster, r.Communities, labels)
			}
			hierarchy = append(hierarchy, canonical(team, &scratch, labels))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return append(hierarchy, slices.Clone(r.Communities)), nil
}
