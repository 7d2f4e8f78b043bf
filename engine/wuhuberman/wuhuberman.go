// Package wuhuberman divides a graph by voltages (Wu and Huberman 2004).
//
// The edges are resistors whose conductance is their weight. With a battery
// between two distant vertices, the voltage falls little inside a community and
// much between two. The vertices are ordered by voltage, and the order is cut.
//
// The paper needs the communities' number and rough size to choose the cut, and
// takes a vote among many pairs of poles. Here a few pairs are tried, and the cut
// with the lowest cut/volume(left) + cut/volume(right) wins. The halves are then
// divided in the same way, as in package spectral.
package wuhuberman

import (
	"context"
	"math"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/dendro"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// Options configures [Cluster].
type Options struct {
	// Communities is the number at which to stop; 0 divides while modularity rises.
	Communities int
	// Resolution is modularity's γ; 0 means 1.
	Resolution float64
	// Threads is the number of workers, 0 for all cores. It does not change the result.
	Threads int
}

// polePairs is how many batteries are tried for one bisection. One is not enough,
// as its poles may lie in the same community.
const polePairs = 6

// Cluster divides the components of the undirected graph g, and returns the splits
// as merges at heights 1, 2, ..., last split first. Below them, at height 0, are
// the Uncut merges that assemble the final communities.
//
// A bisection takes O(m) for each step of the solver, and memory O(m).
func Cluster(ctx context.Context, g *csr.Graph, options Options) (*partition.Dendrogram, error) {
	return dendro.Divide(ctx, g, "wu-huberman", bisect, dendro.DivideOptions(options))
}

// Estimate projects the running time of [Cluster], to an order of magnitude. The
// solver's steps grow as √n on a mesh. In a small world they are few, but each
// bisection takes off one of about √n communities.
func Estimate(g *csr.Graph, options Options) time.Duration {
	const nanosecondsPerEdge = 1500 // times √n, over all the bisections that an edge is in
	steps := math.Sqrt(float64(g.Vertices()))
	return dendro.Nanoseconds(nanosecondsPerEdge * steps * float64(g.Edges()) / float64(sched.Workers(options.Threads)))
}

// bisect draws one pole of each pair, and takes a vertex farthest from it as the other.
func bisect(team *sched.Team, g *dendro.Graph, degrees []float64) (best []uint32) {
	circuit, draws := newCircuit(team, g, degrees), random.New(uint64(g.Vertices()))
	lowest := math.Inf(1)
	for range polePairs {
		source := uint32(draws.Below(g.Vertices()))
		side, cut := g.Sweep(team, degrees, circuit.voltages(source, farthest(g, source)))
		if best == nil || cut < lowest {
			best, lowest = side, cut
		}
	}
	return best
}

// farthest returns the last vertex that a breadth-first search reaches.
func farthest(g *dendro.Graph, from uint32) uint32 {
	seen, queue := make([]bool, g.Vertices()), append(make([]uint32, 0, g.Vertices()), from)
	seen[from] = true
	for head := 0; len(queue) < g.Vertices(); head++ {
		neighbours, _ := g.Row(int(queue[head]))
		for _, u := range neighbours {
			if !seen[u] {
				seen[u], queue = true, append(queue, u)
			}
		}
	}
	return queue[len(queue)-1]
}
