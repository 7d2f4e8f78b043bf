package evolve

import (
	"slices"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
)

// blocks is the connected sets of vertices that several labellings all keep together. Each of those
// is a labelling of the blocks too, as is any mixture of them. A block that is a whole component is
// settled, and left out of the graph, which raises all qualities there alike.
type blocks struct {
	level.Clusters
	graph *level.Graph
}

// overlay returns the labelling that keeps together only what all the given ones do.
func (b breeder) overlay(g *level.Graph, labellings [][]uint32) []uint32 {
	pieces := slices.Clone(labellings[0])
	for _, labels := range labellings[1:] {
		level.Overlay(b.work.TeamFor(g), &b.work.Scratch, g, pieces, labels, pieces)
	}
	return pieces
}

// blocksOf returns the blocks of some labellings. Their graph lies in the workspace's memory.
func (b breeder) blocksOf(g *level.Graph, labellings ...[]uint32) blocks {
	team, scratch, of := b.work.TeamFor(g), &b.work.Scratch, b.overlay(g, labellings)
	all := level.AllLinked(of, level.Compact(team, scratch, of))
	coarse := b.Contract(g, all)
	if coarse.Isolated == 0 {
		return blocks{all, coarse}
	}
	numbers := arena.Take[uint32](&b.work.Memory, all.Count)
	level.Identity(team, numbers)
	linked := level.Number(team, scratch, coarse, numbers, numbers, true)
	level.Project(team, of, of, numbers)
	return blocks{level.Clusters{Of: of, Count: all.Count, Linked: linked.Linked}, b.Contract(coarse, linked)}
}

// clusters labels each vertex with its cluster on the finest of some levels that is far smaller than the graph.
func (b breeder) clusters(levels []level.Record) []uint32 {
	labels := arena.Make[uint32](levels[0].Vertices)
	level.Identity(b.work.Team, labels)
	for _, record := range levels {
		if record.Vertices <= len(labels)/policy.LeastShrinking || record.Clusters == nil {
			break
		}
		level.Project(b.work.Team, labels, labels, record.Clusters)
	}
	return labels
}

// restrict turns a labelling that keeps every block together into one of the blocks.
func (b breeder) restrict(k blocks, labels []uint32) []uint32 {
	team, scratch := b.work.Team, &b.work.Scratch
	defer scratch.Release(scratch.Mark())
	dense := arena.Take[uint32](scratch, len(labels))
	level.Copy(team, dense, labels)
	level.Compact(team, scratch, dense)
	coarse := level.LabelsOfClusters(team, scratch, dense, k.Of, k.Count)
	level.FirstMembers(team, scratch, coarse, coarse) // so that a linked block's label is that of a linked block
	return slices.Clone(coarse[:k.Linked])
}

// expand turns a labelling of the blocks into one of their vertices.
func (b breeder) expand(k blocks, labels []uint32) []uint32 {
	fine := arena.Make[uint32](len(k.Of))
	level.Project(b.work.Team, fine, k.Of, labels)
	return fine
}
