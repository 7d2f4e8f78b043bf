// Package distributed is Louvain on one graph across the ranks of an MPI job. It serves the
// plouvain command: its arguments are of internal types, so no other program can call it.
//
// A vertex of the graph as it was given has its number as its name, and belongs to the rank
// in whose bounds that lies. A community has the name of some vertex, and so has the vertex
// that it becomes on the next level. No level is ever renumbered, and a name tells its owner.
//
// Every decision depends on names and on sums of integers alone, so a seed gives the same
// communities on any number of ranks and threads.
package distributed

import (
	"context"

	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/partition"
)

// Options configures [Detect]. All ranks must have the same Resolution and Seed.
type Options struct {
	// Resolution is that of modularity; 0 means 1.
	Resolution float64
	Seed       uint64
	// Threads is the number of this rank's workers; 0 means every core the process may use.
	Threads int
	// Progress, if not nil, is called before each sweep of a distributed level.
	Progress func(engine.Progress)

	oneRankCost int // if positive, it replaces the policy's, so that tests can distribute small levels
}

// Result is the outcome of [Detect]. But for Communities and the times, it is the same on all ranks.
type Result struct {
	// Communities has the community of each of this rank's vertices. They are numbered
	// as in a canonical [partition.Partition] of the whole graph.
	Communities []uint32
	Count       int
	// Quality is the modularity at the resolution, or NaN without edges.
	Quality float64
	Levels  []engine.Level
	Phases  engine.Phases
}

// Detect partitions a graph into connected communities of high modularity. Every rank
// calls it with its own part. If it fails on one rank, the caller must end the others.
func Detect(ctx context.Context, world *collective.World, part *collective.Part, options Options) (*Result, error) {
	var result *Result
	err := withFirstShard(ctx, world, part, options, func(sh *shard) {
		p := &pass{search: sh.search, objective: sh.objective, fresh: true}
		result = sh.resultOf(p.divide(sh, sh.finish(p.louvain(sh))))
		result.Levels = p.levels
	})
	return result, err
}

// resultOf numbers the communities of the first level.
func (sh *shard) resultOf(found solution) *Result {
	stop := level.Timed(&sh.phases.Finish)
	r := &Result{Communities: make([]uint32, sh.owned)}
	r.Quality = found.quality(level.Objective{Total: sh.objective.Total, Price: sh.options.quality().Gamma()})
	r.Count = sh.canonical(found.clusters, r.Communities)
	stop()
	r.Phases = sh.phases
	return r
}

func (o Options) quality() partition.Quality { return partition.Quality{Resolution: o.Resolution} }

// solution is connected communities of the first level.
type solution struct {
	clusters
	score
}

// finish returns the solution that some labels lead to. It takes over their array.
func (sh *shard) finish(labels []uint32) solution {
	c := sh.connect(labels)
	defer level.Timed(&sh.phases.Finish)()
	return solution{c, sh.score(c)}
}

// connect returns the connected pieces of the communities that have the given labels.
func (sh *shard) connect(labels []uint32) clusters {
	defer level.Timed(&sh.phases.Finish)()
	return sh.pieces(sh.number(labels))
}
