package csr

import (
	"context"

	"github.com/plouvain/plouvain/sched"
)

// Undirected returns g itself if it is undirected, and otherwise the graph in
// which each arc is an edge. Opposite arcs add up, so no weight is lost.
func (g *Graph) Undirected(ctx context.Context, threads int) (*Graph, error) {
	if !g.directed {
		return g, nil
	}
	arcs := Batch{Edges: make([]Edge, len(g.targets)), Weights: g.weights}
	err := sched.Run(ctx, threads, func(team *sched.Team) error {
		team.Chunks(sched.Split(team, g.offsets, pieceSize), func(_, lo, hi int) {
			for v := lo; v < hi; v++ {
				for at := g.offsets[v]; at < g.offsets[v+1]; at++ {
					arcs.Edges[at] = Edge{uint32(v), g.targets[at]}
				}
			}
		})
		return nil
	})
	if err != nil {
		return nil, err
	}
	var loops Batch
	for v, weight := range g.loops {
		if weight > 0 {
			loops.Edges = append(loops.Edges, Edge{uint32(v), uint32(v)})
			loops.Weights = append(loops.Weights, weight)
		}
	}
	undirected, _, err := Build(ctx, []Batch{arcs, loops}, Options{
		Vertices: g.Vertices(), Duplicates: DuplicatesSum, Names: g.names, Sides: g.sides, Threads: threads,
	})
	return undirected, err
}
