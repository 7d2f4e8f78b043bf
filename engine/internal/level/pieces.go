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

	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/unchecked"
	"github.com/plouvain/plouvain/internal/unionfind"
	"github.com/plouvain/plouvain/sched"
)

// Pieces writes into out, for each vertex, the first vertex of its connected
// piece among the vertices that share its label. out may be labels itself.
func Pieces(team *sched.Team, scratch *arena.Arena, g *Graph, labels, out []uint32) {
	defer scratch.Release(scratch.Mark())
	take := func(n int) []uint32 { return arena.Take[uint32](scratch, n) }
	s := splitter{graph: g, labels: labels, trees: take(len(labels)), others: take(len(labels)), anchors: take(Bound(team, labels))}
	Fill(team, s.anchors, NoLabel)
	chunks := sched.Split(team, g.Offsets, max(g.Size().Cost()/(16*team.Workers()), policy.LeastTask)) // paths are short within a chunk
	team.Chunks(chunks, s.linkFirst)
	team.Chunks(chunks, s.linkLast)
	team.Chunks(chunks, s.linkRest)
	team.Chunks(chunks, func(_, lo, hi int) { s.writeRoots(out[lo:hi], s.others[lo:hi]) })
}

type splitter struct {
	graph   *Graph
	labels  []uint32
	trees   unionfind.Forest
	anchors []uint32 // for each label, a vertex of the tree whose edges need no reading
	others  []uint32 // for each vertex, another of its piece: its last neighbour, later an ancestor
}

// linkFirst hangs each vertex under its first neighbour, and notes its last. It
// needs no atomics: a task reads and writes only the parents of its own vertices.
func (s *splitter) linkFirst(_, lo, hi int) {
	offsets, targets, labels, trees, others := s.graph.Offsets, s.graph.Targets, s.labels, s.trees, s.others
	for v := uint32(lo); v < uint32(hi); v++ {
		first, last, own := *unchecked.At(offsets, v), *unchecked.At(offsets, v+1)-1, *unchecked.At(labels, v)
		for first <= last && *unchecked.At(labels, *unchecked.At(targets, first)) != own {
			first++
		}
		*unchecked.At(trees, v), *unchecked.At(others, v) = v, v
		if first > last {
			continue
		}
		for *unchecked.At(labels, *unchecked.At(targets, last)) != own {
			last--
		}
		parent := v - (v-*unchecked.At(targets, first))&-uint32(OneIf(*unchecked.At(targets, first) < v))
		inTask := -uint32(OneIf(parent >= uint32(lo)))
		*unchecked.At(trees, v) = *unchecked.At(trees, v^(v^parent)&inTask)&inTask | parent&^inTask
		*unchecked.At(others, v) = *unchecked.At(targets, last)
	}
}

func (s *splitter) linkLast(_, lo, hi int) {
	trees := s.trees
	for i, u := range s.others[lo:hi] {
		if a, b := trees.Ancestor(u), trees.Ancestor(uint32(lo+i)); a != b {
			trees.Link(a, b)
		}
	}
}

// linkRest may skip an edge only when both its ends are in the anchor's tree.
func (s *splitter) linkRest(_, lo, hi int) {
	labels, trees, anchors, others := s.labels, s.trees, s.anchors, s.others[lo:hi]
	for i, own := range labels[lo:hi] {
		v, anchor := uint32(lo+i), unchecked.At(anchors, own)
		others[i] = trees.Ancestor(v)
		if others[i] == atomic.LoadUint32(anchor) {
			continue
		}
		root, first := trees.Root(others[i]), atomic.LoadUint32(anchor)
		others[i] = root
		if root == first {
			continue
		}
		if (first == NoLabel || trees.Root(first) == root) && atomic.CompareAndSwapUint32(anchor, first, root) {
			continue
		}
		for _, u := range s.graph.Row(v) {
			if *unchecked.At(labels, u) == own && trees.Ancestor(u) != root {
				trees.Link(u, root)
			}
		}
	}
}

// writeRoots runs once all links are made.
func (s *splitter) writeRoots(roots, vertices []uint32) {
	trees := s.trees
	for i, v := range vertices {
		roots[i] = trees.Ancestor(v)
		if trees.Ancestor(roots[i]) != roots[i] {
			roots[i] = trees.Root(v)
		}
	}
}

// Overlay writes a labelling that keeps together only the neighbours that two others both do. out may be either.
func Overlay(team *sched.Team, scratch *arena.Arena, g *Graph, a, b, out []uint32) {
	defer scratch.Release(scratch.Mark())
	trees := unionfind.Forest(arena.Take[uint32](scratch, len(a)))
	Identity(team, trees)
	team.Chunks(sched.Split(team, g.Offsets, policy.LargestTask), func(_, lo, hi int) {
		for v := uint32(lo); v < uint32(hi); v++ {
			for _, u := range g.Row(v) {
				if OneIf(u < v)&OneIf(a[u] == a[v])&OneIf(b[u] == b[v]) != 0 && trees.Ancestor(u) != trees.Ancestor(v) {
					trees.Link(u, v)
				}
			}
		}
	})
	EachVertex(team, len(out), func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			out[v] = trees.Root(uint32(v))
		}
	})
}
