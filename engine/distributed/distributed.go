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
	"github.com/plouvain/plouvain/engine/internal/search"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/internal/usage"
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
	// StandardModularity is the same at resolution 1.
	StandardModularity float64
	Levels             []engine.Level
	Phases             engine.Phases
}

// Detect partitions a graph into connected communities of high modularity. Every rank
// calls it with its own part. If it fails on one rank, the caller must end the others.
func Detect(ctx context.Context, world *collective.World, part *collective.Part, options Options) (*Result, error) {
	var result *Result
	err := withFirstShard(ctx, world, part, options, func(sh *shard) {
		labels, records := sh.takeByVertex(), []level.Record(nil)
		if sh.size.Cost() <= sh.oneRankCost {
			records = sh.searchAtRoot(labels, search.Pass{Factor: 1}, engine.Options{Seed: options.Seed})
		} else {
			records = sh.driver.Louvain(sh, labels, nil)
		}
		result = sh.resultOf(labels)
		for _, record := range records {
			result.Levels = append(result.Levels, engine.Level{Vertices: record.Vertices, Sweeps: record.Sweeps, Duration: record.Duration})
		}
	})
	return result, err
}

// resultOf splits the communities of the first level into their pieces, and numbers those. It takes over the labels.
func (sh *shard) resultOf(labels []uint32) *Result {
	stop := sh.driver.Begin(usage.Finish)
	pieces, objective := sh.pieces(sh.number(labels)), sh.driver.Objective
	terms := sh.terms(pieces)
	modularityAt := func(resolution float64) float64 {
		objective.Price = resolution
		return objective.Quality(terms)
	}
	r := &Result{Communities: make([]uint32, sh.owned), Quality: modularityAt(sh.options.quality().Gamma()), StandardModularity: modularityAt(1)}
	r.Count = sh.canonical(pieces, r.Communities)
	stop()
	r.Phases = engine.Phases(sh.driver.Times)
	return r
}

func (o Options) quality() partition.Quality { return partition.Quality{Resolution: o.Resolution} }
