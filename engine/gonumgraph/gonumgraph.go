// Package gonumgraph converts graphs and partitions from and to those of gonum.
// It is apart from engine so that only its users depend on gonum.
package gonumgraph

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/graph"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/partition"
)

// Communities replaces community.Modularize(g, γ, source).Communities(): it
// returns g's own nodes by community, largest first, in the form that community.Q
// takes. The resolution and the seed are in the options. As in gonum, a directed
// graph is given directed modularity.
func Communities(ctx context.Context, g graph.Graph, options engine.Options) ([][]graph.Node, error) {
	converted, nodes, err := From(ctx, g, options.Threads)
	if err != nil {
		return nil, err
	}
	result, err := engine.Detect(ctx, converted, options)
	if result == nil {
		return nil, err
	}
	return Group(nodes, result.Communities), err
}

// From copies g, on the given number of threads (0: all cores), of which only
// one calls g's methods. Vertex v is nodes[v]; they are in order of ID, and named by it.
//
// A [graph.Directed] stays directed. Weights come from a [graph.Weighted], and
// must be finite and not negative; otherwise every edge weighs 1, however many
// lines a multigraph has there. A self-loop is an edge from a node to itself,
// not the "self" weight of gonum's simple graphs. In an undirected graph it adds
// twice its weight to the degree, where community.Q adds it once.
func From(ctx context.Context, g graph.Graph, threads int) (converted *csr.Graph, nodes []graph.Node, err error) {
	nodes = graph.NodesOf(g.Nodes())
	slices.SortFunc(nodes, func(a, b graph.Node) int { return cmp.Compare(a.ID(), b.ID()) })
	ids := make([]int64, len(nodes))
	for v, node := range nodes {
		ids[v] = node.ID()
	}
	_, directed := g.(graph.Directed)
	var edges csr.Batch
	for v := range ids {
		if err := cmp.Or(ctx.Err(), appendRow(&edges, g, ids, v, directed)); err != nil {
			return nil, nil, err
		}
	}
	options := csr.Options{Directed: directed, Names: csr.IntegerNames(ids), Threads: threads}
	converted, _, err = csr.Build(ctx, []csr.Batch{edges}, options)
	return converted, nodes, err
}

// appendRow appends the edges from vertex v, an undirected one at its lower end.
func appendRow(edges *csr.Batch, g graph.Graph, ids []int64, v int, directed bool) error {
	weighted, isWeighted := g.(graph.Weighted)
	for neighbours := g.From(ids[v]); neighbours.Next(); {
		id := neighbours.Node().ID()
		if !directed && id < ids[v] {
			continue
		}
		u, found := slices.BinarySearch(ids, id)
		if !found {
			return fmt.Errorf("node %d has the neighbour %d, which is not among the nodes", ids[v], id)
		}
		edges.Edges = append(edges.Edges, csr.Edge{From: uint32(v), To: uint32(u)})
		if !isWeighted {
			continue
		}
		weight, _ := weighted.Weight(ids[v], id)
		if !(weight >= 0 && weight <= math.MaxFloat64) {
			return fmt.Errorf("the edge from node %d to %d weighs %v: weights must be finite and not negative", ids[v], id, weight)
		}
		edges.Weights = append(edges.Weights, weight)
	}
	return nil
}

// Group returns the nodes of each community of p, where vertex v is nodes[v].
func Group(nodes []graph.Node, p partition.Partition) [][]graph.Node {
	groups := make([][]graph.Node, p.Count())
	for v, community := range p {
		groups[community] = append(groups[community], nodes[v])
	}
	return groups
}
