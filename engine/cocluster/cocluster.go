// Package cocluster groups the sources and the targets of a graph's arcs so that
// the density of arcs is even within each pair of groups. It minimises the MODL
// criterion (Boullé, "Estimation de la densité d'arcs dans les graphes de grande
// taille"), which has no parameter, finds groups that link outward as well as
// inward, and prefers a single cluster on a random graph.
//
// A weight is a number of arcs. An undirected edge is two arcs, one each way,
// and so is an undirected self-loop. In an undirected graph that is declared
// bipartite, an edge is one arc from side 0 to side 1.
package cocluster

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/sched"
)

// Options steers [Fit]. The zero value searches on all cores for a number of
// rounds that depends only on the size of the graph.
type Options struct {
	// Threads is the number of workers; 0 means all cores.
	Threads int
	// Seed decides the result, whatever Threads is, unless TimeLimit is reached.
	Seed uint64
	// Rounds is the length of the search; 0 means fewer the larger the graph is.
	Rounds int
	// TimeLimit, if positive, ends the search early with the best model so far.
	TimeLimit time.Duration
	// MaxClusters, if positive, merges the clusters that were found until neither
	// side has more. Should that cost more than a single cluster, one is returned.
	MaxClusters int
	// Progress, if set, gets the least cost so far. Calls never overlap, but may
	// come from any goroutine.
	Progress func(round, rounds int, cost float64)
}

// Fit returns the cheapest model that it finds, which never costs more than the
// single cluster. Its memory is proportional to the vertices and distinct arcs.
// If ctx ends during the search, it returns the best model so far and ctx's error.
func Fit(ctx context.Context, g *csr.Graph, options Options) (*Model, error) {
	if options.Rounds < 0 || options.TimeLimit < 0 || options.MaxClusters < 0 {
		return nil, errors.New("the rounds, time limit and maximum of clusters must not be negative")
	}
	limited := ctx
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, options.TimeLimit)
		defer cancel()
	}
	p, err := newProblem(g)
	if err != nil {
		return nil, err
	}
	if p.arcs == 0 {
		return emptyModel(g), nil
	}

	s := newSearch(p, options)
	stopped := s.run(limited)
	if stopped != nil && !errors.Is(stopped, limited.Err()) {
		return nil, stopped
	}
	var model *Model
	err = sched.Run(context.WithoutCancel(ctx), options.Threads, func(team *sched.Team) error {
		grid := newGrid(team, p, options.Seed)
		grid.load(s.best.labels)
		if options.MaxClusters > 0 {
			grid.coarsen(options.MaxClusters)
		}
		model = grid.model()
		model.Rounds, model.CutShort = s.finished, stopped != nil
		return nil
	})
	if err == nil && stopped != nil {
		err = ctx.Err()
	}
	return model, err
}

// Evaluate returns the model in which vertex v has the source cluster sources[v]
// and the target cluster targets[v]. Labels must lie in [0, g.Vertices()), except
// that one is ignored where the vertex has no arc. Clusters are numbered anew.
func Evaluate(ctx context.Context, g *csr.Graph, sources, targets []int32) (model *Model, err error) {
	p, err := newProblem(g)
	if err != nil {
		return nil, err
	}
	var given labels
	for side, byVertex := range [2][]int32{sources, targets} {
		if len(byVertex) != g.Vertices() {
			return nil, fmt.Errorf("%d vertices have %d labels", g.Vertices(), len(byVertex))
		}
		for _, v := range p.sides[side].vertex {
			if label := byVertex[v]; label < 0 || int(label) >= g.Vertices() {
				return nil, fmt.Errorf("vertex %s has the label %d, outside 0 to %d", g.Name(int(v)), label, g.Vertices()-1)
			}
			given[side] = append(given[side], uint32(byVertex[v]))
		}
	}
	if p.arcs == 0 {
		return emptyModel(g), nil
	}
	err = sched.Run(ctx, 1, func(team *sched.Team) error {
		grid := newGrid(team, p, 0)
		grid.load(given)
		model = grid.model()
		return nil
	})
	return model, err
}
