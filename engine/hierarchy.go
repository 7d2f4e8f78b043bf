package engine

// The hierarchy is the clusters of the first coarsening, repaired: a vertex that has since moved to
// another community joins one of that community's clusters. Building it takes a contraction
// of the whole graph, so Detect leaves it until it is wanted.

import (
	"context"
	"errors"
	"runtime"
	"slices"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/ablation"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// setLevels chooses the levels that differ enough from the next, and adds the work on the
// others to it.
func (r *Result) setLevels(found level.Solution, isolated int) {
	r.records = slices.Clone(found.Levels)
	last := len(r.records) - 1
	for depth, coarser := last-1, found.Count; depth >= 0; depth-- {
		// A lone vertex that does not end alone will be joined on this one.
		count := r.records[depth+1].Vertices - r.records[depth+1].Lone + found.Singletons - isolated
		if r.options.Schedule != Sequential && !policy.IsLevel(count-isolated, coarser-isolated, depth == 0) {
			r.records[depth].Hidden = true
		} else if !r.records[depth].Hidden {
			coarser = count
		}
	}
	r.records[last].Clusters = nil // the communities take their place
	for depth, record := range r.records {
		if depth == 0 || !r.records[depth-1].Hidden {
			r.Levels = append(r.Levels, Level{Vertices: record.Vertices})
		}
		r.Levels[len(r.Levels)-1].Sweeps += record.Sweeps
		r.Levels[len(r.Levels)-1].Duration += record.Duration
	}
}

// Hierarchy returns one partition for each of r.Levels, finest first. They nest, and
// the last equals r.Communities. Unless the schedule is [Sequential], every community
// of every level is connected as those of [Detect] are, and a vertex is alone on a level only
// if it is alone in r.Communities.
func (r *Result) Hierarchy(ctx context.Context) (partition.Hierarchy, error) {
	var hierarchy partition.Hierarchy
	err := r.walk(ctx, func(s *solver, _ *level.Graph, groups level.Clusters) {
		labels := arena.Make[uint32](len(r.Communities))
		if len(hierarchy) == 0 {
			level.Copy(s.Work.Team, labels, groups.Of)
		} else {
			level.Project(s.Work.Team, labels, hierarchy[len(hierarchy)-1], groups.Of)
			level.SortBySize(s.Work.Team, &s.Work.Scratch, hierarchy[len(hierarchy)-1], len(groups.Of))
		}
		hierarchy = append(hierarchy, labels)
	})
	if err != nil {
		return nil, err
	}
	hierarchy[len(hierarchy)-1] = slices.Clone(r.Communities)
	return hierarchy, nil
}

// LevelScore describes one partition of a [Result.Hierarchy].
type LevelScore struct {
	Communities int
	// Modularity is at the run's resolution, whatever the quality function. It is
	// NaN for a graph without edges.
	Modularity float64
}

// LevelScores describes the partitions of [Result.Hierarchy] without the time and
// memory to build them.
func (r *Result) LevelScores(ctx context.Context) ([]LevelScore, error) {
	var scores []LevelScore
	err := r.walk(ctx, func(s *solver, g *level.Graph, groups level.Clusters) {
		// A level is scored on the smaller graph that it contracts to.
		if len(scores) > 0 {
			alone := arena.Take[uint32](&s.Work.Memory, g.Vertices())
			level.Identity(s.Work.Team, alone)
			scores[len(scores)-1].Modularity = s.Quality(g, alone)
		}
		scores = append(scores, LevelScore{Communities: groups.Count})
		if len(scores) == len(r.Levels) {
			scores[len(scores)-1].Modularity = s.Quality(g, groups.Of)
		}
	})
	return scores, err
}

// walk calls visit for each level, with a graph whose vertices are the groups of
// the level before. Groups are numbered in the order of their first vertices.
func (r *Result) walk(ctx context.Context, visit func(s *solver, g *level.Graph, groups level.Clusters)) error {
	if r.graph == nil || len(r.Communities) != r.graph.Vertices() {
		return errors.New("the result is not as Detect returned it")
	}
	undirected, err := r.graph.Undirected(ctx, r.options.threads())
	if err != nil {
		return err
	}
	spec := level.Spec{Quality: partition.Quality{Resolution: r.options.Quality.Resolution}}
	if r.network != nil {
		spec.Layers, err = r.network.Model(spec.Quality)
		if err != nil {
			return err
		}
	}
	defer runtime.KeepAlive(r.clusters)
	work := new(level.Workspace)
	defer work.Free()
	return sched.Run(ctx, r.options.workersFor(undirected), func(team *sched.Team) error {
		work.Start(team)
		s := newSolver(work, level.NewProblem(team, &work.Memory, r.graph, undirected, spec), Options{}, ablation.Choice{})
		g, final := s.problem.Graph, []uint32(r.Communities)
		cluster := arena.Take[uint32](&work.Memory, g.Vertices())
		level.Identity(team, cluster)
		for _, record := range r.records[:len(r.records)-1] {
			level.Project(team, cluster, cluster, record.Clusters)
			if record.Hidden {
				continue
			}
			var groups level.Clusters
			if r.options.Schedule == Sequential {
				groups = s.inOrder(cluster)
				cluster = level.LabelsOfClusters(team, &work.Memory, cluster, groups.Of, groups.Count)
			} else {
				groups, cluster = s.kernels.Tables.Regroup(work, g, cluster, final, g == s.problem.Graph)
			}
			visit(s, g, groups)
			g, cluster, final = s.climb(g, groups, cluster, final)
		}
		visit(s, g, s.inOrder(final))
		return nil
	})
}

// climb contracts the groups, carries their clusters and the final labels up, and frees all else.
func (s *solver) climb(g *level.Graph, groups level.Clusters, cluster, final []uint32) (_ *level.Graph, _, _ []uint32) {
	older := s.Work.Memory
	defer older.Free()
	s.Work.Memory = arena.Arena{}
	team, memory := s.Work.Team, &s.Work.Memory
	coarse := s.Contract(g, groups)
	carried := arena.Take[uint32](memory, groups.Count)
	level.Copy(team, carried, cluster)
	return coarse, carried, level.LabelsOfClusters(team, memory, final, groups.Of, groups.Count)
}

// inOrder numbers the groups of vertices that share a label, by their first vertices.
func (s *solver) inOrder(labels []uint32) level.Clusters {
	groups := arena.Take[uint32](&s.Work.Memory, len(labels))
	level.FirstMembers(s.Work.Team, &s.Work.Scratch, labels, groups)
	count := level.Compact(s.Work.Team, &s.Work.Scratch, groups)
	return level.AllLinked(groups, count)
}
