// Package cohesive finds the subgraphs that have an exact definition: connected
// and biconnected components, cores, maximal cliques and n-cliques.
//
// Weights, self-loops and the direction of arcs are ignored. Every result,
// and the order of streamed ones, is the same at any number of threads.
package cohesive

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/sched"
)

// DefaultLimit is the default of [Options.Limit]: about a gigabyte of text.
const DefaultLimit = 100_000_000

// ErrLimit is wrapped by the error of a search that exceeds [Options.Limit].
var ErrLimit = errors.New("over the limit")

// Options configures a search. The zero value finds every group, on all cores.
type Options struct {
	// MinSize leaves out the groups of fewer vertices.
	MinSize int
	// Limit bounds the sum of the sizes of the cliques or n-cliques, which can be
	// exponential in the graph's size; 0 means DefaultLimit.
	Limit int64
	// Threads is the number of workers; 0 means all cores.
	Threads int
}

func (o Options) limit() int64 { return cmp.Or(o.Limit, DefaultLimit) }

// rows is an adjacency list for each vertex, in increasing order.
type rows struct {
	offsets []int64
	targets []uint32
}

func (r rows) vertices() int { return len(r.offsets) - 1 }

func (r rows) of(v uint32) []uint32 { return r.targets[r.offsets[v]:r.offsets[v+1]] }

// arcsPerTask makes a task that reads rows last some tens of microseconds.
const arcsPerTask = 1 << 14

// run checks the options, and calls job with the rows of g taken as undirected.
func run(ctx context.Context, g *csr.Graph, options Options, job func(*sched.Team, rows) error) error {
	switch {
	case g == nil:
		return errors.New("no graph was given")
	case options.MinSize < 0 || options.Limit < 0:
		return fmt.Errorf("the least size, %d, and the limit, %d, cannot be negative", options.MinSize, options.Limit)
	}
	g, err := g.WithoutWeights().Undirected(ctx, options.Threads)
	if err != nil {
		return err
	}
	offsets, targets, _ := g.Rows()
	return sched.Run(ctx, options.Threads, func(team *sched.Team) error { return job(team, rows{offsets, targets}) })
}
