// Package girvannewman is the divisive method of Girvan and Newman (2002): it
// removes the edge of highest betweenness, again and again, and records each time
// a component falls in two.
//
// A weight is a strength. As in Newman's "Analysis of weighted networks" (2004),
// an edge of weight w stands for w parallel edges that share its traffic: paths
// are measured in hops, and betweenness is divided by weight.
package girvannewman

import (
	"context"
	"slices"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/dendro"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// Options configures [Cluster].
type Options struct {
	// Threads is the number of workers, 0 for all cores. It does not change the result.
	Threads int
}

const (
	// lightest keeps betweenness over weight finite.
	lightest = 1e-280
	// tie is the relative difference below which two scores differ only by rounding.
	tie = 1e-10
)

// Cluster removes every edge of the undirected graph g, and returns the splits as
// merges, last split first. The height of a merge is its number, from 1. It takes
// time O(m²n), and memory O(m) for each worker.
func Cluster(ctx context.Context, g *csr.Graph, options Options) (d *partition.Dendrogram, err error) {
	err = sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		scaled, err := dendro.Scale(team, g, "girvan-newman", lightest)
		if err != nil {
			return err
		}
		splits, err := divide(team, scaled)
		if err != nil {
			return err
		}
		forest := dendro.NewForest(g.Vertices())
		forest.Undo(splits)
		d = forest.Finish()
		return nil
	})
	return d, err
}

// Estimate projects the running time of [Cluster], to an order of magnitude, from
// the sizes of the components.
func Estimate(g *csr.Graph, options Options) time.Duration {
	const nanosecondsPerStep = 1
	offsets, targets, _ := g.Rows()
	var steps float64
	for _, size := range dendro.Sizes(offsets, targets) {
		// After about as many removals as it has independent cycles, a component is in pieces.
		steps += float64((size.Edges - size.Vertices + 2) * size.Vertices * size.Edges)
	}
	return dendro.Nanoseconds(nanosecondsPerStep * steps / float64(sched.Workers(options.Threads)))
}

// component is a connected piece of what is left, as a graph of its own.
type component struct {
	*dendro.Graph
	members []uint32 // the vertices' numbers in the whole graph
	weakest [2]uint32
}

// division keeps the components that still have an edge, each under its first
// member. Betweenness is recomputed only in the one that lost an edge.
type division struct {
	team       *sched.Team
	components []*component
	queue      *dendro.Queue
	counter    counter
}

func divide(team *sched.Team, g *dendro.Graph) (splits []dendro.Split, err error) {
	n := g.Vertices()
	d := division{team, make([]*component, n), dendro.NewQueue(n), make(counter, team.Workers())}
	whole := &component{Graph: g, members: make([]uint32, n)}
	for v := range whole.members {
		whole.members[v] = uint32(v)
	}
	for err = d.admit(whole, dendro.Components(team, g.Offsets, g.Targets)); err == nil && d.queue.Len() > 0; {
		first := d.queue.First()
		c := d.components[first]
		d.queue.Remove(first)
		d.components[first] = nil
		u, v := c.weakest[0], c.weakest[1]
		c.removeArc(u, v)
		c.removeArc(v, u)
		pieces := dendro.Components(team, c.Offsets, c.Targets)
		if len(pieces) > 1 {
			splits = append(splits, dendro.Split{c.members[u], c.members[v]})
		}
		err = d.admit(c, pieces)
	}
	return splits, err
}

// admit queues the connected pieces of parent by the score of their weakest edge.
func (d *division) admit(parent *component, pieces [][]uint32) error {
	for _, piece := range pieces {
		if len(piece) == 1 {
			continue
		}
		c := &component{Graph: parent.Induced(d.team, piece), members: piece}
		for i, v := range piece {
			c.members[i] = parent.members[v]
		}
		betweenness, err := d.counter.betweenness(d.team, c.Graph)
		if err != nil {
			return err
		}
		d.components[c.members[0]] = c
		d.queue.Set(c.members[0], -c.findWeakest(betweenness))
	}
	return nil
}

// findWeakest notes the first edge of the highest score, and returns that score.
func (c *component) findWeakest(betweenness []float64) (highest float64) {
	for v := range c.Vertices() {
		for arc := c.Offsets[v]; arc < c.Offsets[v+1]; arc++ {
			if score := betweenness[arc] / c.Weights[arc]; score > highest*(1+tie) {
				highest, c.weakest = score, [2]uint32{uint32(v), c.Targets[arc]}
			}
		}
	}
	return highest
}

func (c *component) removeArc(from, to uint32) {
	neighbours, _ := c.Row(int(from))
	arc := int(c.Offsets[from]) + slices.Index(neighbours, to)
	c.Targets, c.Weights = slices.Delete(c.Targets, arc, arc+1), slices.Delete(c.Weights, arc, arc+1)
	for v := int(from) + 1; v < len(c.Offsets); v++ {
		c.Offsets[v]--
	}
}
