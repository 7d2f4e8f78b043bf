package dendro

import (
	"context"
	"math"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

// Size is the size of a component, as the reals that estimates multiply.
type Size struct{ Vertices, Edges float64 }

// Sizes returns the size of each component that has an edge.
func Sizes(offsets []int64, targets []uint32) (sizes []Size) {
	_ = sched.Run(context.Background(), 1, func(team *sched.Team) error { // nothing cancels it
		for _, members := range Components(team, offsets, targets) {
			var arcs int64
			for _, v := range members {
				arcs += offsets[v+1] - offsets[v]
			}
			if arcs > 0 {
				sizes = append(sizes, Size{float64(len(members)), float64(arcs) / 2})
			}
		}
		return nil
	})
	return sizes
}

// Reach returns, as means over a few vertices, how many vertices lie within so many
// steps, and how many arcs the steps of a walk cross in all.
func Reach(g *csr.Graph, steps int) (vertices, crossed float64) {
	const mostSamples, mostArcs = 16, 1 << 24 // keep an estimate short
	if g.Vertices() == 0 {
		return 0, 0
	}
	source, samples := random.New(0), 0.0
	for ; samples < mostSamples && crossed < mostArcs; samples++ {
		reached, arcs := reachFrom(g, source.Below(g.Vertices()), steps)
		vertices, crossed = vertices+reached, crossed+arcs
	}
	return vertices / samples, crossed / samples
}

func reachFrom(g *csr.Graph, v, steps int) (vertices, crossed float64) {
	seen, ball := make([]bool, g.Vertices()), []uint32{uint32(v)}
	seen[v] = true
	var arcs float64
	for head := 0; steps > 0 && head < len(ball); steps-- {
		for end := len(ball); head < end; head++ {
			neighbours, _ := g.Row(int(ball[head]))
			arcs += float64(len(neighbours))
			for _, u := range neighbours {
				if !seen[u] {
					seen[u], ball = true, append(ball, u)
				}
			}
		}
		crossed += arcs
	}
	return float64(len(ball)), crossed + float64(float64(steps)*arcs)
}

// Nanoseconds converts an estimate, which may exceed the longest Duration.
func Nanoseconds(estimate float64) time.Duration {
	if estimate >= math.MaxInt64 {
		return math.MaxInt64
	}
	return time.Duration(estimate)
}
