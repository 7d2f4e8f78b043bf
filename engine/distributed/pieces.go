package distributed

// Connected pieces across ranks. Each rank first finds the pieces that its own rows show, and which
// pieces of other ranks they touch. Touching pieces then tell each other the lowest name that has
// reached them, until none falls. That takes as many deliveries as a piece's longest chain crosses ranks.

import (
	"slices"
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/unionfind"
)

// contact says that a piece of this rank touches one of another. Each is given by one of its vertices.
type contact struct {
	own     uint32 // a slot
	foreign uint32 // a name
}

// pieces splits clusters, in place, into their connected pieces, which take the name of their first vertex.
func (sh *shard) pieces(c clusters) clusters {
	scratch := sh.scratch
	defer scratch.Release(scratch.Mark())
	piece := sh.localPieces(c.of)
	contacts := sh.contacts(piece, c.of)
	lowest, told := arena.Take[uint32](scratch, sh.owned), arena.Take[uint32](scratch, len(contacts))
	level.Copy(sh.team, lowest, sh.names[:sh.owned])
	level.Fill(sh.team, told, level.NoLabel)
	for falling := true; falling; {
		sh.each(len(contacts), func(worker int, i uint32) {
			if to, name := contacts[i].foreign, lowest[contacts[i].own]; name < min(told[i], to) {
				told[i] = name
				sh.post.write(worker, sh.ownerOf(to), pieceNews, to, uint64(name))
			}
		})
		_, falling = sh.post.deliver()
		sh.read(pieceNews, func(pieces []uint32, names []uint64) {
			for i, piece := range pieces {
				lower(&lowest[piece], uint32(names[i]))
			}
		})
	}
	level.Project(sh.team, c.of[:sh.owned], piece[:sh.owned], lowest)
	sh.namesToSlots(c.of)
	return sh.number(c.of)
}

// localPieces returns, in the scratch, the lowest slot of each vertex's piece as far as this rank's rows show.
func (sh *shard) localPieces(labels []uint32) []uint32 {
	g, piece := sh.graph, arena.Take[uint32](sh.scratch, len(labels))
	level.Pieces(sh.team, sh.scratch, g, labels, piece)
	forest := unionfind.Forest(piece)
	sh.eachRow(func(_ int, v uint32) { // Pieces may leave an edge to its other end, but a ghost has no row
		if sh.audiences[v] == 0 {
			return
		}
		root, label := forest.Root(v), labels[v]
		for _, u := range g.Row(v) {
			if level.OneIf(labels[u] == label)&level.OneIf(atomic.LoadUint32(&forest[u]) != root) != 0 {
				forest.Link(u, v)
			}
		}
	})
	roots := arena.Take[uint32](sh.scratch, len(labels))
	sh.each(len(labels), func(_ int, v uint32) { roots[v] = forest.Root(v) })
	return roots
}

// contacts lists those that the ghosts in this rank's pieces make, with few repeats. It overwrites
// an array by vertex.
func (sh *shard) contacts(piece, atOwner []uint32) []contact {
	const recent = 1 << 10
	level.Project(sh.team, atOwner[:sh.owned], piece[:sh.owned], sh.names)
	share(sh, atOwner)
	lists := make([][]contact, sh.team.Workers())
	sh.team.Ranges(len(piece)-sh.owned, 16*level.VertexGrain, func(worker, lo, hi int) {
		list, seen := lists[worker], [recent]contact{{own: level.NoLabel}}
		for ghost := sh.owned + lo; ghost < sh.owned+hi; ghost++ {
			if c := (contact{piece[ghost], atOwner[ghost]}); int(c.own) < sh.owned && seen[c.foreign%recent] != c {
				list, seen[c.foreign%recent] = append(list, c), c
			}
		}
		lists[worker] = list
	})
	return slices.Concat(lists...)
}

func lower(least *uint32, value uint32) {
	for old := atomic.LoadUint32(least); value < old && !atomic.CompareAndSwapUint32(least, old, value); {
		old = atomic.LoadUint32(least)
	}
}
