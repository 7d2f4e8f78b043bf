package distributed

// A shard is a [search.Level]. Its labels are slots, for the own vertices and the ghosts. Each label's name
// is that of a vertex of the level, whose owner keeps the community's volume.

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/search"
	"github.com/plouvain/plouvain/internal/arena"
)

func (sh *shard) Size() policy.Size                       { return sh.size }
func (sh *shard) Alone(labels search.Labels) search.Phase { return sh.alone(labels).newPhase() }
func (sh *shard) From(labels search.Labels) search.Phase  { return sh.labelled(labels).newPhase() }

// Within moves the vertices of the level that the communities induce.
func (sh *shard) Within(communities, parts search.Labels) search.Phase {
	sub := sh.induce(communities, 0, level.NoLabel)
	return refinement{sub.alone(sub.takeByVertex()).newPhase(), sh, parts}
}

type refinement struct {
	*phase
	whole *shard
	parts search.Labels
}

func (r refinement) End() {
	r.phase.End()
	r.whole.labelFrom(r.parts, r.shard, func(v uint32) uint32 { return r.names[r.labels[v]] })
	r.Free()
}

func (sh *shard) Contract(labels, communities search.Labels, _ *arena.Arena) (search.Coarse, search.Labels) {
	defer sh.trimScratch()
	c := coarse{shard: sh.newShard(), finer: sh}
	kept := c.noNames()
	if communities != nil { // a community's name needs a vertex on the next level, if only an empty one
		inUse := sh.labelled(communities)
		sh.each(sh.owned, func(_ int, v uint32) {
			if inUse.volumes[v] > 0 {
				kept.Add(sh.names[v] - sh.first)
			}
		})
		inUse.end()
	}
	c.clusters = sh.number(labels)
	sh.contract(c.clusters, c.shard, kept)
	upper := c.takeByVertex()
	if communities != nil {
		c.labelFrom(upper, sh, func(v uint32) uint32 {
			if sh.graph.Out(int(v)) == 0 {
				return sh.names[v]
			}
			return sh.names[communities[v]]
		})
	}
	return c, upper
}

type coarse struct {
	*shard
	finer    *shard
	clusters clusters
}

func (coarse) Describe(*level.Record) level.Record { return level.Record{} }

// Project makes a community of each cluster that the coarse level has left out.
func (c coarse) Project(upper, labels search.Labels) search.Phase {
	sh, mark := c.finer, c.scratch.Mark()
	communities := sh.ask(sh.scratch, c.clusters, func(name uint32) uint32 {
		if v := c.ownSlot(name); v != level.NoLabel {
			return c.names[upper[v]]
		}
		return name
	})
	sh.translate(communities, communities)
	level.Project(sh.team, labels, c.clusters.of, communities)
	sh.scratch.Release(mark)
	c.Free()

	p := sh.labelled(labels).newPhase()
	sh.each(sh.owned, func(_ int, v uint32) {
		if sh.loose[v] != 0 {
			p.active.Add(v)
		}
	})
	return p
}

// BySize first splits the communities into their pieces, so that each has the name of a member.
func (sh *shard) BySize(labels, numbers search.Labels) int {
	pieces := sh.pieces(sh.number(labels))
	count := sh.canonical(pieces, numbers)
	level.Project(sh.team, labels, pieces.of, pieces.names)
	sh.translate(labels, labels)
	return count
}

func (sh *shard) Induce(labels, numbers search.Labels, first, last int) (search.Subgraph, search.Labels) {
	sub := subgraph{sh.induce(numbers, uint32(first), uint32(last)), sh}
	communities := sub.takeByVertex()
	sub.labelFrom(communities, sh, func(v uint32) uint32 { return sh.names[labels[v]] })
	return sub, communities
}

type subgraph struct {
	*shard
	whole *shard
}

func (s subgraph) Relabel(labels, communities search.Labels) {
	sh := s.whole
	level.Project(s.team, labels, labels, sh.names)
	s.each(s.owned, func(_ int, v uint32) { labels[sh.ownSlot(s.names[v])] = s.names[communities[v]] })
	sh.namesToSlots(labels)
}

func (sh *shard) Terms(labels search.Labels) level.Terms {
	defer sh.memory.Release(sh.memory.Mark())
	clusters := sh.takeByVertex()
	level.Copy(sh.team, clusters, labels)
	return sh.terms(sh.number(clusters))
}
