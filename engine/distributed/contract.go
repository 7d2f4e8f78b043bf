package distributed

// Contraction across ranks. A cluster becomes the vertex that has its name, and so belongs to
// the owner of that name. Each rank contracts its own rows, which gives partial rows of
// the next level. Their owners then merge them, by a second contraction.

import (
	"math"
	"slices"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/sched"
)

// clusters numbers the labels that a shard has in use, those of the lowest rank first.
type clusters struct {
	of     []uint32 // by vertex, ghosts included
	names  []uint32 // by cluster
	starts []uint32 // by rank: the first cluster whose name it owns
}

// number turns a labelling by slots, in place, into clusters.
func (sh *shard) number(labels []uint32) clusters {
	scratch := sh.scratch
	defer scratch.Release(scratch.Mark())
	members := level.NewBitset(sh.team, scratch, sh.slots())
	sh.each(len(labels), func(_ int, v uint32) { members.Add(labels[v]) })
	used := level.NewSubset(sh.team, scratch, members)
	names, places := arena.Take[uint32](scratch, used.Size), arena.Take[uint32](scratch, used.Size)
	used.List(sh.team, names)
	level.Project(sh.team, names, names, sh.names)
	byOwner := sh.groupByOwner(scratch, names)
	c := clusters{labels, arena.Take[uint32](&sh.memory, used.Size), slices.Clone(byOwner.Starts)}
	sh.each(used.Size, func(_ int, place uint32) {
		i := byOwner.Items[place]
		c.names[place], places[i] = names[i], place
	})
	sh.each(len(labels), func(_ int, v uint32) { labels[v] = places[used.Number(labels[v])] })
	return c
}

// ask returns, for each cluster, what the owner of its name answers. The result lies in memory.
func (s *rank) ask(memory *arena.Arena, c clusters, answer func(name uint32) uint32) []uint32 {
	answers := arena.Take[uint32](memory, len(c.names))
	defer memory.Release(memory.Mark())
	asked, starts := collective.Exchange(s.world, memory, collective.ByRank(c.names, c.starts))
	s.each(len(asked), func(_ int, i uint32) { asked[i] = answer(asked[i]) })
	collective.Swap(s.world, collective.ByRank(asked, starts), collective.ByRank(answers, c.starts))
	return answers
}

// rowHead describes a partial row.
type rowHead struct {
	Name, Arcs uint32
	Volume     int64
}

// contract makes coarse the next level, without the clusters that no edge leaves, unless their names are
// to be kept. It notes which vertices are loose in their cluster.
func (sh *shard) contract(c clusters, coarse *shard, kept level.Bitset) {
	var memory arena.Arena
	defer memory.Free()
	heads, rows := sh.sendPartialRows(c, &memory)
	coarse.merge(heads, rows, kept)
}

// sendPartialRows returns those that arrive, with names as targets and without offsets.
func (sh *shard) sendPartialRows(c clusters, memory *arena.Arena) ([]rowHead, *level.Graph) {
	var sent arena.Arena
	defer sent.Free()
	defer sh.scratch.Release(sh.scratch.Mark())
	contraction := sh.contractLocally(&sent, sh.graph, level.AllLinked(c.of, len(c.names)))
	partial := contraction.Coarse
	copy(sh.loose, contraction.Loose)
	level.Project(sh.team, partial.Targets, partial.Targets, c.names)
	heads, firstArcs := make([][]rowHead, sh.world.Size()), make([]int64, len(c.starts))
	for rank := range heads {
		heads[rank], firstArcs[rank+1] = arena.Take[rowHead](sh.scratch, int(c.starts[rank+1]-c.starts[rank]))[:0], partial.Offsets[c.starts[rank+1]]
	}
	sh.team.Each(len(heads), func(_, rank int) {
		list := heads[rank]
		for cluster := c.starts[rank]; cluster < c.starts[rank+1]; cluster++ {
			if volume := partial.Out(int(cluster)); volume > 0 { // else only ghosts are in it here
				list = append(list, rowHead{c.names[cluster], uint32(partial.Degree(cluster)), volume})
			}
		}
		heads[rank] = list
	})

	received, _ := collective.Exchange(sh.world, memory, heads)
	rows := &level.Graph{Scale: level.Unscaled}
	rows.Targets, _ = collective.Exchange(sh.world, memory, collective.ByRank(partial.Targets, firstArcs))
	if sh.driver.Objective.Total <= math.MaxUint32 {
		rows.Counts, _ = collective.Exchange(sh.world, memory, collective.ByRank(partial.Counts, firstArcs))
	} else {
		rows.Reals, _ = collective.Exchange(sh.world, memory, collective.ByRank(partial.Reals, firstArcs))
	}
	return received, rows
}

// merge makes the shard from partial rows. It contracts a graph that has an empty row for each
// vertex of the shard, and then the partial rows, each in the cluster of its vertex.
func (sh *shard) merge(heads []rowHead, rows *level.Graph, kept level.Bitset) {
	sh.each(len(heads), func(_ int, i uint32) {
		if heads[i].Arcs > 0 {
			kept.Add(heads[i].Name - uint32(sh.part.Lo))
		}
	})
	sh.setOwn(kept)
	sh.translate(rows.Targets, rows.Targets)

	defer sh.scratch.Release(sh.scratch.Mark())
	vertices := sh.slots()
	all := vertices + len(heads)
	of := arena.Take[uint32](sh.scratch, all)
	rows.Offsets, rows.Own.Out = arena.Take[int64](sh.scratch, all+1), arena.Take[int64](sh.scratch, all)
	sh.each(vertices, func(_ int, v uint32) { of[v], rows.Offsets[v], rows.Own.Out[v] = v, 0, 0 })
	sh.each(len(heads), func(_ int, i uint32) {
		row := vertices + int(i)
		of[row], rows.Offsets[row], rows.Own.Out[row] = min(sh.ownSlot(heads[i].Name), uint32(vertices)), int64(heads[i].Arcs), heads[i].Volume
	})
	rows.Offsets[all] = sched.Scan(sh.team, rows.Offsets[:all])
	merged := level.Clusters{Of: of, Count: vertices + 1, Linked: vertices} // the last takes what is left out
	sh.complete(sh.contractLocally(&sh.memory, rows, merged).Coarse)
}

// contractLocally is the engine's contraction, into memory.
func (s *rank) contractLocally(memory *arena.Arena, fine *level.Graph, c level.Clusters) level.Contraction {
	work := s.driver.Work
	work.Memory, *memory = *memory, work.Memory
	defer func() { work.Memory, *memory = *memory, work.Memory }()
	return s.kernels.Contract(fine, c)
}
