package cocluster

import (
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/partition"
)

// None stands for the cluster of a vertex that has no arc on that side.
const None = -1

// Model is a grid of source clusters by target clusters. A graph without arcs
// has no clusters and costs nothing.
type Model struct {
	Sources, Targets Side
	// Blocks lists the pairs of clusters that have arcs, by source and then target.
	Blocks []Block
	Arcs   int64
	// Cost is the criterion in nats, and NullCost that of the single cluster.
	Cost, NullCost float64
	// Rounds counts the rounds of search that were finished. CutShort says that
	// the time limit or the context prevented the others.
	Rounds   int
	CutShort bool
}

// Side is the clusters of the sources or of the targets. They count from 0,
// largest first, ties by first vertex.
type Side struct {
	Cluster []int32 // for each vertex of the graph, or None
	Sizes   []int   // the vertices in each cluster
	Volumes []int64 // the arcs that leave each source cluster or enter each target cluster
}

// Block is the arcs from one source cluster to one target cluster.
type Block struct {
	Source, Target int
	Arcs           int64
}

// Expected returns the arcs that a block would have if sources and targets were
// independent.
func (m *Model) Expected(source, target int) float64 {
	return float64(m.Sources.Volumes[source]) * float64(m.Targets.Volumes[target]) / float64(m.Arcs)
}

func emptyModel(g *csr.Graph) *Model {
	return &Model{Sources: emptySide(g), Targets: emptySide(g)}
}

func emptySide(g *csr.Graph) Side { return Side{Cluster: slices.Repeat([]int32{None}, g.Vertices())} }

// model describes the grid, after numbering its clusters in the public order.
func (g *grid) model() *Model {
	g.load(labels{partition.FromLabels(g.axes[source].label), partition.FromLabels(g.axes[target].label)})
	m := &Model{
		Sources: g.side(source), Targets: g.side(target), Arcs: g.arcs,
		Cost: g.cost(), NullCost: g.null().cost,
	}
	for cluster, cells := range g.axes[source].lines {
		for _, c := range cells {
			m.Blocks = append(m.Blocks, Block{cluster, int(c.cluster), c.count})
		}
	}
	return m
}

func (g *grid) side(side int) Side {
	s := emptySide(g.graph)
	for member, v := range g.sides[side].vertex {
		s.Cluster[v] = int32(g.axes[side].label[member])
	}
	for _, m := range g.axes[side].masses {
		s.Sizes, s.Volumes = append(s.Sizes, int(m.size)), append(s.Volumes, m.volume)
	}
	return s
}
