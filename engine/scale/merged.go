package scale

import (
	"context"
	"fmt"
	"math"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/partition"
)

const (
	// probes is the number of communities that vote.
	probes = 3
	// limitReach, times the square root of twice the edges, is the largest volume that the resolution limit explains.
	// Chance puts 64 edges between the halves of such a community, so a few more or fewer no longer decide a merge.
	limitReach = 16
)

// ProbablyMerged reports whether most vertices of p lie in communities that are several merged by the resolution limit
// of modularity (Fortunato and Barthélemy 2007). It searches the communities of up to three vertices, each alone, for parts
// that chance does not explain. It reads O(√m) edges, so it takes a tiny share of the time of a search.
func ProbablyMerged(ctx context.Context, g *csr.Graph, p partition.Partition) (bool, error) {
	if len(p) != g.Vertices() {
		return false, fmt.Errorf("the partition has %d vertices and the graph %d", len(p), g.Vertices())
	}
	merged, whole := 0, 0
	for probe := 0; len(p) > 0 && 2*max(merged, whole) < probes; probe++ {
		splits, err := hasParts(ctx, g, membersWithinLimit(g, p, p[(2*probe+1)*len(p)/(2*probes)]))
		switch {
		case err != nil:
			return false, err
		case splits:
			merged++
		default:
			whole++
		}
	}
	return merged > whole, nil
}

// membersWithinLimit returns the members of a community, or nil if it is too large for the resolution limit to explain.
func membersWithinLimit(g *csr.Graph, p partition.Partition, community uint32) (members []uint32) {
	offsets, targets, _ := g.Rows()
	budget := int64(limitReach * math.Sqrt(float64(len(targets))))
	for v, own := range p {
		if own != community {
			continue
		}
		members, budget = append(members, uint32(v)), budget-(offsets[v+1]-offsets[v])
		if budget < 0 {
			return nil
		}
	}
	return members
}

// hasParts reports whether the subgraph of some vertices has communities of its own.
func hasParts(ctx context.Context, g *csr.Graph, members []uint32) (bool, error) {
	subgraph, err := g.WithoutLoops().Subgraph(ctx, members)
	if err != nil {
		return false, err
	}
	subgraph, err = subgraph.Undirected(ctx, 1)
	if err != nil {
		return false, err
	}
	if !g.Weighted() {
		subgraph = subgraph.WithoutWeights() // opposite arcs are one edge
	}
	options := engine.Options{Effort: engine.Fast, Threads: 1}
	m, err := newModel(ctx, subgraph, options)
	if err != nil {
		return false, err
	}
	run, err := engine.Detect(ctx, subgraph, options)
	if err != nil {
		return false, err
	}
	f, err := m.measure(ctx, run.Communities)
	if err != nil {
		return false, err
	}
	return m.supports(ctx, run.Communities, f)
}
