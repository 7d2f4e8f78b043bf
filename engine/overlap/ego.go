package overlap

// Ego-splitting (Epasto, Lattanzi and Paes Leme 2017). A vertex's neighbours and the
// edges among them are its ego-net. The vertex is split into one persona for each
// connected piece of that, and each edge goes to the persona that it belongs with.
// A partition of the personas is then a cover of the vertices.

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// EgoOptions configures [EgoSplitting]. The zero value suits most graphs.
type EgoOptions struct {
	// Resolution multiplies the density that a community must have, so higher gives
	// smaller communities. 0 means 1.
	Resolution float64
	// MinSize leaves out smaller communities. 0 means 3, the least that holds a triangle.
	MinSize int
	// Seed decides the order in which personas are visited.
	Seed uint64
	// Threads is the number of workers; 0 means all cores.
	Threads int
}

const (
	defaultMinSize = 3
	// densityShare sets the constant Potts model's resolution from the mean density of
	// the ego-nets, which estimates the density inside communities. Half of it lies midway
	// to the empty background. Modularity would fuse small communities in a large graph.
	densityShare = 0.5
)

// EgoSplitting returns the communities of g's personas. Weights count in finding
// communities but not in splitting vertices. An edge that is in no triangle belongs
// to no persona, so a graph without triangles has no communities.
//
// Beyond one run of [engine.Detect], its time is about the sum over the edges of
// the lower degree of the two ends. It holds a second graph of at most g's edges.
func EgoSplitting(ctx context.Context, g *csr.Graph, options EgoOptions) (cover partition.Cover, err error) {
	switch {
	case g == nil:
		return nil, errNoGraph
	case !(options.Resolution >= 0 && options.Resolution <= math.MaxFloat64) || options.MinSize < 0:
		return nil, fmt.Errorf("the resolution, %v, and the least size, %d, must be finite and not negative", options.Resolution, options.MinSize)
	}
	if g, err = g.Undirected(ctx, options.Threads); err != nil {
		return nil, err
	}
	err = sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		p, err := splitEgos(ctx, team, g)
		if err != nil || len(p.owners) == 0 {
			return err
		}
		density := cmp.Or(options.Resolution, 1) * densityShare * p.egoDensity
		result, err := engine.Detect(ctx, p.graph, engine.Options{
			Quality:  partition.Quality{Function: partition.CPM, Resolution: density},
			Schedule: engine.Colour, Seed: options.Seed, Threads: options.Threads,
		})
		if err != nil {
			return err
		}
		communities, err := absorbFringes(ctx, p.graph, result.Communities, options.Threads)
		if err == nil {
			owner := func(persona uint32) []uint32 { return p.owners[persona : persona+1] }
			members := communities.Members()
			addBridges(team, p.graph, communities, members)
			cover = unite(team, members, cmp.Or(options.MinSize, defaultMinSize), owner)
		}
		return err
	})
	return cover, err
}
