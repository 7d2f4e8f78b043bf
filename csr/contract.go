package csr

import (
	"context"
	"fmt"
	"slices"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/bucket"
	"github.com/plouvain/plouvain/sched"
)

// Contract returns the meta-graph of a partition, given as the community of each
// vertex, a number below Vertices. It has a vertex for each community. An edge
// weighs as much as all edges between its two communities, and a self-loop as
// much as all within one, so modularity stays the same. It takes time O(m) on the
// given number of threads (0: all cores), and does not depend on that number.
func (g *Graph) Contract(ctx context.Context, communities []uint32, threads int) (*Graph, error) {
	if len(communities) != g.Vertices() {
		return nil, fmt.Errorf("%d vertices have %d communities", g.Vertices(), len(communities))
	}
	count := 0
	for v, community := range communities {
		if int(community) >= g.Vertices() {
			return nil, fmt.Errorf("vertex %s is in community %d: numbers must be below %d", g.Name(v), community, g.Vertices())
		}
		count = max(count, int(community)+1)
	}
	var batches []Batch
	err := sched.Run(ctx, threads, func(team *sched.Team) error {
		var memory arena.Arena
		defer memory.Free()
		members, starts := bucket.Group(team, &memory, communities, count), make([]int64, count+1)
		for c, start := range members.Starts {
			starts[c] = int64(start)
		}
		chunks := sched.Split(team, starts, contractGrain)
		batches = make([]Batch, len(chunks))
		totals := make([][]float64, team.Workers())
		team.Each(len(chunks), func(worker, i int) {
			totals[worker] = slices.Grow(totals[worker], count-len(totals[worker]))[:count]
			for c := chunks[i].Lo; c < chunks[i].Hi; c++ {
				g.sumEdges(team, &batches[i], members.Of(c), communities, totals[worker])
			}
		})
		return nil
	})
	if err != nil {
		return nil, err
	}
	meta, _, err := Build(ctx, batches, Options{Vertices: count, Directed: g.directed, Threads: threads})
	return meta, err
}

// contractGrain is the number of vertices in a task, or between two checks for
// cancellation.
const contractGrain = 1 << 12

// sumEdges appends the meta-edges of one community, each undirected one at its
// lower end. totals is zero before and after.
func (g *Graph) sumEdges(team *sched.Team, batch *Batch, members, communities []uint32, totals []float64) {
	first := len(batch.Edges)
	for i, v := range members {
		if i%contractGrain == contractGrain-1 {
			team.Check()
		}
		own := communities[v]
		add := func(other uint32, weight float64) {
			if totals[other] == 0 && weight > 0 {
				batch.Edges = append(batch.Edges, Edge{own, other})
			}
			totals[other] += weight
		}
		add(own, g.Loop(int(v)))
		neighbours, weights := g.Row(int(v))
		for at, u := range neighbours {
			if other := communities[u]; g.directed || other > own || other == own && u > v {
				add(other, Batch{Weights: weights}.weight(at))
			}
		}
	}
	for _, edge := range batch.Edges[first:] {
		batch.Weights = append(batch.Weights, totals[edge.To])
		totals[edge.To] = 0
	}
}
