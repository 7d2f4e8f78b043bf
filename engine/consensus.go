package engine

import (
	"context"
	"fmt"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/bucket"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/internal/repeat"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// Consensus returns the partition that a number of runs of [Detect], with seeds
// derived from options.Seed, agree on, and each vertex's stability.
//
// The runs use options.Initial only for the fixed vertices. Runs from one start would agree
// because of that start, and so call any partition of noise stable.
//
// It follows Lancichinetti and Fortunato (2012), on the graph's edges only: an
// edge is kept, in proportion, if at least half the runs put its ends together,
// and the runs are repeated on that graph until they agree. Communities are
// connected unless the schedule is [Sequential].
//
// A vertex's stability is the mean, over the first runs, of the Jaccard similarity
// between its community there and in the consensus: 1 where every run gave it
// exactly the same company. Memory grows by 8 bytes a vertex for each run. Where the
// graph is too small to keep all threads busy, several runs share them.
func Consensus(ctx context.Context, g *csr.Graph, runs int, options Options) (partition.Partition, []float64, error) {
	if runs < 1 {
		return nil, nil, fmt.Errorf("a consensus needs at least one run, not %d", runs)
	}
	if err := options.validateFor(g); err != nil {
		return nil, nil, err
	}
	options.Initial = options.fixedGroups()
	first, err := detectEach(ctx, g, runs, options)
	if err != nil {
		return nil, nil, err
	}
	agreed, err := agree(ctx, g, first, options)
	if err != nil {
		return nil, nil, err
	}
	var stability []float64
	err = sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		stability = stabilityOf(team, agreed, first)
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	return agreed, stability, nil
}

// detectEach returns the partitions of some runs, with seeds derived from the options'.
func detectEach(ctx context.Context, g *csr.Graph, runs int, options Options) ([]partition.Partition, error) {
	workers := sched.Workers(options.Threads)
	atOnce := repeat.AtOnce(workers, g.Edges())
	if options.Effort == Best { // which keeps all workers busy
		atOnce = 1
	}
	run := func(ctx context.Context, index, threads int) (*Result, error) {
		one := options
		one.Seed, one.Threads, one.Progress = random.Derive(options.Seed, uint64(index)), threads, nil
		return Detect(ctx, g, one)
	}
	var partitions []partition.Partition
	for result, err := range repeat.SideBySide(ctx, workers, atOnce, runs, run) {
		if err != nil {
			return nil, err
		}
		partitions = append(partitions, result.Communities)
		if options.Progress != nil {
			options.Progress(Progress{Round: len(partitions)})
		}
	}
	return partitions, nil
}

// agree repeats the runs on the undirected graph of their agreement. Should they
// still differ after the last round, the first of them stands.
func agree(ctx context.Context, g *csr.Graph, partitions []partition.Partition, options Options) (partition.Partition, error) {
	g, err := g.Undirected(ctx, options.Threads)
	if err != nil {
		return nil, err
	}
	seed := options.Seed
	for round := range uint64(policy.MostAgreements) {
		kept, unanimous, err := agreement(ctx, g, partitions, options.Threads)
		if err != nil || unanimous {
			return partitions[0], err
		}
		seed = random.Derive(seed, round)
		if partitions, err = detectEach(ctx, kept, len(partitions), options.forAgreement(seed)); err != nil {
			return nil, err
		}
	}
	return partitions[0], nil
}

// forAgreement returns the options for the runs on a graph of agreement.
func (o Options) forAgreement(seed uint64) Options {
	o.Seed, o.Progress = seed, nil
	if o.Effort == Best {
		o.Method, o.Effort, o.TimeLimit, o.Rounds = Leiden, Default, 0, 0
	}
	if o.Quality.Function != partition.CPM {
		o.Quality.Function = partition.Modularity
	}
	return o
}

// agreement returns g with each weight multiplied by the share of partitions that
// put the edge's ends together, less the edges below one half; and whether every
// share was 0 or 1.
func agreement(ctx context.Context, g *csr.Graph, partitions []partition.Partition, threads int) (*csr.Graph, bool, error) {
	var (
		batches  []csr.Batch
		disputed int
	)
	err := sched.Run(ctx, threads, func(team *sched.Team) error {
		offsets, _, _ := g.Rows()
		chunks := sched.Split(team, offsets, policy.LargestTask)
		batches = make([]csr.Batch, len(chunks))
		disputed = sched.Sum(team, len(chunks), 1, func(_, task, _ int) (disputed int) {
			for v := chunks[task].Lo; v < chunks[task].Hi; v++ {
				disputed += vote(g, partitions, uint32(v), &batches[task])
			}
			return disputed
		})
		return nil
	})
	if err != nil || disputed == 0 {
		return nil, true, err
	}
	kept, _, err := csr.Build(ctx, batches, csr.Options{Vertices: g.Vertices(), Threads: threads})
	return kept, false, err
}

// vote adds v's kept edges to earlier vertices, and counts the disputed ones. A
// vertex's lost weight becomes a self-loop, so that degrees and with them the
// scale of communities stay as they were.
func vote(g *csr.Graph, partitions []partition.Partition, v uint32, kept *csr.Batch) (disputed int) {
	neighbours, weights := g.Row(int(v))
	loop := g.Loop(int(v))
	for i, u := range neighbours {
		votes, weight := 0, 1.0
		for _, p := range partitions {
			votes += level.OneIf(p[u] == p[v])
		}
		disputed += level.OneIf(votes != 0 && votes != len(partitions))
		if weights != nil {
			weight = weights[i]
		}
		share := float64(votes*level.OneIf(policy.KeepsEdge(votes, len(partitions)))) / float64(len(partitions))
		loop += float64(weight * (1 - share) / 2)
		if u < v && share > 0 {
			kept.Edges, kept.Weights = append(kept.Edges, csr.Edge{From: u, To: v}), append(kept.Weights, weight*share)
		}
	}
	kept.Edges, kept.Weights = append(kept.Edges, csr.Edge{From: v, To: v}), append(kept.Weights, loop)
	return disputed
}

func stabilityOf(team *sched.Team, agreed partition.Partition, runs []partition.Partition) []float64 {
	var memory arena.Arena
	defer memory.Free()
	count := agreed.Count()
	groups := bucket.Group(team, &memory, agreed, count)
	stability := make([]float64, len(agreed))
	for _, run := range runs {
		sizes := run.Sizes()
		team.Ranges(count, count/policy.LeastTasks+1, func(_, lo, hi int) {
			shared := make(map[uint32]int)
			for community := lo; community < hi; community++ {
				members := groups.Of(community)
				for _, v := range members {
					shared[run[v]]++
				}
				for _, v := range members {
					both := shared[run[v]]
					stability[v] += float64(both) / float64(len(members)+sizes[run[v]]-both)
				}
				for _, v := range members {
					delete(shared, run[v])
				}
			}
		})
	}
	for v := range stability {
		stability[v] /= float64(len(runs))
	}
	return stability
}
