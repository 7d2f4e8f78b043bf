package csr

import (
	"context"
	"fmt"
	"slices"

	"github.com/plouvain/plouvain/internal/subgraph"
	"github.com/plouvain/plouvain/sched"
)

// Subgraph returns the graph on some of g's vertices, which are given in increasing order. Its vertex i is
// members[i]. It keeps the direction, weights, self-loops and sides, but not the names.
// It takes time linear in the members and their edges.
func (g *Graph) Subgraph(ctx context.Context, members []uint32) (*Graph, error) {
	for i, v := range members {
		if int(v) >= g.Vertices() {
			return nil, fmt.Errorf("vertex %d is not in a graph of %d vertices", v, g.Vertices())
		}
		if i > 0 && v <= members[i-1] {
			return nil, fmt.Errorf("vertex %d follows %d: the members of a subgraph must be in increasing order", v, members[i-1])
		}
	}
	sub := &Graph{directed: g.directed, loops: pick(g.loops, members), sides: pick(g.sides, members)}
	err := sched.Run(ctx, 1, func(team *sched.Team) error {
		rows := subgraph.Of(team, subgraph.Rows{Offsets: g.offsets, Targets: g.targets, Weights: g.weights}, members)
		sub.offsets, sub.targets, sub.weights = rows.Offsets, rows.Targets, rows.Weights
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, loop := range sub.loops {
		if loop > 0 {
			sub.loopCount++
		}
	}
	if sub.loopCount == 0 {
		sub.loops = nil
	}
	isWeight := func(weight float64) bool { return weight != 0 && weight != 1 }
	if !slices.ContainsFunc(sub.weights, isWeight) && !slices.ContainsFunc(sub.loops, isWeight) {
		sub.weights = nil // as Build does
	}
	return sub, nil
}

// pick returns the members' values, or nil if the vertices have none.
func pick[T any](values []T, members []uint32) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(members))
	for i, v := range members {
		picked[i] = values[v]
	}
	return picked
}
