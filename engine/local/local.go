// Package local finds the community around a vertex or a set of seeds, by
// personalised PageRank and a sweep for low conductance (Andersen, Chung and Lang
// 2006; Andersen and Lang 2006).
//
// A query reads only the part of the graph near its seeds, so its time and memory
// depend on the size of the answer and not on that of the graph. Nothing is random.
package local

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// DefaultMaxSize is the default of [Options.MaxSize].
const DefaultMaxSize = 10_000

// Options configures a [Finder].
type Options struct {
	// MaxSize bounds a community, unless its seeds alone are more. Where no smaller
	// community stands out, it also sets the cost of a query. 0 means DefaultMaxSize.
	MaxSize int
	// Threads is the number of workers; 0 means all cores.
	Threads int
}

// Finder answers queries on one graph. It is safe for concurrent use.
type Finder struct {
	graph   *csr.Graph // undirected
	unit    float64    // the heaviest weight; all are divided by it so that no sum overflows
	volume  float64
	options Options
}

// verticesPerTask makes a task that reads rows last some tens of microseconds.
const verticesPerTask = 1 << 11

// NewFinder reads g once, for its volume. Weights count, and direction does not: a
// directed graph is copied.
func NewFinder(ctx context.Context, g *csr.Graph, options Options) (_ *Finder, err error) {
	switch {
	case g == nil:
		return nil, errors.New("no graph was given")
	case options.MaxSize < 0:
		return nil, fmt.Errorf("the greatest size, %d, cannot be negative", options.MaxSize)
	}
	options.MaxSize = cmp.Or(options.MaxSize, DefaultMaxSize)
	f := &Finder{options: options}
	if f.graph, err = g.Undirected(ctx, options.Threads); err != nil {
		return nil, err
	}
	err = sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		f.unit = cmp.Or(sched.Reduce(team, g.Vertices(), verticesPerTask, 0, f.heaviest, math.Max), 1)
		f.volume = sched.Sum(team, g.Vertices(), verticesPerTask, func(_, lo, hi int) (sum float64) {
			for v := lo; v < hi; v++ {
				sum += f.degree(v)
			}
			return sum
		})
		return nil
	})
	if err != nil {
		return nil, err
	}
	return f, nil
}

func (f *Finder) heaviest(_, lo, hi int) (heaviest float64) {
	for v := lo; v < hi && f.graph.Weighted(); v++ {
		if _, weights := f.graph.Row(v); len(weights) > 0 {
			heaviest = max(heaviest, slices.Max(weights))
		}
		heaviest = max(heaviest, f.graph.Loop(v))
	}
	return heaviest
}

// loop returns what v's self-loop adds to its degree.
func (f *Finder) loop(v int) float64 { return 2 * (f.graph.Loop(v) / f.unit) }

func (f *Finder) degree(v int) float64 {
	neighbours, weights := f.graph.Row(v)
	if weights == nil {
		return f.loop(v) + float64(len(neighbours))
	}
	degree := f.loop(v)
	for _, weight := range weights {
		degree += weight / f.unit
	}
	return degree
}

// Communities answers the queries in parallel. A query is a set of seeds, and its
// answer, at the same position in the cover, holds them all.
func (f *Finder) Communities(ctx context.Context, queries ...[]uint32) (partition.Cover, error) {
	for i, seeds := range queries {
		if len(seeds) == 0 {
			return nil, fmt.Errorf("query %d has no seed", i)
		}
		if highest := slices.Max(seeds); int(highest) >= f.graph.Vertices() {
			return nil, fmt.Errorf("query %d has vertex %d and the graph %d vertices", i, highest, f.graph.Vertices())
		}
	}
	cover := make(partition.Cover, len(queries))
	err := sched.Run(ctx, min(sched.Workers(f.options.Threads), max(len(queries), 1)), func(team *sched.Team) error {
		team.Each(len(queries), func(_, i int) { cover[i] = newWalk(team, f, queries[i]).community() })
		return nil
	})
	if err != nil {
		return nil, err
	}
	return cover, nil
}
