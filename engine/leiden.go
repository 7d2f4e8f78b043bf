package engine

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/search"
	"github.com/plouvain/plouvain/internal/arena"
)

// iterate makes as many of Leiden's iterations as were asked for.
func (s *solver) iterate(whole search.Level, labels []uint32) {
	wanted, gain := s.options.Iterations, 0.0
	for done := 0; done < wanted || wanted == 0 && policy.IteratesAgain(done, gain); done++ {
		gain = s.Cycle(whole, labels, search.Iteration).Gain
	}
	if wanted == UntilStable {
		s.stabilise(s.Rate(whole, labels))
	}
}

// stabilise iterates for as long as that raises the quality, and then makes sure
// that no vertex gains by a move and no two communities by a merge.
func (s *solver) stabilise(p *search.Partition) {
	for gain := 1.0; gain > 0; {
		gain = s.Improve(p, s.Cycles(search.Pass{Start: search.Given, Factor: 1, Refine: true}))
	}
	found := s.Finish(level.Solution{Labels: p.Labels})
	for s.kernels.Mover.Converge(s.problem.Graph, found.Labels) || s.mergeCommunities(found.Labels, found.Count) {
		found = s.Finish(found)
	}
}

// mergeCommunities reports whether any two of the canonical communities gained by merging.
func (s *solver) mergeCommunities(labels []uint32, count int) bool {
	defer s.Work.Memory.Release(s.Work.Memory.Mark())
	coarse, merged := s.Contract(s.problem.Graph, level.AllLinked(labels, count)), arena.Take[uint32](&s.Work.Memory, count)
	level.Identity(s.Work.Team, merged)
	moved := s.kernels.Mover.Converge(coarse, merged)
	level.Project(s.Work.Team, labels, labels, merged)
	return moved
}
