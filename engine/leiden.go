package engine

// The Leiden method (Traag, Waltman and van Eck 2019) is Louvain with one more step.
// It contracts connected parts of the communities, and starts each part in its
// community. So the next level can move a whole part to another side.

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
)

// Leiden makes one pass over a level from start, or from singletons if that is nil.
// With a positive heat it anneals each level on the way down.
func (s *search) Leiden(g *level.Graph, objective level.Objective, start []uint32, heat float64) level.Solution {
	return s.run(&pass{search: s, objective: objective, cluster: (*pass).refinedParts, heat: heat}, g, start)
}

// refinedParts is Leiden's choice of the next level. Where refinement joins nothing,
// it does as Louvain does.
func (p *pass) refinedParts(st *stage) (clusters level.Clusters, start []uint32, merged bool) {
	communities := p.number(st, st.labels)
	if communities.Count == len(st.labels) {
		return communities, nil, false
	}
	parts := p.number(st, p.refine(st))
	if parts.Count == len(st.labels) {
		return communities, nil, true
	}
	return parts, level.Induce(st.Team, &p.work.Memory, st.labels, parts.Of, parts.Count)[:parts.Linked], true
}

// iterateLeiden makes as many passes as were asked for. Without a start it takes
// Louvain's result, which is as good a first step as one of its own and costs far less.
func (s *search) iterateLeiden(start []uint32) level.Solution {
	if start == nil {
		start = s.louvain(nil).Labels
	}
	found := s.leiden(start)
	for done := 1; done < s.options.Iterations || s.options.Iterations == 0 && policy.IteratesAgain(done, found.Gain); done++ {
		found = s.leiden(found.Labels)
	}
	if s.options.Iterations == UntilStable {
		return s.stabilise(s.Finish(found))
	}
	return s.Finish(found)
}

func (s *search) leiden(start []uint32) level.Solution {
	return s.Leiden(s.problem.Graph, s.problem.Objective, start, 0)
}

// stabilise repeats passes for as long as they raise the quality, and then makes sure
// that no vertex gains by a move and no two communities by a merge.
func (s *search) stabilise(best level.Solution) level.Solution {
	for quality := s.Quality(s.problem.Graph, best.Labels); ; {
		next := s.Finish(s.leiden(best.Labels))
		q := s.Quality(s.problem.Graph, next.Labels)
		if !(q > quality+policy.RoundingNoise) {
			break
		}
		best, quality = next, q
	}
	for s.mover.Settle(s.problem.Graph, s.problem.Objective, best.Labels) || s.mergeCommunities(best.Labels, best.Count) {
		best = s.Finish(best)
	}
	return best
}

// mergeCommunities reports whether any two of the canonical communities gained by merging.
func (s *search) mergeCommunities(labels []uint32, count int) bool {
	defer s.work.Memory.Release(s.work.Memory.Mark())
	coarse, merged := s.Contract(s.problem.Graph, level.Clusters{Of: labels, Count: count, Linked: count}), arena.Take[uint32](&s.work.Memory, count)
	level.Identity(s.work.Team, merged)
	moved := s.mover.Settle(coarse, s.problem.Objective, merged)
	level.Project(s.work.Team, labels, labels, merged)
	return moved
}
