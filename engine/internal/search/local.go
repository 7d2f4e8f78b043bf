package search

// A level in one process. Its arrays lie in the workspace's memory, which is a stack that each cycle releases.

import (
	"github.com/plouvain/plouvain/engine/internal/contract"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/move"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/internal/arena"
)

// Kernels is what the levels of one process work with.
type Kernels struct {
	Work   *level.Workspace
	Tables *tally.Pool
	Mover  *move.Mover
}

// NewKernels starts no loop, so a worker may call it.
func NewKernels(work *level.Workspace, objective level.Objective, order move.Order) *Kernels {
	tables := tally.NewPool(work)
	return &Kernels{work, tables, move.New(work, tables, objective, order)}
}

// Level returns a graph as a level.
func (k *Kernels) Level(g *level.Graph) Level { return local{Kernels: k, graph: g} }

// Contract builds the graph of some clusters, in the workspace's memory.
func (k *Kernels) Contract(g *level.Graph, clusters level.Clusters) level.Contraction {
	return contract.Graph(k.Work, k.Tables, k.Mover.Objective, g, clusters)
}

type local struct {
	*Kernels
	graph   *level.Graph
	leftOut int // the vertices without an edge that finer levels have left out
}

func (l local) Size() policy.Size         { return l.graph.Size() }
func (l local) Alone(labels Labels) Phase { return l.Mover.Alone(l.graph, labels) }
func (l local) From(labels Labels) Phase  { return l.Mover.From(l.graph, labels) }
func (l local) Within(communities, parts Labels) Phase {
	return l.Mover.Within(l.graph, communities, parts)
}
func (l local) Delegate(Labels, Pass) []level.Record { return nil }

func (l local) Terms(labels Labels) level.Terms {
	return l.Work.Terms(l.Mover.Objective, l.graph, labels)
}

func (l local) Contract(clusters, communities Labels, keep *arena.Arena) (Coarse, Labels) {
	team, memory, scratch, of := l.Work.TeamFor(l.graph), &l.Work.Memory, &l.Work.Scratch, clusters
	if keep != nil {
		of = arena.Take[uint32](keep, len(clusters))
	}
	c := l.Kernels.Contract(l.graph, level.Number(team, scratch, l.graph, clusters, of, !l.Mover.Sequential && !l.graph.Scale.IsSigned()))
	coarse := coarse{local{l.Kernels, c.Coarse, l.leftOut + c.Count - c.Linked}, l.graph, c}
	if communities == nil {
		return coarse, arena.Take[uint32](memory, c.Linked)
	}
	upper := level.LabelsOfClusters(team, memory, communities, c.Of, c.Linked)
	level.CompactBelow(team, scratch, upper, len(communities))
	return coarse, upper
}

func (l local) BySize(labels, numbers Labels) int {
	team := l.Work.TeamFor(l.graph)
	count := level.Number(team, &l.Work.Scratch, l.graph, labels, numbers, false).Count
	level.SortBySize(team, &l.Work.Scratch, numbers, count)
	return count
}

func (l local) Induce(_, numbers Labels, first, last int) (Subgraph, Labels) {
	mark := l.Work.Memory.Mark()
	sub := contract.Induce(l.Work, l.Mover.Objective, l.graph, numbers, uint32(first), uint32(last))
	return subgraph{local{Kernels: l.Kernels, graph: sub.Graph}, sub, mark}, sub.Labels
}

type coarse struct {
	local
	finer       *level.Graph
	contraction level.Contraction
}

func (c coarse) Describe(finer *level.Record) level.Record {
	finer.Clusters = c.contraction.Of
	return level.Record{Vertices: c.leftOut, Lone: c.graph.LoneCount}
}

func (c coarse) Project(upper, labels Labels) Phase {
	return c.Mover.Project(c.finer, labels, c.contraction, upper)
}

type subgraph struct {
	local
	induced contract.Subgraph
	mark    arena.Mark
}

func (s subgraph) Relabel(labels, communities Labels) {
	s.induced.Relabel(s.Work.Team, &s.Work.Scratch, labels, communities)
}

func (s subgraph) Free() { s.Work.Memory.Release(s.mark) }
