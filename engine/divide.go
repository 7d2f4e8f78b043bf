package engine

// Dividing undoes merges that came too early. Where communities are large and loose, the
// way up joins clusters that are still mostly noise, and several communities end as one.
// No move and no refinement parts them again. A search of that community alone does: without
// the edges that lead elsewhere, and at a resolution at which it is worth nothing as a whole,
// they stand out. Its parts then merge at the true resolution, and are kept if they are better.

import (
	"math"

	"github.com/plouvain/plouvain/engine/internal/contract"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
)

// divide tries to divide the communities of a finished pass from singletons.
func (s *search) divide(found level.Solution, finish finisher) level.Solution {
	before := found.Gain
	for wasted, last := 0, math.Inf(-1); found.Gain > last && found.Levels[0].Clusters != nil && s.policy.DividesOn(wasted); {
		last = found.Gain
		wasted = s.divideLargest(&found, wasted)
	}
	again := s.policy.SearchesAgain(before, found.SlowGain, found.Gain-before)
	if policy.MergesAgain(found.Gain - before) {
		found = found.Continued(finish(s.merge(found.Labels)))
	}
	if !again {
		return found
	}
	return s.bestOf(found, 1, func() level.Solution {
		cautious := s.problem.Objective
		cautious.Price *= policy.SecondSearchCaution
		parts := s.run(s.newPass(cautious, louvainStep), s.problem.Graph, nil)
		return parts.Continued(finish(s.merge(parts.Labels)))
	})
}

// merge is a pass of Louvain from communities whose vertices have just moved.
func (s *search) merge(start []uint32) level.Solution {
	p := s.newPass(s.problem.Objective, louvainStep)
	p.start = settled
	return s.run(p, s.problem.Graph, start)
}

// divideLargest searches the largest community that may be several, then the next two, the next
// four and so on, until too much work has been wasted. It leaves the labels canonical, and
// returns all the work wasted so far.
func (s *search) divideLargest(found *level.Solution, wasted int) int {
	before := found.Gain
	samples := level.SampleCommunities(s.work.Team, s.problem.Graph, found.Labels, found.Levels[0].Clusters, min(found.Count, policy.MostDivided))
	for first, many := 0, 1; first < len(samples) && s.policy.DividesOn(wasted); {
		last := first
		for last < min(first+many, len(samples)) && s.policy.MayBeSeveral(samples[last]) {
			last++
		}
		if last == first {
			first++
			continue
		}
		wasted += s.divideSome(found, uint32(first), uint32(last))
		first, many = last, 2*(last-first)
	}
	if found.Gain > before {
		*found = s.renumber(*found)
	}
	return wasted
}

// divideSome searches the communities from first up to last, each on its own, and keeps the result
// if it pays. Otherwise it returns the work that it has wasted.
func (s *search) divideSome(found *level.Solution, first, last uint32) (wasted int) {
	memory, scratch, objective := &s.work.Memory, &s.work.Scratch, s.problem.Objective
	defer memory.Release(memory.Mark())
	stop := level.Timed(&s.phases.Refine)
	sub := contract.Induce(s.work, objective, s.problem.Graph, found.Labels, first, last)
	team, local := s.work.TeamFor(sub.Graph), objective
	local.Price = local.Total * float64(sub.Inside) / s.work.Expected(local, sub.Graph, sub.Labels)
	stop()
	cost := policy.DivisionCost(sub.Read, len(found.Labels))
	if !(local.Price > objective.Price && local.Price < policy.HighestPrice) {
		return cost
	}

	p := s.newPass(local, louvainStep)
	p.gained, p.rules.Dividing = found.Gain, true
	parts := s.runInWorkspace(p, sub.Graph, nil)
	count := level.Compact(team, scratch, parts)
	coarse := s.Contract(sub.Graph, level.AllLinked(parts, count))
	merged := s.runInWorkspace(s.newPass(objective, louvainStep), coarse, nil)
	whole := level.LabelsOfClusters(team, memory, sub.Labels, parts, count)
	gain := (s.Quality(coarse, merged) - s.Quality(coarse, whole)) * objective.Total / objective.Ordinary
	if !s.policy.DivisionPays(gain, cost) {
		return cost
	}
	level.Project(team, parts, parts, merged)
	level.Pieces(team, scratch, sub.Graph, parts, nil, parts)
	count = level.Compact(team, scratch, parts)
	sub.Relabel(team, found.Labels, parts, first, last, uint32(found.Count))
	found.Count += count - int(last-first)
	found.Gain += gain
	return 0
}
