package engine

// Moving on the way down lets vertices leave the clusters of the way up. So each
// finer level is those clusters cut by the final communities, in connected pieces.
// That can take as long as the search, which is why Detect leaves it
// until it is wanted.

import (
	"context"
	"errors"
	"slices"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// Hierarchy returns one partition for each of r.Levels, finest first. They nest,
// and the last equals r.Communities. A finer one is that level's clusters, cut by
// the final communities and split into connected pieces.
func (r *Result) Hierarchy(ctx context.Context) (partition.Hierarchy, error) {
	var hierarchy partition.Hierarchy
	err := r.walk(ctx, func(s *search, _ *level, pieces clusters) {
		labels := arena.Make[uint32](len(r.Communities))
		if len(hierarchy) == 0 {
			copyLabels(s.team, labels, pieces.of)
		} else {
			project(s.team, labels, hierarchy[len(hierarchy)-1], pieces.of)
			canonical(s.team, &s.scratch, hierarchy[len(hierarchy)-1])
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
	err := r.walk(ctx, func(s *search, l *level, pieces clusters) {
		// A level is scored on the smaller graph that it contracts to.
		if len(scores) > 0 {
			alone := arena.Take[uint32](&s.memory, l.vertices())
			identity(s.team, alone)
			scores[len(scores)-1].Modularity = s.quality(l, alone)
		}
		scores = append(scores, LevelScore{Communities: pieces.count})
		if len(scores) == len(r.Levels) {
			scores[len(scores)-1].Modularity = s.quality(l, pieces.of)
		}
	})
	return scores, err
}

// walk calls visit for each level, with a graph whose vertices are the pieces of
// the level before. Pieces are numbered in the order of their first vertices.
func (r *Result) walk(ctx context.Context, visit func(s *search, l *level, pieces clusters)) error {
	if r.graph == nil || len(r.Communities) != r.graph.Vertices() {
		return errors.New("the result is not as Detect returned it")
	}
	s := &search{Options: Options{Quality: partition.Quality{Resolution: r.options.Quality.Resolution}}}
	defer s.free()
	return sched.Run(ctx, workersFor(r.undirected, r.options), func(team *sched.Team) error {
		s.prepare(team, newProblem(team, &s.memory, r.graph, r.undirected, s.Options))
		l, final := s.problem.graph, []uint32(r.Communities)
		var cluster []uint32
		for depth, next := range r.clusters {
			if depth == 0 {
				cluster = next
			} else {
				project(team, cluster, cluster, next)
			}
			pieces := s.pieces(l, cluster, final, r.options.Schedule != Sequential)
			visit(s, l, pieces)
			l, cluster, final = s.climb(l, pieces, cluster, final)
		}
		visit(s, l, s.pieces(l, final, final, false))
		return nil
	})
}

// climb contracts the pieces, carries two labellings up to them, and frees all else.
func (s *search) climb(l *level, pieces clusters, first, second []uint32) (*level, []uint32, []uint32) {
	older := s.memory
	defer older.Free()
	s.memory = arena.Arena{}
	coarse := s.contract(s.team, l, pieces, arena.Take[standing](&older, l.vertices()))
	return coarse, s.induce(s.team, first, pieces.of, pieces.count), s.induce(s.team, second, pieces.of, pieces.count)
}

// pieces numbers the groups of vertices that share a cluster, or, if split is set,
// the connected groups that share a cluster and a final community.
func (s *search) pieces(l *level, cluster, final []uint32, split bool) clusters {
	labels := arena.Take[uint32](&s.memory, len(cluster))
	if split {
		components(s.team, &s.scratch, l, final, cluster, labels)
	} else {
		firstMembers(s.team, &s.scratch, cluster, labels)
	}
	count := compact(s.team, &s.scratch, labels)
	return clusters{labels, count, count}
}
