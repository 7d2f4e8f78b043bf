package engine

// Fixed vertices need nothing of the move loop. Those of one community are contracted
// into a vertex of size 1, all others get size 0, and the size limit is 1.

import (
	"slices"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// fixedGroups labels each fixed vertex with the first fixed vertex of its community,
// and each other with itself. It returns nil without Options.Fixed.
func (o Options) fixedGroups() partition.Partition {
	if o.Fixed == nil {
		return nil
	}
	groups, first := make(partition.Partition, len(o.Fixed)), make(map[uint32]uint32)
	for v, isFixed := range o.Fixed {
		groups[v] = uint32(v)
		if !isFixed {
			continue
		}
		if earlier, seen := first[o.Initial[v]]; seen {
			groups[v] = earlier
		}
		first[o.Initial[v]] = groups[v]
	}
	return groups
}

// aroundFixed returns the search in which the fixed vertices of each community are one, its
// start, and a function that turns its solutions into solutions of s.
func (s *solver) aroundFixed(initial []uint32) (_ *solver, start []uint32, expand func(*sched.Team, level.Solution) level.Solution) {
	team, memory, scratch := s.Work.Team, &s.Work.Memory, &s.Work.Scratch
	groups := s.options.fixedGroups()
	count := level.Compact(team, scratch, groups)
	problem := *s.problem
	problem.Graph = s.Contract(s.problem.Graph, level.AllLinked(groups, count))
	problem.MaxSize, problem.Graph.Own.Members = 1, make([]int64, count)
	for v, isFixed := range s.options.Fixed {
		problem.Graph.Own.Members[groups[v]] = int64(level.OneIf(isFixed))
	}

	dense := slices.Clone(initial)
	if level.Compact(team, scratch, dense) < count { // else all start alone
		start = level.LabelsOfClusters(team, memory, dense, groups, count)
	}
	return newSolver(s.Work, &problem, s.options, s.study), start, func(team *sched.Team, found level.Solution) level.Solution {
		labels := arena.Make[uint32](len(groups))
		level.Project(team, labels, groups, found.Labels)
		level.FirstMembers(team, scratch, labels, labels)
		found.Labels = labels
		found.Count, found.Singletons = level.Canonical(team, scratch, labels)
		found.Levels = append([]level.Record{{Vertices: len(groups), Clusters: groups, Hidden: true}}, found.Levels...)
		return found
	}
}
