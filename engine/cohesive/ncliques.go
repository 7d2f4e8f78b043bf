package cohesive

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/sched"
)

// NCliques is [Cliques] for the maximal sets whose vertices are all within n steps
// of each other (Luce 1950). The paths may leave the set, so it need not be connected.
//
// They are the cliques of the graph that joins all such pairs, which takes 12
// bytes a pair. More pairs than the limit give [ErrLimit], before that memory is taken.
func NCliques(ctx context.Context, g *csr.Graph, n int, options Options, yield func(members []uint32) error) error {
	if n < 1 {
		return fmt.Errorf("the distance within an n-clique must be at least 1, not %d", n)
	}
	return run(ctx, g, options, func(team *sched.Team, g rows) error {
		near, err := power(team, g, n, options.limit())
		if err != nil {
			return err
		}
		return cliques(team, near, options, yield)
	})
}

// power returns the graph that joins the vertices within so many steps.
func power(team *sched.Team, g rows, steps int, mostPairs int64) (rows, error) {
	const verticesPerTask = 16
	near, balls := rows{offsets: make([]int64, len(g.offsets))}, make([]ball, team.Workers())
	var arcs atomic.Int64
	team.Ranges(g.vertices(), verticesPerTask, func(worker, lo, hi int) {
		for v := lo; v < hi && arcs.Load()/2 <= mostPairs; v++ {
			near.offsets[v] = int64(len(balls[worker].around(g, uint32(v), steps)))
			arcs.Add(near.offsets[v])
		}
	})
	if arcs.Load()/2 > mostPairs {
		return rows{}, fmt.Errorf("the pairs of vertices within %d steps are %w of %d", steps, ErrLimit, mostPairs)
	}
	near.targets = make([]uint32, sched.Scan(team, near.offsets))
	team.Ranges(g.vertices(), verticesPerTask, func(worker, lo, hi int) {
		for v := uint32(lo); v < uint32(hi); v++ {
			copy(near.of(v), balls[worker].around(g, v, steps))
			slices.Sort(near.of(v))
		}
	})
	return near, nil
}

// ball is scratch for breadth-first searches.
type ball struct {
	seen  []bool
	queue []uint32
}

// around returns the other vertices within so many steps of centre, until the next call.
func (b *ball) around(g rows, centre uint32, steps int) []uint32 {
	if b.seen == nil {
		b.seen = make([]bool, g.vertices())
	}
	seen, queue := b.seen, b.queue[:0]
	seen[centre], queue = true, append(queue, centre)
	for head := 0; steps > 0 && head < len(queue); steps-- {
		for end := len(queue); head < end; head++ {
			for _, u := range g.of(queue[head]) {
				if !seen[u] {
					seen[u], queue = true, append(queue, u)
				}
			}
		}
	}
	for _, v := range queue {
		seen[v] = false
	}
	b.queue = queue
	return queue[1:]
}
