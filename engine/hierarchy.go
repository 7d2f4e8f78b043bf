package engine

// Moving on the way down lets vertices leave the clusters of the way up. So each
// finer level is those clusters cut by the final communities, in connected pieces.
// That can take as long as the search, which is why Detect leaves it
// until it is wanted.

import (
	"context"
	"errors"
	"slices"

	"github.com/plouvain/plouvain/engine/internal/contract"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// Hierarchy returns one partition for each of r.Levels, finest first. They nest,
// and the last equals r.Communities. A finer one is that level's clusters, cut by
// the final communities and split into connected pieces.
func (r *Result) Hierarchy(ctx context.Context) (partition.Hierarchy, error) {
	var hierarchy partition.Hierarchy
	err := r.walk(ctx, func(s *search, _ *level.Graph, pieces level.Clusters) {
		labels := arena.Make[uint32](len(r.Communities))
		if len(hierarchy) == 0 {
			level.Copy(s.work.Team, labels, pieces.Of)
		} else {
			level.Project(s.work.Team, labels, hierarchy[len(hierarchy)-1], pieces.Of)
			level.Canonical(s.work.Team, &s.work.Scratch, hierarchy[len(hierarchy)-1])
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
	err := r.walk(ctx, func(s *search, g *level.Graph, pieces level.Clusters) {
		// A level is scored on the smaller graph that it contracts to.
		if len(scores) > 0 {
			alone := arena.Take[uint32](&s.work.Memory, g.Vertices())
			level.Identity(s.work.Team, alone)
			scores[len(scores)-1].Modularity = s.Quality(g, alone)
		}
		scores = append(scores, LevelScore{Communities: pieces.Count})
		if len(scores) == len(r.Levels) {
			scores[len(scores)-1].Modularity = s.Quality(g, pieces.Of)
		}
	})
	return scores, err
}

// walk calls visit for each level, with a graph whose vertices are the pieces of
// the level before. Pieces are numbered in the order of their first vertices.
func (r *Result) walk(ctx context.Context, visit func(s *search, g *level.Graph, pieces level.Clusters)) error {
	if r.graph == nil || len(r.Communities) != r.graph.Vertices() {
		return errors.New("the result is not as Detect returned it")
	}
	work := new(level.Workspace)
	defer work.Free()
	return sched.Run(ctx, r.options.workersFor(r.undirected), func(team *sched.Team) error {
		work.Team = team
		modularity := partition.Quality{Resolution: r.options.Quality.Resolution}
		s := newSearch(work, level.NewProblem(team, &work.Memory, r.graph, r.undirected, modularity, 0), Options{})
		g, final := s.problem.Graph, []uint32(r.Communities)
		var cluster []uint32
		for depth, next := range r.clusters {
			if depth == 0 {
				cluster = next
			} else {
				level.Project(team, cluster, cluster, next)
			}
			pieces := s.pieces(g, cluster, final, r.options.Schedule != Sequential)
			visit(s, g, pieces)
			g, cluster, final = s.climb(g, pieces, cluster, final)
		}
		visit(s, g, s.pieces(g, final, final, false))
		return nil
	})
}

// climb contracts the pieces, carries two labellings up to them, and frees all else.
func (s *search) climb(g *level.Graph, pieces level.Clusters, first, second []uint32) (*level.Graph, []uint32, []uint32) {
	older := s.work.Memory
	defer older.Free()
	s.work.Memory = arena.Arena{}
	coarse := contract.Graph(s.work, s.tallies, s.problem.Objective, g, pieces, arena.Take[level.Border](&older, g.Vertices()))
	return coarse, level.Induce(s.work.Team, &s.work.Memory, first, pieces.Of, pieces.Count), level.Induce(s.work.Team, &s.work.Memory, second, pieces.Of, pieces.Count)
}

// pieces numbers the groups of vertices that share a cluster, or, if split is set,
// the connected groups that share a cluster and a final community.
func (s *search) pieces(g *level.Graph, cluster, final []uint32, split bool) level.Clusters {
	labels := arena.Take[uint32](&s.work.Memory, len(cluster))
	if split {
		level.Pieces(s.work.Team, &s.work.Scratch, g, final, cluster, labels)
	} else {
		level.FirstMembers(s.work.Team, &s.work.Scratch, cluster, labels)
	}
	count := level.Compact(s.work.Team, &s.work.Scratch, labels)
	return level.Clusters{Of: labels, Count: count, Linked: count}
}
