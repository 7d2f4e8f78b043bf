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
	"math"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/move"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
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
	quality := partition.Quality{Resolution: options.Resolution}
	if err := quality.Validate(new(csr.Graph)); err != nil {
		return nil, err
	}
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var result *Result
	err := sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		work := &level.Workspace{Team: team}
		defer work.Free()
		s := &search{
			ctx: ctx, fail: fail, team: team, world: world, part: part, post: newPost(world, team),
			seeds: random.New(options.Seed), options: options, work: work, scratch: &work.Scratch,
		}
		result = s.run(quality.Gamma())
		return nil
	})
	if err != nil && ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return result, err
}

// search is one rank's team at work on its part.
type search struct {
	ctx     context.Context
	fail    context.CancelCauseFunc
	team    *sched.Team
	options Options
	world   *collective.World
	part    *collective.Part
	post    *post

	objective   level.Objective
	policy      policy.Policy
	layout      policy.Layout // of the first level, which stands for all: the names of the others are not evenly spaced
	oneRankCost int
	seeds       random.Source // the same on all ranks
	phases      engine.Phases

	work    *level.Workspace
	scratch *arena.Arena // the workspace's
	tallies *tally.Pool
	mover   *move.Mover
}

func (s *search) run(resolution float64) *Result {
	sh := s.newShard()
	defer sh.free()
	s.prepare(sh, resolution)
	p := &pass{search: s, objective: s.objective, fresh: true}
	found := p.divide(sh, s.finish(sh, p.louvain(sh)))

	stop := timed(&s.phases.Finish)
	r := &Result{Communities: make([]uint32, sh.owned), Levels: p.levels}
	r.Quality = found.quality(level.Objective{Total: s.objective.Total, Price: resolution})
	r.Count = sh.canonical(found.clusters, r.Communities)
	stop()
	r.Phases = s.phases
	return r
}

// prepare makes the first shard, and what to maximise on it.
func (s *search) prepare(sh *shard, resolution float64) {
	defer timed(&s.phases.Prepare)()
	s.firstShard(sh)
	total := float64(collective.Sum(s.world, sh.volume()))
	s.objective = level.Objective{Total: total, Price: min(resolution, policy.HighestPrice), HighResolution: policy.IsHighResolution(resolution), HeavyGain: math.Inf(1)}
	s.policy, s.layout = policy.Policy{Colour: true, Graph: sh.size}, level.SharedLayout(s.world, s.part, sh.size)
	s.part.Release()
	if s.oneRankCost = s.options.oneRankCost; s.oneRankCost <= 0 {
		s.oneRankCost = s.policy.OneRankCost()
	}
	s.tallies = tally.NewPool(s.work, sh.graph)
	s.mover = move.New(s.work, s.tallies)
}

// solution is connected communities of the first level.
type solution struct {
	clusters
	score
}

// finish returns the solution that some labels lead to. It takes over their array.
func (s *search) finish(sh *shard, labels []uint32) solution {
	c := s.connect(sh, labels)
	defer timed(&s.phases.Finish)()
	return solution{c, sh.score(c)}
}

// connect returns the connected pieces of the communities that have the given labels.
func (s *search) connect(sh *shard, labels []uint32) clusters {
	defer timed(&s.phases.Finish)()
	return sh.pieces(sh.number(labels))
}

func (s *search) ownerOf(name uint32) int { return s.part.Bounds.Owner(int(name)) }

// check unwinds the search if there is an error.
func (s *search) check(err error) {
	if err != nil {
		s.fail(err)
		s.team.Check()
	}
}

func sumOver(team *sched.Team, n int, value func(i uint32) int64) int64 {
	return sched.Sum(team, n, level.VertexGrain, func(_, lo, hi int) (sum int64) {
		for i := lo; i < hi; i++ {
			sum += value(uint32(i))
		}
		return sum
	})
}

func oneEach[T any](values []T) [][]T { return slices.Collect(slices.Chunk(values, 1)) }
