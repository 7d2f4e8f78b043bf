package engine

// A warm start goes on from the user's communities, as a rule after the graph has changed.

import (
	"github.com/plouvain/plouvain/engine/internal/contract"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/search"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/usage"
	"github.com/plouvain/plouvain/sched"
)

// warmStart writes labels that are no worse than the initial ones, and returns the levels of its first cycle.
func (s *solver) warmStart(whole search.Level, labels, initial []uint32, keep *arena.Arena) []level.Record {
	level.Copy(s.Work.Team, labels, initial)
	pass := search.Moving
	pass.Keep = keep
	first := s.Cycle(whole, labels, pass)
	defer level.Timed(&first.Levels[0].Duration)()
	if s.options.Schedule != Sequential && !policy.IsSureGain(first.Gain*float64(whole.Size().Arcs)/2) {
		s.Improve(s.Rate(whole, labels), func(_ search.Level, start search.Labels) { level.Copy(s.Work.Team, start, initial) })
	}
	if s.Effort.SeeksNewGroups() {
		s.findNewGroups(whole, labels)
	}
	if s.isPoorStart(whole, labels, first.Gain) {
		s.Improve(s.Rate(whole, labels), func(l search.Level, fresh search.Labels) { s.Louvain(l, fresh, nil) })
	}
	return first.Levels
}

// isPoorStart judges a start by what its first cycle has gained. A start that lumps
// whole communities together gains nothing there, so its largest ones are divided on trial.
func (s *solver) isPoorStart(whole search.Level, labels []uint32, gain float64) bool {
	return s.Effort.IsPoorStart(gain) || s.Effort.MayDivide() && s.Effort.IsPoorStart(gain+s.GainOfDividing(whole, labels))
}

// findNewGroups looks for groups whose members lie in many communities. No vertex gains by leaving alone, so moves never
// find one. But its members have the least of their weight in their communities, and a search of those alone makes it stand out.
func (s *solver) findNewGroups(whole search.Level, labels []uint32) {
	defer s.Work.Memory.Release(s.Work.Memory.Mark())
	stop := s.Begin(usage.Refine)
	loosest := contract.Induce(s.Work, s.Objective, s.problem.Graph, s.allButLoosest(labels), 0, 1)
	stop()
	groups := loosest.Labels
	s.Cycle(s.kernels.Level(loosest.Graph), groups, search.Pass{Factor: 1})
	if !policy.MayBeNewGroups(s.gainOfLeaving(loosest, labels, groups)) {
		return
	}
	s.Improve(s.Rate(whole, labels), func(l search.Level, proposed search.Labels) {
		loosest.Relabel(s.Work.Team, &s.Work.Scratch, proposed, groups)
		s.Cycle(l, proposed, search.Moving) // in which the groups that are only chance dissolve again
	})
}

// allButLoosest returns 0 for the vertices with the least of their weight in their community, and 1 for the others.
func (s *solver) allButLoosest(labels []uint32) []uint32 {
	type costs = [policy.WholeShare + 1]int
	g, team, shares := s.problem.Graph, s.Work.Team, arena.Take[uint32](&s.Work.Memory, len(labels))
	rows := sched.Split(team, g.Offsets, policy.LargestTask)
	byShare := sched.Reduce(team, len(rows), 1, costs{}, func(_, task, _ int) (sums costs) {
		for v := uint32(rows[task].Lo); v < uint32(rows[task].Hi); v++ {
			shares[v] = policy.WholeShare
			if inside, outside := g.Weigh(v, labels); outside > 0 {
				shares[v] = uint32(policy.WholeShare * float64(inside) / float64(inside+outside))
			}
			sums[shares[v]] += g.Degree(v) + 1
		}
		return sums
	}, func(a, b costs) costs {
		for share := range a {
			a[share] += b[share]
		}
		return a
	})
	limit := uint32(s.Effort.LoosestShare(byShare))
	level.EachVertex(team, len(shares), func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			shares[v] = uint32(level.OneIf(shares[v] >= limit))
		}
	})
	return shares
}

// gainOfLeaving returns about what those vertices would gain that have more weight in their group than in their community.
func (s *solver) gainOfLeaving(loosest contract.Subgraph, labels, groups []uint32) float64 {
	more := sched.Sum(s.Work.Team, len(groups), level.VertexGrain/16, func(_, lo, hi int) (more int64) {
		for i := lo; i < hi; i++ {
			inCommunity, _ := s.problem.Graph.Weigh(loosest.Members[i], labels)
			inGroup, _ := loosest.Weigh(uint32(i), groups)
			more += max(inGroup-inCommunity, 0)
		}
		return more
	})
	return float64(more) / s.Objective.Ordinary
}
