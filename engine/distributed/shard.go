package distributed

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/sched"
)

// copiedAtOnce bounds the targets that are in memory both as the file has them and as slots.
const copiedAtOnce = 1 << 21

// shard is one rank's share of a level. Its graph is numbered by slots: first the rank's own
// vertices, then its ghosts, which are their foreign neighbours and have empty rows here.
type shard struct {
	*search
	*directory
	graph     *level.Graph
	size      policy.Size    // of the whole level
	audiences []audience     // by own vertex: the ranks that have it as a ghost
	borders   []level.Border // by vertex of the graph
	work      level.Workspace
}

func (s *search) newShard() *shard { return &shard{search: s, work: level.Workspace{Team: s.team}} }

// free returns the memory. It may be called again.
func (sh *shard) free() {
	sh.work.Free()
	if sh.directory != nil {
		sh.arrays.Free()
	}
}

// own gives the shard its vertices: some of this rank's names, counted from the first, or with nil all.
func (sh *shard) own(members level.Bitset) {
	var own *subset
	if members != nil {
		own = newSubset(sh.team, &sh.work.Memory, members)
	}
	sh.directory = newDirectory(sh.team, sh.part.Lo, sh.part.Hi, own)
}

// firstShard returns this rank's share of the graph as it was given.
func (s *search) firstShard(sh *shard) {
	part, memory := s.part, &sh.work.Memory
	sh.own(nil)
	g := &level.Graph{Targets: arena.Take[uint32](memory, len(part.Targets)), Reals: part.Weights, Scale: level.SharedScale(s.team, s.world, part)}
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
	volumes := arena.Take[int64](&sh.work.Memory, sh.slots())
	level.Fill(sh.team, volumes[sh.owned:], 0)
	return volumes
}

// withGhostRows returns the offsets of the own rows, followed by an empty row for each ghost.
func (sh *shard) withGhostRows(own []int64) []int64 {
	offsets := arena.Take[int64](&sh.work.Memory, sh.slots()+1)
	sh.team.Ranges(len(own), level.VertexGrain, func(_, lo, hi int) { copy(offsets[lo:hi], own[lo:hi]) })
	level.Fill(sh.team, offsets[len(own):], own[len(own)-1])
	return offsets
}

// complete gives the shard its graph. Edges are symmetric, so a vertex is a ghost on
// just the ranks that own one of its neighbours.
func (sh *shard) complete(g *level.Graph) {
	memory, scratch := &sh.work.Memory, &sh.work.Scratch
	defer scratch.Free()
	g.Scattered = true // only a hint to prefetch
	sh.graph, sh.audiences, sh.borders = g, arena.Take[audience](memory, sh.owned), arena.Take[level.Border](memory, g.Vertices())
	bitOf := arena.Take[uint8](scratch, g.Vertices()) // 64 for an own vertex, whose bit is shifted out
	level.Fill(sh.team, bitOf[:sh.owned], 64)
	sh.team.Ranges(g.Vertices()-sh.owned, level.VertexGrain, func(_, lo, hi int) {
		for ghost := sh.owned + lo; ghost < sh.owned+hi; ghost++ {
			bitOf[ghost] = uint8(sh.ownerOf(sh.names[ghost]) % 64)
		}
	})
	sh.eachRow(func(_ int, v uint32) {
		var ranks audience
		for _, u := range g.Row(v) {
			ranks |= 1 << bitOf[u]
		}
		sh.audiences[v] = ranks
	})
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

// each calls visit for each number below n, on all workers.
func (s *search) each(n int, visit func(worker int, i uint32)) {
	s.team.Ranges(n, level.VertexGrain, func(worker, lo, hi int) {
		for i := lo; i < hi; i++ {
			visit(worker, uint32(i))
		}
	})
}

// tell writes an own vertex's value to the ranks that have it as a ghost.
func (sh *shard) tell(worker int, v, value uint32) {
	for rank := range sh.post.others(sh.audiences[v]) {
		sh.post.write(worker, rank, ghostNames, sh.names[v])
		sh.post.write(worker, rank, ghostValues, value)
	}
}

// told returns the ghosts of the last delivery and their values. Both are [level.NoLabel]
// for a vertex that is no ghost here.
func (sh *shard) told() (ghosts, values []uint32) {
	ghosts, values = sh.post.inbox[ghostNames], sh.post.inbox[ghostValues]
	sh.each(len(ghosts), func(_ int, i uint32) {
		if ghosts[i] = sh.find(ghosts[i]); ghosts[i] >= uint32(sh.graph.Vertices()) {
			ghosts[i], values[i] = level.NoLabel, level.NoLabel
		}
	})
	return ghosts, values
}

// store writes values that were told into an array by vertex.
func (sh *shard) store(array, ghosts, values []uint32) {
	sh.each(len(ghosts), func(_ int, i uint32) {
		if ghosts[i] != level.NoLabel {
			array[ghosts[i]] = values[i]
		}
	})
}

// share fills in the ghosts' part of an array by vertex from their owners.
func (sh *shard) share(array []uint32) {
	sh.each(sh.owned, func(worker int, v uint32) { sh.tell(worker, v, array[v]) })
	sh.post.deliver()
	ghosts, values := sh.told()
	sh.store(array, ghosts, values)
}

// takeByVertex returns an array for the own vertices and the ghosts, which lasts as long as the shard.
func (sh *shard) takeByVertex() []uint32 {
	return arena.Take[uint32](&sh.work.Memory, sh.graph.Vertices())
}
