package distributed

import (
	"cmp"
	"context"
	"math"
	"math/bits"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/move"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/search"
	"github.com/plouvain/plouvain/internal/ablation"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/internal/usage"
	"github.com/plouvain/plouvain/sched"
)

// rank is one rank's team at work on its part.
type rank struct {
	ctx     context.Context
	fail    context.CancelCauseFunc
	options Options
	team    *sched.Team
	world   *collective.World
	part    *collective.Part
	post    *post

	driver      search.Search
	kernels     *search.Kernels
	scratch     *arena.Arena // the workspace's
	oneRankCost int
	seeds       random.Source // the same on all ranks
}

// withFirstShard starts a search, and calls job with this rank's share of the graph.
func withFirstShard(ctx context.Context, world *collective.World, part *collective.Part, options Options, job func(*shard)) error {
	if err := options.quality().Validate(new(csr.Graph)); err != nil {
		return err
	}
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	err := sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		work := &level.Workspace{Team: team}
		defer work.Free()
		sh := &shard{rank: &rank{
			ctx: ctx, fail: fail, options: options, team: team, world: world, part: part, post: newPost(world, team),
			seeds: random.New(options.Seed), driver: search.Search{Work: work}, scratch: &work.Scratch,
		}}
		defer sh.Free()
		sh.prepare()
		job(sh)
		return nil
	})
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// prepare makes the shard the first level, and sets what to maximise on it.
func (sh *shard) prepare() {
	defer sh.driver.Begin(usage.Prepare)()
	sh.readPart()
	resolution, total := sh.options.quality().Gamma(), float64(collective.Sum(sh.world, sh.volume()))
	objective := level.Objective{
		Total: total, Volume: total, Ordinary: total, MeanWeight: total / float64(max(sh.size.Arcs, 1)), HeavyWeight: math.Inf(1),
		Price: min(resolution, policy.HighestPrice), Constant: 1, HighResolution: policy.IsHighResolution(resolution),
	}
	sh.part.Release()
	sh.driver.Objective, sh.kernels = objective, search.NewKernels(sh.driver.Work, objective, move.Order{})
	sh.driver.Effort = policy.NewEffort(policy.Request{HighResolution: objective.HighResolution, Graph: sh.size, Off: ablation.Of(sh.ctx).Off})
	sh.oneRankCost = cmp.Or(sh.options.oneRankCost, policy.OneRankCost(sh.size))
	if report := sh.options.Progress; report != nil {
		sh.driver.Report = func(level, sweep, vertices int) {
			report(engine.Progress{Level: level, Sweep: sweep, Vertices: vertices})
		}
	}
}

func (s *rank) ownerOf(name uint32) int { return s.part.Bounds.Owner(int(name)) }

// check unwinds the search if there is an error.
func (s *rank) check(err error) {
	if err != nil {
		s.fail(err)
		s.team.Check()
	}
}

// sum adds up a value for each number below n, on all workers.
func (s *rank) sum(n int, value func(i uint32) int64) int64 {
	return sched.Sum(s.team, n, level.VertexGrain, func(_, lo, hi int) (sum int64) {
		for i := lo; i < hi; i++ {
			sum += value(uint32(i))
		}
		return sum
	})
}

// each calls visit for each number below n, on all workers.
func (s *rank) each(n int, visit func(worker int, i uint32)) {
	s.team.Ranges(n, level.VertexGrain, func(worker, lo, hi int) {
		for i := lo; i < hi; i++ {
			visit(worker, uint32(i))
		}
	})
}

// drain takes the members from lo up to hi out of a set, and visits them on all workers.
func (s *rank) drain(set level.Bitset, lo, hi int, visit func(worker int, member uint32)) {
	s.team.Ranges((hi+63)/64-lo/64, level.VertexGrain/16, func(worker, first, last int) {
		for word := lo/64 + first; word < lo/64+last; word++ {
			for members := set.TakeWord(word, level.Within(word, lo, hi)); members != 0; members &= members - 1 {
				visit(worker, uint32(64*word+bits.TrailingZeros64(members)))
			}
		}
	})
}
