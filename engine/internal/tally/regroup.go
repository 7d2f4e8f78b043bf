package tally

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/unionfind"
	"github.com/plouvain/plouvain/sched"
)

// Regroup repairs the clusters of a coarsening after later moves. A cluster may then lie in
// several communities, or in pieces. Its heaviest connected piece within one community
// stands. Each other piece joins the neighbour in its own community to which one of its
// vertices has the most weight, a standing piece if it can. So does a vertex that is alone,
// if joinLone is set.
//
// It returns the groups, which are connected and numbered in the order of their first
// vertices, and for each the cluster that it continues. Both lie in w.Memory.
func (p *Pool) Regroup(w *level.Workspace, g *level.Graph, cluster, community []uint32, joinLone bool) (level.Clusters, []uint32) {
	defer w.Scratch.Release(w.Scratch.Mark())
	n := g.Vertices()
	r := regrouping{team: w.TeamFor(g), graph: g, community: community, piece: arena.Take[uint32](&w.Memory, n)}
	level.Overlay(r.team, &w.Scratch, g, community, cluster, r.piece)
	r.findStanding(&w.Scratch, cluster, joinLone)
	links := r.chooseLinks(&w.Scratch, p)

	forest := unionfind.Forest(arena.Take[uint32](&w.Scratch, n))
	level.Copy(r.team, forest, r.piece)
	r.eachPiece(func(v uint32) {
		if links[v] != 0 {
			forest.Link(v, uint32(links[v]))
		}
	})
	groups := arena.Take[uint32](&w.Memory, n)
	level.EachVertex(r.team, n, func(_, lo, hi int) {
		for v := uint32(lo); v < uint32(hi); v++ {
			groups[v] = forest.Root(v)
		}
	})
	count := level.Compact(r.team, &w.Scratch, groups)
	continued := arena.Take[uint32](&w.Memory, count)
	r.eachPiece(func(v uint32) {
		if forest[v] == v {
			continued[groups[v]] = cluster[v]
		}
	})
	r.eachPiece(func(v uint32) { // a group has at most one standing piece, as each other has one link
		if r.stands.Bit(v) != 0 {
			continued[groups[v]] = cluster[v]
		}
	})
	return level.AllLinked(groups, count), continued
}

// regrouping names each piece by its first vertex.
type regrouping struct {
	team             *sched.Team
	graph            *level.Graph
	community, piece []uint32
	stands           level.Bitset // by piece
}

func (r *regrouping) eachPiece(visit func(first uint32)) {
	level.EachVertex(r.team, len(r.piece), func(_, lo, hi int) {
		for v := uint32(lo); v < uint32(hi); v++ {
			if r.piece[v] == v {
				visit(v)
			}
		}
	})
}

func (r *regrouping) findStanding(scratch *arena.Arena, cluster []uint32, joinLone bool) {
	n := len(cluster)
	r.stands = level.NewBitset(r.team, scratch, n)
	defer scratch.Release(scratch.Mark())
	pieces := level.Communities{Labels: r.piece, Volumes: level.Volumes{Out: arena.Take[int64](scratch, n)}}
	pieces.SumVolumes(r.team, r.graph)
	heaviest := arena.Take[uint64](scratch, level.Bound(r.team, cluster))
	level.Fill(r.team, heaviest, 0)
	r.eachPiece(func(v uint32) { raise(&heaviest[cluster[v]], bid(pieces.Out[v], v)) })
	r.eachPiece(func(v uint32) {
		isLone := joinLone && !slices.ContainsFunc(r.graph.Row(v), func(u uint32) bool { return r.piece[u] == v })
		if uint32(heaviest[cluster[v]]) == v && !isLone {
			r.stands.Add(v)
		}
	})
}

// chooseLinks returns, for each piece that does not stand, its highest bid for a neighbour, or 0.
func (r *regrouping) chooseLinks(scratch *arena.Arena, tables *Pool) []uint64 {
	g, links := r.graph, arena.Take[uint64](scratch, len(r.piece))
	level.Fill(r.team, links, 0)
	r.team.Chunks(sched.Split(r.team, g.Offsets, policy.LargestTask), func(worker, lo, hi int) {
		t := tables.Table(worker, g, len(r.piece), false)
		for v := lo; v < hi; v++ {
			if own := r.piece[v]; r.stands.Bit(own) == 0 {
				t.Begin(g.Degree(uint32(v)))
				t.Gather(g, g.Offsets[v], g.Offsets[v+1], r.piece, own)
				raise(&links[own], r.highestBid(t, r.community[v]))
			}
		}
	})
	return links
}

// highestBid empties a table of pieces.
func (r *regrouping) highestBid(table *Table, community uint32) (highest uint64) {
	for _, at := range table.Foreign() {
		if piece, weight := table.Take(at); r.community[piece] == community {
			highest = max(highest, r.stands.Bit(piece)<<63|bid(weight, piece))
		}
	}
	return highest
}

// bid packs a weight and a piece into 63 bits that order by the weight.
func bid(weight int64, piece uint32) uint64 {
	return uint64(math.Float32bits(float32(max(weight, 0))))<<32 | uint64(piece)
}

// raise makes a shared number at least as high as value.
func raise(shared *uint64, value uint64) {
	for old := atomic.LoadUint64(shared); value > old && !atomic.CompareAndSwapUint64(shared, old, value); {
		old = atomic.LoadUint64(shared)
	}
}
