package engine

// The Leiden method (Traag, Waltman and van Eck 2019) is Louvain with one more step.
// It contracts connected parts of the communities, and starts each part in its
// community. So the next level can move a whole part to another side.

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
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

// stabilise repeats passes for as long as they raise the quality.
func (s *search) stabilise(best level.Solution) level.Solution {
	for quality := s.Quality(s.problem.Graph, best.Labels); ; {
		next := s.Finish(s.leiden(best.Labels))
		q := s.Quality(s.problem.Graph, next.Labels)
		if !(q > quality+policy.RoundingNoise) {
			return best
		}
		best, quality = next, q
	}
}
