package engine

// A change to the graph can make a new group whose members lie in many communities. No vertex
// gains by leaving alone, so moves never find it. But its members have the least of their weight
// in their communities, and a search of those vertices alone makes it stand out.

import (
	"github.com/plouvain/plouvain/engine/internal/contract"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// findNewGroups searches the vertices that were loosest in a warm start, once the first level has
// moved. It keeps the groups that it finds if they raise the quality.
func (p *pass) findNewGroups(st *stage, start []uint32) {
	defer p.timed(&p.phases.Refine, st.Depth)()
	team, memory, scratch, g := st.Team, &p.work.Memory, &p.work.Scratch, st.Graph
	defer memory.Release(memory.Mark())
	defer scratch.Release(scratch.Mark())
	others := p.allButLoosest(st, start)
	sub := contract.Induce(p.work, p.objective, g, others, 0, 1)
	if !policy.MayBeNewGroups(float64(sub.Inside) / p.objective.Ordinary) {
		return
	}
	groups := p.runInWorkspace(p.newPass(p.objective, louvainStep), sub.Graph, nil)
	unused := level.Compact(team, scratch, st.labels)
	if unused+level.Compact(team, scratch, groups) > g.Vertices() {
		return // no labels are left, as nearly every vertex is alone
	}
	labels := arena.Take[uint32](scratch, g.Vertices())
	level.Copy(team, labels, st.labels)
	sub.Relabel(team, labels, groups, uint32(unused), uint32(unused), uint32(unused))
	if !policy.MayBeNewGroups(p.keepTighter(st, labels, others)) {
		return
	}
	quality := func(labels []uint32) float64 {
		return p.tallies.QualityAround(p.work, p.objective, g, sub.Graph, sub.Members, labels)
	}
	if gain := quality(labels) - quality(st.labels); gain > policy.RoundingNoise {
		level.Copy(team, st.labels, labels)
		p.gained += gain * p.objective.Total / p.objective.Ordinary
	}
}

// allButLoosest returns, in the scratch, 0 for the vertices with the least of their weight in the
// community that they start in, and 1 for the others. One that has stayed and is firm is among those.
func (p *pass) allButLoosest(st *stage, start []uint32) []uint32 {
	others, shares := arena.Take[uint32](&p.work.Scratch, len(start)), arena.Take[uint8](&p.work.Scratch, len(start))
	p.tallies.InsideShares(st.Team, st.Graph, start, shares, func(v int) bool { return st.Borders[v] == level.Loose || st.labels[v] != start[v] })
	limit := policy.LoosestShare(level.CostsByShare(st.Team, st.Graph, shares), st.Graph.Size())
	st.Team.Ranges(len(others), level.VertexGrain, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			others[v] = uint32(level.OneIf(shares[v] >= limit))
		}
	})
	return others
}

// keepTighter puts each vertex back that has no more weight in its group than in its community.
// It returns about what share of all arcs the rest have gained.
func (p *pass) keepTighter(st *stage, groups, others []uint32) float64 {
	g, isLoosest := st.Graph, func(v int) bool { return others[v] == 0 }
	before, after := arena.Take[uint8](&p.work.Scratch, len(groups)), arena.Take[uint8](&p.work.Scratch, len(groups))
	p.tallies.InsideShares(st.Team, g, st.labels, before, isLoosest)
	p.tallies.InsideShares(st.Team, g, groups, after, isLoosest)
	gained := sched.Sum(st.Team, len(groups), level.VertexGrain, func(_, lo, hi int) (arcs int64) {
		for v := lo; v < hi; v++ {
			if after[v] <= before[v] {
				groups[v] = st.labels[v]
			} else {
				arcs += int64(g.Degree(uint32(v))) * int64(after[v]-before[v])
			}
		}
		return arcs
	})
	return float64(gained) / policy.WholeShare / float64(len(g.Targets))
}
