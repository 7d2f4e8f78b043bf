package dendro

import (
	"context"
	"math"
	"time"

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

// Nanoseconds converts an estimate, which may exceed the longest Duration.
func Nanoseconds(estimate float64) time.Duration {
	if estimate >= math.MaxInt64 {
		return math.MaxInt64
	}
	return time.Duration(estimate)
}
