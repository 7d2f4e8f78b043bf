package engine

// The Louvain method (Blondel, Guillaume, Lambiotte and Lefebvre 2008), with a second
// round of moves on the way back down (Rotta and Noack 2011).

import "github.com/plouvain/plouvain/engine/internal/level"

// louvain makes one pass over the first level from start, or from singletons if that is nil.
func (s *search) louvain(start []uint32) level.Solution {
	return s.run(&pass{search: s, objective: s.problem.Objective, cluster: (*pass).communities}, s.problem.Graph, start)
}

// optimise returns the communities of a level.
func (p *pass) optimise(g *level.Graph, start []uint32) outcome {
	stage := p.move(g, start)
	clusters, coarseStart, merged := p.cluster(p, stage)
	if !merged {
		return p.turnBack(stage)
	}
	coarse := p.contract(stage, clusters)
	upper := p.optimise(coarse, coarseStart)
	communities := p.project(stage, clusters, upper)
	return p.moveAgain(stage, communities)
}

// communities is Louvain's choice of the next level: each community becomes a vertex,
// and starts alone.
func (p *pass) communities(st *stage) (clusters level.Clusters, start []uint32, merged bool) {
	if st.Depth > 0 && p.policy.IsLastLevel(st.Graph.Size(), st.gain, p.gained) {
		st.cutShort = true
		return clusters, nil, false
	}
	clusters = p.number(st, st.labels)
	return clusters, nil, clusters.Count < len(st.labels)
}
