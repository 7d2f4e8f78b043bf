package distributed

import (
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/search"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// root is the rank that searches the levels that fit one.
const root = 0

// Delegate leaves a level that fits one rank to the shared-memory engine. That also runs Leiden atop the first
// cycle, as a level that is small beside the graph repays it.
func (sh *shard) Delegate(labels search.Labels, pass search.Pass) []level.Record {
	if sh.size.Cost() > sh.oneRankCost {
		return nil
	}
	options := engine.Options{Seed: sh.seeds.Uint64()}
	if pass.Refine || pass.First {
		options.Method, options.Iterations = engine.Leiden, 1
	}
	return sh.searchAtRoot(labels, pass, options)
}

// searchAtRoot gathers a level on one rank, where the shared-memory engine searches it. It
// writes the labels, and returns the levels of that search.
func (sh *shard) searchAtRoot(labels search.Labels, pass search.Pass, options engine.Options) (records []level.Record) {
	defer sh.scratch.Release(sh.scratch.Mark())
	type holding struct{ Vertices, Volume int64 }
	starts, volume := []int64{0}, int64(0)
	for rank, held := range collective.Gather(sh.world, holding{int64(sh.owned), sh.volume()}) {
		starts, volume = append(starts, starts[rank]+held.Vertices), volume+held.Volume
	}
	array, first := arena.Take[uint32](sh.scratch, len(labels)), uint32(starts[sh.world.Rank()])
	sh.each(sh.owned, func(_ int, v uint32) { array[v] = first + v })
	share(sh, array)
	edges := sh.edges(array)
	edges.Edges, edges.Weights = collective.ConcatenateAt(sh.world, root, edges.Edges), collective.ConcatenateAt(sh.world, root, edges.Weights)
	names := collective.ConcatenateAt(sh.world, root, sh.names[:sh.owned])
	if pass.Start != search.Singletons {
		level.Project(sh.team, array[:sh.owned], labels[:sh.owned], sh.names)
		options.Initial = partition.FromLabels(collective.ConcatenateAt(sh.world, root, array[:sh.owned]))
	}

	send, receive := make([][]uint32, sh.world.Size()), make([][]uint32, sh.world.Size())
	var levels []engine.Level
	if sh.world.Rank() == root {
		objective := sh.driver.Objective
		options.Quality.Resolution = pass.Factor * objective.Price
		if volume > 0 {
			options.Quality.Resolution *= float64(volume) / objective.Total // the level may lack some of the graph
		}
		result := sh.detect(edges, len(names), options)
		communities := result.Communities
		level.FirstMembers(sh.team, sh.scratch, communities, communities)
		level.Project(sh.team, communities, communities, names)
		send, levels = collective.ByRank(communities, starts), result.Levels
	}
	receive[root] = labels[:sh.owned]
	collective.Swap(sh.world, send, receive)
	sh.namesToSlots(labels)
	for _, l := range collective.Broadcast(sh.world, root, levels) {
		records = append(records, level.Record{Vertices: l.Vertices, Sweeps: l.Sweeps, Duration: l.Duration})
	}
	return records
}

// volume returns that of the own vertices.
func (sh *shard) volume() int64 {
	return sh.sum(sh.owned, func(v uint32) int64 { return sh.graph.Out(int(v)) })
}

// edges lists the edges that lead from an own vertex to one of a higher number. What else a
// vertex has in its volume becomes its self-loop.
func (sh *shard) edges(numbers []uint32) csr.Batch {
	g, chunks := sh.graph, sh.chunks(policy.LargestTask)
	each := func(chunk sched.Chunk, edge func(from, to uint32, weight float64)) {
		for v := chunk.Lo; v < chunk.Hi; v++ {
			rest := g.Out(v)
			for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
				weight := g.Weight(arc)
				rest -= weight
				if numbers[v] < numbers[g.Targets[arc]] {
					edge(numbers[v], numbers[g.Targets[arc]], float64(weight))
				}
			}
			if rest > 0 {
				edge(numbers[v], numbers[v], float64(rest)/2)
			}
		}
	}
	starts := make([]int, len(chunks))
	sh.team.Each(len(chunks), func(_, i int) {
		count := 0
		each(chunks[i], func(uint32, uint32, float64) { count++ })
		starts[i] = count
	})
	count := sched.Scan(sh.team, starts)
	list := csr.Batch{Edges: arena.Take[csr.Edge](sh.scratch, count), Weights: arena.Take[float64](sh.scratch, count)}
	sh.team.Each(len(chunks), func(_, i int) {
		at := starts[i]
		each(chunks[i], func(from, to uint32, weight float64) {
			list.Edges[at], list.Weights[at] = csr.Edge{From: from, To: to}, weight
			at++
		})
	})
	return list
}

// detect runs the shared-memory engine. Building a graph sorts its rows, so the order of the edges does not matter.
func (s *rank) detect(edges csr.Batch, vertices int, options engine.Options) *engine.Result {
	options.Schedule, options.Threads = engine.Colour, s.team.Workers()
	if !slices.ContainsFunc(edges.Weights, func(weight float64) bool { return weight != 1 }) {
		edges.Weights = nil
	}
	g, _, err := csr.Build(s.ctx, []csr.Batch{edges}, csr.Options{Vertices: vertices, Threads: options.Threads})
	s.check(err)
	result, err := engine.Detect(s.ctx, g, options)
	s.check(err)
	return result
}
