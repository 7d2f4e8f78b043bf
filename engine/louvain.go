package engine

// The driver: move, contract, recurse, project, move again.

import (
	"time"

	"github.com/plouvain/plouvain/internal/arena"
)

// solve runs the method from initial, or from singletons if that is nil.
func (s *search) solve(initial []uint32) solution {
	best := s.iterate(initial)
	starts := s.starts()
	if starts == 1 {
		return best
	}
	quality := s.quality(s.problem.graph, best.communities)
	for range starts - 1 {
		other := s.iterate(initial)
		if q := s.quality(s.problem.graph, other.communities); q > quality+roundingNoise {
			best, quality = other, q
		}
	}
	return best
}

// starts returns how many runs the default effort takes the best of. On a small
// graph one run is a lottery, and several still take only milliseconds.
func (s *search) starts() int {
	const mostStarts, budget = 8, 1 << 17
	if s.Effort != Default || s.Schedule == Sequential || s.Initial != nil || s.problem.total == 0 {
		return 1
	}
	return min(max(budget/s.problem.graph.cost(), 1), mostStarts)
}

// iterate makes one pass for Louvain, and for Leiden as many as were asked for.
// Without a start Leiden takes Louvain's result, which is as good a first step as
// one of its own and costs far less.
func (s *search) iterate(labels []uint32) solution {
	l, method := s.problem.graph, s.Method
	if method == Louvain || labels == nil {
		s.Method = Louvain
		labels = s.pass(l, labels)
		s.Method = method
	}
	if method == Louvain {
		return s.finish(labels)
	}
	for done := 0; done == 0 || s.goesOn(done); done++ {
		labels = s.pass(l, labels)
	}
	if s.Iterations == UntilStable {
		return s.stabilise(s.finish(labels))
	}
	return s.finish(labels)
}

// goesOn reports whether Leiden makes another iteration. Left to itself, it does
// while the last gained as much as the way down asks of a sweep.
func (s *search) goesOn(done int) bool {
	const mostIterations = 4
	if s.Iterations == 0 {
		return s.gained >= payoffDown && done < mostIterations
	}
	return done < s.Iterations
}

// stabilise repeats passes for as long as they raise the quality.
func (s *search) stabilise(best solution) solution {
	l := s.problem.graph
	for quality := s.quality(l, best.communities); ; {
		next := s.finish(s.pass(l, best.communities))
		q := s.quality(l, next.communities)
		if !(q > quality+roundingNoise) {
			return best
		}
		best, quality = next, q
	}
}

// pass goes up the levels from l and down again, and returns a new labelling.
func (s *search) pass(l *level, start []uint32) []uint32 {
	defer s.memory.Release(s.memory.Mark())
	s.gained, s.leftBehind, s.levels, s.clusters = 0, 0, nil, nil
	s.kept.Free() // to the collector, once nobody holds them
	labels, _ := s.optimise(l, start)
	return labels
}

// optimise returns a labelling of l, with s.volumes to match, and standings in
// which only a vertex without foreign neighbours is enclosed. The volumes leave
// out the clusters left behind: no edge leads to one, and finish parts it from any
// vertex that has come to share its label.
func (s *search) optimise(l *level, start []uint32) ([]uint32, []standing) {
	depth := len(s.levels)
	s.levels = append(s.levels, Level{Vertices: l.vertices() + s.leftBehind})

	before := s.gained
	st, community := s.ascend(depth, l, start)
	if s.isLast(l, s.gained-before) {
		s.clusters = append(s.clusters, nil) // the level counts, though none follows it
		fill(st.team, st.standings, loose)
		return community, st.standings
	}
	clusters, coarseStart := s.cluster(depth, st, community)
	if clusters.count == l.vertices() {
		if s.trustsStart(depth, start == nil) {
			s.levels = nil // all are alone, and perhaps only a sample of them has been asked
			return s.optimise(l, nil)
		}
		s.sumVolumes(st.team, l, community)
		fill(st.team, st.standings, loose)
		return community, st.standings
	}
	stop := s.timed(&s.phases.Contract, depth)
	s.clusters, s.leftBehind = append(s.clusters, clusters.of), s.leftBehind+clusters.count-clusters.linked
	coarse := s.contract(st.team, l, clusters, st.standings)
	stop()
	upper, standings := s.optimise(coarse, coarseStart)
	return s.descend(depth, st, clusters.of, upper, standings), st.standings
}

// ascend moves the vertices of a level for the first time.
func (s *search) ascend(depth int, l *level, start []uint32) (*stage, []uint32) {
	defer s.timed(&s.phases.Move, depth)()
	defer s.scratch.Release(s.scratch.Mark())
	st, community := s.newStage(l), arena.Take[uint32](&s.kept, l.vertices())
	if start == nil {
		s.startAlone(st, community)
	} else {
		copyLabels(st.team, community, start)
		s.sumVolumes(st.team, l, community)
	}
	s.levels[depth].Sweeps += s.newMover(st, community).moveUp(depth, start == nil)
	return st, community
}

// cluster decides the vertices of the next level, and where they start. Louvain
// takes the communities, each alone. Leiden takes their parts, each in its
// community; or, where refinement joins nothing, does as Louvain does.
func (s *search) cluster(depth int, st *stage, community []uint32) (_ clusters, start []uint32) {
	stop := s.timed(&s.phases.Contract, depth)
	communities := number(st.team, &s.scratch, st.level, community)
	stop()
	if s.Method == Louvain || communities.count == len(community) {
		return communities, nil
	}

	defer s.timed(&s.phases.Refine, depth)()
	parts := number(st.team, &s.scratch, st.level, s.refine(st, community))
	if parts.count == len(community) {
		return communities, nil
	}
	return parts, s.induce(st.team, community, parts.of, parts.count)[:parts.linked]
}

// descend gives each vertex its cluster's community and, unless the effort is
// fast, moves those that are loose on a border.
func (s *search) descend(depth int, st *stage, cluster, upper []uint32, upperStandings []standing) []uint32 {
	defer s.timed(&s.phases.Descend, depth)()
	defer s.scratch.Release(s.scratch.Mark())
	home := &s.memory
	if depth == 0 {
		home = &s.kept
	}
	community := arena.Take[uint32](home, len(cluster))
	project(st.team, community, cluster, upper)
	if s.Effort == Fast || s.Schedule == Sequential {
		return community
	}

	st.eachKind(s.volumes, func(totals []int64, _ func(int) int64) { fill(st.team, totals[len(upper):len(cluster)], 0) })
	inherit(st.team, st.standings, cluster, upperStandings)
	m := s.newMover(st, community)
	if s.heat > 0 {
		m.anneal()
	}
	s.levels[depth].Sweeps += m.moveDown(depth)
	return community
}

// finish turns the labels of the last pass, in place, into a solution. It
// overwrites s.volumes.
func (s *search) finish(labels []uint32) solution {
	start, l := time.Now(), s.problem.graph
	team := s.teamFor(l)
	defer s.overVolumes()()
	if s.Schedule == Sequential {
		firstMembers(team, &s.scratch, labels, labels)
	} else {
		components(team, &s.scratch, l, labels, nil, labels)
	}
	// The last clusters are the result itself: a level above them merged nothing.
	depth := max(len(s.clusters), 1)
	found := solution{canonical(team, &s.scratch, labels), s.levels[:depth], s.clusters[:depth-1]}
	s.phases.Finish += time.Since(start)
	return found
}
