package engine

// The Louvain method (Blondel, Guillaume, Lambiotte and Lefebvre 2008), with a second
// round of moves on the way back down (Rotta and Noack 2011).

import "github.com/plouvain/plouvain/engine/internal/level"

// louvain returns the communities of the first level, from start or, if that is nil, from singletons.
func (s *search) louvain(start []uint32, finish finisher) level.Solution {
	p := s.newPass(s.problem.Objective, louvainStep)
	if start != nil {
		p.start = warm
		return finish(s.run(p, s.problem.Graph, start))
	}
	p.start = fresh
	if g := s.problem.Graph; s.policy.MayBeCautious() {
		p.rules.EndDegrees = g.MedianEndDegrees(s.work.TeamFor(g))
	}
	return s.divide(finish(s.run(p, s.problem.Graph, nil)), finish)
}

// optimise returns the communities of a level.
func (p *pass) optimise(g *level.Graph, start []uint32) outcome {
	stage := p.move(g, start)
	if p.start == warm && stage.Depth == 0 && p.policy.DividesOn(0) {
		p.findNewGroups(stage, start)
	}
	clusters, coarseStart, merged := p.step(p, stage)
	if !merged {
		return p.turnBack(stage)
	}
	coarse := p.contract(stage, clusters)
	upper := p.optimise(coarse, coarseStart)
	communities := p.project(stage, clusters, upper)
	return p.refineAgain(stage, p.moveAgain(stage, communities))
}

// louvainStep is Louvain's choice of the next level: each community becomes a vertex,
// and starts alone.
func louvainStep(p *pass, st *stage) (clusters level.Clusters, start []uint32, merged bool) {
	clusters = p.number(st, st.labels)
	isLast := st.Depth > 0 && !st.discounted && p.policy.IsLastLevel(st.Graph.Size(), clusters.Count, st.gain, p.gained)
	return clusters, nil, clusters.Count < len(st.labels) && !isLast
}
