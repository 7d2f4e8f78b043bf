package girvannewman

// Edge betweenness by Brandes's algorithm (2001), one search for each source.
//
// A search only lists the arcs that lie on shortest paths, without a branch on
// what it finds; paths and flows are then two flat passes over that list. Workers
// add flows up in fixed point, so the sum does not depend on who took which source.
//
// From any source an edge is used in at most one direction, and the path from s to
// t crosses it in the direction opposite to that from t to s. So each of its two
// arcs ends up with the edge's whole betweenness over unordered pairs.

import (
	"errors"
	"math"
	"slices"

	"github.com/plouvain/plouvain/engine/internal/dendro"
	"github.com/plouvain/plouvain/sched"
)

// arcsPerTask makes a task last some tens of microseconds.
const arcsPerTask = 1 << 15

var errTooManyPaths = errors.New("girvan-newman cannot count over 1e308 shortest paths between two vertices: use another method")

// counter is the scratch of each worker.
type counter []search

type search struct {
	active     bool // in this round of sources
	overflowed bool
	flow       []int64 // for each arc
	depth      []uint32
	queue      []uint32
	steps      []step
	vertices   []struct{ paths, share float64 }
}

// step is an arc on a shortest path from the source.
type step struct {
	arc      int64
	from, to uint32
}

// betweenness returns, for each arc of the connected graph g, the number of pairs
// of vertices whose shortest paths use its edge; several paths share their pair.
func (c counter) betweenness(team *sched.Team, g *dendro.Graph) ([]float64, error) {
	n, arcs := g.Vertices(), len(g.Targets)
	_, exponent := math.Frexp(float64(n) * float64(n))
	unit := math.Ldexp(1, 62-exponent) // no arc carries n² pairs
	team.Ranges(n, 1+arcsPerTask/arcs, func(worker, lo, hi int) {
		s := &c[worker]
		if !s.active {
			s.reset(n, arcs)
		}
		for source := lo; source < hi; source++ {
			s.accumulate(uint32(source), s.explore(team, g, uint32(source)), unit)
		}
	})

	total := make([]int64, arcs)
	for worker := range c {
		if s := &c[worker]; s.active {
			if s.active = false; s.overflowed {
				return nil, errTooManyPaths
			}
			for arc, flow := range s.flow {
				total[arc] += flow
			}
		}
	}
	betweenness := make([]float64, arcs)
	for arc, flow := range total {
		betweenness[arc] = float64(flow) / unit
	}
	return betweenness, nil
}

func (s *search) reset(n, arcs int) {
	s.active = true
	s.flow, s.depth, s.vertices = resized(s.flow, arcs), resized(s.depth, n), resized(s.vertices, n)
	s.queue, s.steps = resized(s.queue, n+1), resized(s.steps, arcs/2+1) // both are written one past their end
	clear(s.flow)
}

func resized[T any](array []T, n int) []T { return slices.Grow(array[:0], n)[:n] }

// explore searches breadth first, and returns the steps in the order found.
func (s *search) explore(team *sched.Team, g *dendro.Graph, source uint32) []step {
	const unseen, verticesPerCheck = math.MaxUint32, 1 << 14
	depth, queue, steps := s.depth, s.queue, s.steps
	for v := range depth {
		depth[v] = unseen
	}
	depth[source], queue[0] = 0, source
	queued, found := 1, 0
	for head := 0; head < queued; head++ {
		if head%verticesPerCheck == verticesPerCheck-1 {
			team.Check()
		}
		v := queue[head]
		next, first := depth[v]+1, g.Offsets[v]
		if queued == len(depth) && next > depth[queue[queued-1]] {
			break // the last level leads nowhere
		}
		for i, u := range g.Targets[first:g.Offsets[v+1]] {
			known := depth[u]
			depth[u], queue[queued], steps[found] = min(known, next), u, step{first + int64(i), v, u}
			queued += dendro.Count(known == unseen)
			found += dendro.Count(known >= next)
		}
	}
	return steps[:found]
}

// accumulate adds the flow from source. A vertex's share is the flow that each
// shortest path to it carries, for the vertex itself and those beyond it.
func (s *search) accumulate(source uint32, steps []step, unit float64) {
	vertices, flow := s.vertices, s.flow
	clear(vertices)
	vertices[source].paths = 1
	for _, step := range steps {
		vertices[step.to].paths += vertices[step.from].paths
	}
	for v := range vertices {
		if vertices[v].share = unit / vertices[v].paths; vertices[v].share == 0 {
			s.overflowed = true
		}
	}
	for i := len(steps) - 1; i >= 0; i-- {
		step := steps[i]
		from, share := &vertices[step.from], vertices[step.to].share
		from.share += share
		flow[step.arc] += int64(from.paths * share)
	}
}
