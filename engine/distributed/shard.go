package distributed

import (
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/bucket"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/sched"
)

// copiedAtOnce bounds the targets that are in memory both as the file has them and as slots.
const copiedAtOnce = 1 << 21

// shard is one rank's share of a level. Its graph is numbered by slots: first the rank's own
// vertices, then its ghosts, which are their foreign neighbours and have empty rows here.
type shard struct {
	*rank
	*directory
	graph        *level.Graph
	size         policy.Size   // of the whole level
	audiences    []audience    // by own vertex: the ranks that have it as a ghost
	ghosts       bucket.Groups // counted from the first, by their owner
	wanted       []uint32      // the own vertices that each rank has as ghosts, in the order of its groups
	wantedStarts []int64       // by rank
	loose        []uint8       // by own vertex: 1 if it was loose in its cluster, in the last contraction
	memory       arena.Arena
}

func (s *rank) newShard() *shard { return &shard{rank: s} }

// Free returns the memory. It may be called again.
func (sh *shard) Free() {
	sh.memory.Free()
	if sh.directory != nil {
		sh.arrays.Free()
	}
}

// trimScratch returns the scratch to the system between the phases of the first level, when nothing
// is in it. Each would otherwise add its pages to the peak. Smaller levels reuse them.
func (sh *shard) trimScratch() {
	if sh.own == nil {
		sh.scratch.Free()
	}
}

// noNames returns an empty set of this rank's names, counted from the first, for [shard.setOwn].
func (sh *shard) noNames() level.Bitset {
	return level.NewBitset(sh.team, &sh.memory, sh.part.Hi-sh.part.Lo+1) // the last stands for all foreign names
}

// setOwn gives the shard its vertices: some of this rank's names, counted from the first, or with nil all.
func (sh *shard) setOwn(members level.Bitset) {
	var own *level.Subset
	if members != nil {
		own = level.NewSubset(sh.team, &sh.memory, members)
	}
	sh.directory = newDirectory(sh.team, sh.part, own)
}

// readPart makes the shard this rank's share of the graph as it was given.
func (sh *shard) readPart() {
	part, memory := sh.part, &sh.memory
	sh.setOwn(nil)
	g := &level.Graph{Targets: arena.Take[uint32](memory, len(part.Targets)), Reals: part.Weights, Scale: level.SharedScale(sh.team, sh.world, part)}
	for lo := 0; lo < len(g.Targets); lo += copiedAtOnce {
		hi := min(lo+copiedAtOnce, len(g.Targets))
		sh.translate(g.Targets[lo:hi], part.Targets[lo:hi])
		part.Release()
	}
	g.Offsets = sh.withGhostRows(part.Offsets)
	sh.complete(g)
	if part.Weights != nil || part.Loops != nil {
		sh.sumDegrees()
	}
}

// sumDegrees gives the vertices of the first level their volumes.
func (sh *shard) sumDegrees() {
	g, loops := sh.graph, sh.part.Loops
	g.Own.Out = sh.takeVolumes()
	sh.eachRow(func(_ int, v uint32) {
		var degree int64
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			degree += g.Weight(arc)
		}
		if loops != nil && loops[v] > 0 {
			degree += 2 * g.Scale.Fix(loops[v])
		}
		g.Own.Out[v] = degree
	})
}

// takeVolumes returns an array for those of the own vertices. Ghosts have none here.
func (sh *shard) takeVolumes() []int64 {
	volumes := arena.Take[int64](&sh.memory, sh.slots())
	level.Fill(sh.team, volumes[sh.owned:], 0)
	return volumes
}

// withGhostRows returns the offsets of the own rows, followed by an empty row for each ghost.
func (sh *shard) withGhostRows(own []int64) []int64 {
	offsets := arena.Take[int64](&sh.memory, sh.slots()+1)
	sh.team.Ranges(len(own), level.VertexGrain, func(_, lo, hi int) { copy(offsets[lo:hi], own[lo:hi]) })
	level.Fill(sh.team, offsets[len(own):], own[len(own)-1])
	return offsets
}

// complete gives the shard its graph, and tells the owners of its ghosts.
func (sh *shard) complete(g *level.Graph) {
	memory, scratch := &sh.memory, sh.scratch
	defer scratch.Release(scratch.Mark())
	g.Scattered = true // only a hint to prefetch
	g.Hubs = nil       // a hub always counts as loose, and which vertices are hubs would depend on the ranks
	sh.graph, sh.audiences, sh.loose = g, arena.Take[audience](memory, sh.owned), arena.Take[uint8](memory, sh.owned)
	ghosts := sh.names[sh.owned:g.Vertices()]
	sh.ghosts = sh.groupByOwner(memory, ghosts)
	names := arena.Take[uint32](scratch, len(ghosts))
	level.Project(sh.team, names, sh.ghosts.Items, ghosts)
	sh.wanted, sh.wantedStarts = collective.Exchange(sh.world, memory, collective.ByRank(names, sh.ghosts.Starts))
	level.Fill(sh.team, sh.audiences, 0)
	for rank, wanted := range collective.ByRank(sh.wanted, sh.wantedStarts) {
		sh.each(len(wanted), func(_ int, i uint32) {
			wanted[i] = sh.ownSlot(wanted[i])
			atomic.OrUint64(&sh.audiences[wanted[i]], audienceOf(rank)) // a ghost may be listed twice
		})
	}
	sh.size = collective.Reduce(sh.world, policy.Size{Vertices: sh.owned, Arcs: len(g.Targets)}, func(a, b policy.Size) policy.Size {
		return policy.Size{Vertices: a.Vertices + b.Vertices, Arcs: a.Arcs + b.Arcs}
	})
}

// chunks cuts the own rows into tasks of a cost.
func (sh *shard) chunks(cost int) sched.Chunks {
	return sched.Split(sh.team, sh.graph.Offsets[:sh.owned+1], cost)
}

// eachRow calls visit for each own vertex, on all workers, for work that follows its degree.
func (sh *shard) eachRow(visit func(worker int, v uint32)) {
	sh.team.Chunks(sh.chunks(policy.LargestTask), func(worker, lo, hi int) {
		for v := lo; v < hi; v++ {
			visit(worker, uint32(v))
		}
	})
}

// share fills in the ghosts' part of an array by vertex from their owners, in one round.
func share[T uint32 | int64](sh *shard, array []T) {
	scratch := sh.scratch
	defer scratch.Release(scratch.Mark())
	send, receive := arena.Take[T](scratch, len(sh.wanted)), arena.Take[T](scratch, len(sh.ghosts.Items))
	sh.each(len(send), func(_ int, i uint32) { send[i] = array[sh.wanted[i]] })
	collective.Swap(sh.world, collective.ByRank(send, sh.wantedStarts), collective.ByRank(receive, sh.ghosts.Starts))
	sh.each(len(receive), func(_ int, i uint32) { array[sh.owned+int(sh.ghosts.Items[i])] = receive[i] })
}

// groupByOwner returns, in memory, the indices of some names by the rank that owns them. It leaves an array in the scratch.
func (s *rank) groupByOwner(memory *arena.Arena, names []uint32) bucket.Groups {
	owners := arena.Take[uint32](s.scratch, len(names))
	s.each(len(names), func(_ int, i uint32) { owners[i] = uint32(s.ownerOf(names[i])) })
	return bucket.Group(s.team, memory, owners, s.world.Size())
}

// namesToSlots turns the names of the own vertices' communities, in place, into slots for all vertices.
func (sh *shard) namesToSlots(names []uint32) {
	share(sh, names)
	sh.translate(names, names)
}

// takeByVertex returns an array for the own vertices and the ghosts, which lasts as long as the shard.
func (sh *shard) takeByVertex() []uint32 {
	return arena.Take[uint32](&sh.memory, sh.graph.Vertices())
}
