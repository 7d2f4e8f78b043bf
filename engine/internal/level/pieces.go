package level

// Local moving can leave a community in pieces, when the vertex that held them
// together moves on. Splitting them never lowers the quality.
//
// The pieces are found by lock-free union-find. As in Afforest (Sutton, Ben-Nun
// and Barak 2018), two edges of each vertex are linked first, which gathers most
// of a community into one tree; only vertices outside that tree have all their
// edges read. A parent is always below its child, so a root is the first vertex
// of its piece whatever the order of the links.

import (
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/prefetch"
	"github.com/plouvain/plouvain/internal/unionfind"
	"github.com/plouvain/plouvain/sched"
)

// fetchVertices is how many vertices have their cache misses overlapped.
const fetchVertices = 1 << 7

// Pieces writes into out, for each vertex, the first vertex of its connected
// piece among the vertices that share its label, and also its outer label unless
// outer is nil. out may be labels itself.
func Pieces(team *sched.Team, scratch *arena.Arena, g *Graph, labels, outer, out []uint32) {
	defer scratch.Release(scratch.Mark())
	take := func() []uint32 { return arena.Take[uint32](scratch, len(labels)) }
	s := splitter{graph: g, labels: labels, outer: outer, trees: take(), anchors: take(), others: take()}
	chunks := sched.Split(team, g.Offsets, g.Size().LongTaskCost(team.Workers())) // paths are short within a chunk
	team.Chunks(chunks, s.linkFirst)
	team.Chunks(chunks, s.linkLast)
	team.Chunks(chunks, s.linkRest)
	team.Chunks(chunks, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			out[v] = s.trees.Root(s.others[v])
		}
	})
}

type splitter struct {
	graph         *Graph
	labels, outer []uint32
	trees         unionfind.Forest
	anchors       []uint32 // for each label, a vertex of the tree whose edges need no reading
	others        []uint32 // for each vertex, another of its piece: its last neighbour, later an ancestor
}

func (s *splitter) together(u, v uint32) bool {
	return s.labels[u] == s.labels[v] && (s.outer == nil || s.outer[u] == s.outer[v])
}

// linkFirst hangs each vertex under its first neighbour, and notes its last. It
// needs no atomics: a task reads and writes only the parents of its own vertices.
func (s *splitter) linkFirst(_, lo, hi int) {
	for v := uint32(lo); v < uint32(hi); v++ {
		if s.graph.Scattered && (v-uint32(lo))%fetchVertices == 0 {
			s.fetchEnds(v, min(v+fetchVertices, uint32(hi)))
		}
		parent, last := v, v
		row := s.graph.Row(v)
		for len(row) > 0 && !s.together(row[0], v) {
			row = row[1:]
		}
		if len(row) > 0 {
			for !s.together(row[len(row)-1], v) {
				row = row[:len(row)-1]
			}
			parent, last = min(row[0], v), row[len(row)-1]
		}
		s.trees[v], s.anchors[v], s.others[v] = parent, NoLabel, last
		if parent >= uint32(lo) {
			s.trees[v] = s.trees[parent]
		}
	}
}

// fetchEnds asks for the labels of the first two and last two neighbours of some vertices.
func (s *splitter) fetchEnds(lo, hi uint32) {
	var ends [4 * fetchVertices]uint32
	count := 0
	for v := lo; v < hi; v++ {
		if row := s.graph.Row(v); len(row) > 1 {
			ends[count], ends[count+1], ends[count+2], ends[count+3] = row[0], row[1], row[len(row)-2], row[len(row)-1]
			count += 4
		}
	}
	prefetch.At(s.labels, ends[:count])
}

func (s *splitter) linkLast(_, lo, hi int) {
	for ; lo < hi; lo += fetchVertices {
		others := s.others[lo:min(lo+fetchVertices, hi)]
		if s.graph.Scattered {
			prefetch.At(s.trees, others)
			prefetch.Through(s.trees, s.trees, others)
		}
		for i, u := range others {
			s.trees.Link(u, uint32(lo+i))
		}
	}
}

// linkRest may skip an edge only when both its ends are in the anchor's tree.
func (s *splitter) linkRest(_, lo, hi int) {
	for v := uint32(lo); v < uint32(hi); v++ {
		anchor, root := &s.anchors[s.labels[v]], s.trees.Root(v)
		s.others[v] = root
		if atomic.LoadUint32(anchor) == NoLabel {
			atomic.CompareAndSwapUint32(anchor, NoLabel, root)
		}
		if first := atomic.LoadUint32(anchor); first == root || s.trees.Root(first) == root {
			continue
		}
		for _, u := range s.graph.Row(v) {
			if s.together(u, v) {
				s.trees.Link(u, v)
			}
		}
	}
}
