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
func (s *search) Leiden(g *level.Graph, start []uint32) level.Solution {
	return s.run(s.newPass(s.problem.Objective, leidenStep), g, start)
}

// leidenStep is Leiden's choice of the next level. Where refinement joins nothing,
// it does as Louvain does.
func leidenStep(p *pass, st *stage) (clusters level.Clusters, start []uint32, merged bool) {
	communities := p.number(st, st.labels)
	if communities.Count == len(st.labels) {
		return communities, nil, false
	}
	parts := p.number(st, p.refine(st))
	if parts.Count == len(st.labels) {
		return communities, nil, true
	}
	return parts, level.LabelsOfClusters(st.Team, &p.work.Memory, st.labels, parts.Of, parts.Count)[:parts.Linked], true
}

// refineAgain gives Louvain much of Leiden's gain for little of its cost: a pass of Leiden's
// from one coarse level, on the way down.
func (p *pass) refineAgain(st *stage, found outcome) outcome {
	if depth, sizes := st.Depth, p.sizes; p.start != fresh || depth == 0 ||
		!p.policy.RefinesAgain(sizes[depth-1], sizes[depth], sizes[depth+1], sizes[len(sizes)-1], p.gainedDown) {
		return found
	}
	defer level.Timed(&p.records[st.Depth].Duration)()
	inner := p.newPass(p.objective, leidenStep)
	inner.start, inner.gained, inner.volumes = settled, p.gained, p.volumes
	found = inner.optimise(st.Graph, found.Labels)
	p.gained = inner.gained
	return found
}

// iterateLeiden makes as many passes as were asked for. Without a start it takes
// Louvain's result, which is as good a first step as one of its own and costs far less.
func (s *search) iterateLeiden(start []uint32) level.Solution {
	labels := arena.Take[uint32](&s.work.Memory, s.problem.Graph.Vertices())
	labelsMark, clustersMark := s.work.Labels.Mark(), s.work.Clusters.Mark()
	next := func(last level.Solution) level.Solution { // in the memory of the last
		level.Copy(s.work.Team, labels, last.Labels)
		s.work.Labels.Release(labelsMark)
		s.work.Clusters.Release(clustersMark)
		return s.leidenIteration(labels, settled)
	}
	var found level.Solution
	if start == nil {
		found = next(s.louvain(nil, s.renumber))
	} else {
		found = s.leidenIteration(start, warm)
	}
	for done := 1; done < s.options.Iterations || s.options.Iterations == 0 && policy.IteratesAgain(done, found.Gain); done++ {
		found = next(found)
	}
	if s.options.Iterations == UntilStable {
		return s.stabilise(s.Finish(found))
	}
	return s.Finish(found)
}

func (s *search) leidenIteration(start []uint32, kind startKind) level.Solution {
	p := s.newPass(s.problem.Objective, leidenStep)
	p.start = kind
	return s.run(p, s.problem.Graph, start)
}

// stabilise repeats passes for as long as they raise the quality, and then makes sure
// that no vertex gains by a move and no two communities by a merge.
func (s *search) stabilise(best level.Solution) level.Solution {
	for quality := s.Quality(s.problem.Graph, best.Labels); ; {
		next := s.Finish(s.leidenIteration(best.Labels, anyStart))
		q := s.Quality(s.problem.Graph, next.Labels)
		if !(q > quality+policy.RoundingNoise) {
			break
		}
		best, quality = next, q
	}
	for s.mover.Converge(s.problem.Graph, s.problem.Objective, best.Labels) || s.mergeCommunities(best.Labels, best.Count) {
		best = s.Finish(best)
	}
	return best
}

// mergeCommunities reports whether any two of the canonical communities gained by merging.
func (s *search) mergeCommunities(labels []uint32, count int) bool {
	defer s.work.Memory.Release(s.work.Memory.Mark())
	coarse, merged := s.Contract(s.problem.Graph, level.AllLinked(labels, count)), arena.Take[uint32](&s.work.Memory, count)
	level.Identity(s.work.Team, merged)
	moved := s.mover.Converge(coarse, s.problem.Objective, merged)
	level.Project(s.work.Team, labels, labels, merged)
	return moved
}
