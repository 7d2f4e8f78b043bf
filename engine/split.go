package engine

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
	"github.com/plouvain/plouvain/sched"
)

// forest holds each vertex's parent.
type forest []uint32

// components writes into out, for each vertex, the first vertex of its connected
// piece among the vertices that share its label, and also its outer label unless
// outer is nil. out may be labels itself.
func components(team *sched.Team, scratch *arena.Arena, l *level, labels, outer, out []uint32) {
	defer scratch.Release(scratch.Mark())
	s := splitter{level: l, labels: labels, outer: outer,
		trees: arena.Take[uint32](scratch, len(labels)), anchors: arena.Take[uint32](scratch, len(labels))}
	team.Ranges(len(labels), vertexGrain, s.linkFirst)
	team.Ranges(len(labels), vertexGrain, s.linkLast)
	team.Chunks(l.chunks(team), s.linkRest)
	team.Ranges(len(labels), vertexGrain, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			out[v] = s.trees.root(uint32(v))
		}
	})
}

type splitter struct {
	level         *level
	labels, outer []uint32
	trees         forest
	anchors       []uint32 // for each label, a vertex of the tree whose edges need no reading
}

func (s *splitter) together(u, v uint32) bool {
	return s.labels[u] == s.labels[v] && (s.outer == nil || s.outer[u] == s.outer[v])
}

// linkFirst needs no atomics: each vertex writes only its own parent.
func (s *splitter) linkFirst(_, lo, hi int) {
	for v := uint32(lo); v < uint32(hi); v++ {
		s.trees[v], s.anchors[v] = v, noLabel
		for _, u := range s.level.row(v) {
			if s.together(u, v) {
				s.trees[v] = min(u, v)
				break
			}
		}
	}
}

func (s *splitter) linkLast(_, lo, hi int) {
	for v := uint32(lo); v < uint32(hi); v++ {
		row := s.level.row(v)
		for i := len(row) - 1; i >= 0; i-- {
			if s.together(row[i], v) {
				s.trees.link(row[i], v)
				break
			}
		}
	}
}

// linkRest may skip an edge only when both its ends are in the anchor's tree.
func (s *splitter) linkRest(_, lo, hi int) {
	for v := uint32(lo); v < uint32(hi); v++ {
		anchor := &s.anchors[s.labels[v]]
		root := s.trees.root(v)
		if atomic.LoadUint32(anchor) == noLabel {
			atomic.CompareAndSwapUint32(anchor, noLabel, root)
		}
		if first := atomic.LoadUint32(anchor); first == root || s.trees.root(first) == root {
			continue
		}
		for _, u := range s.level.row(v) {
			if s.together(u, v) {
				s.trees.link(u, v)
			}
		}
	}
}

// root finds v's root and halves the path to it. Any ancestor is a valid parent,
// so it does not matter whose store comes last.
func (f forest) root(v uint32) uint32 {
	for {
		parent := atomic.LoadUint32(&f[v])
		grandparent := atomic.LoadUint32(&f[parent])
		if parent == grandparent {
			return parent
		}
		atomic.StoreUint32(&f[v], grandparent)
		v = grandparent
	}
}

func (f forest) link(u, v uint32) {
	for {
		u, v = f.root(u), f.root(v)
		if u == v || atomic.CompareAndSwapUint32(&f[max(u, v)], max(u, v), min(u, v)) {
			return
		}
	}
}
