package trial

import (
	"context"
	"time"

	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// meterPasses is how often a metered run solves its problem. One interruption by the
// system would pass for a long task, and cap the projection of its loop.
const meterPasses = 3

// cost is a one-thread run, divided into its parallel loops and the rest.
type cost struct {
	serial time.Duration
	loops  []sched.LoopCost
}

// meter enters the least cost of several passes in timing, and its projection.
func meter(ctx context.Context, solve solver, timing *record.Timing) (p partition.Partition, err error) {
	var least cost
	for pass := range meterPasses {
		var watch sched.Meter
		start := time.Now()
		if p, err = solve(sched.WithMeter(ctx, &watch)); err != nil {
			return nil, err
		}
		measured := cost{time.Since(start), watch.Loops()}
		for _, loop := range measured.loops {
			measured.serial -= loop.Work
		}
		if pass == 0 {
			least = measured
		}
		least.lower(measured)
	}
	timing.SerialSeconds, timing.Projected = least.serial.Seconds(), least.project()
	timing.Seconds = timing.Projected[0]
	return p, nil
}

// lower takes the smaller of each figure. On one thread, a seed gives the same loops.
func (c *cost) lower(other cost) {
	if len(other.loops) != len(c.loops) {
		return
	}
	c.serial = min(c.serial, other.serial)
	for i, loop := range other.loops {
		c.loops[i] = sched.LoopCost{Work: min(c.loops[i].Work, loop.Work), Span: min(c.loops[i].Span, loop.Span)}
	}
}

// project returns the seconds that 1, 2, 4, ... cores would take if each loop were
// limited only by its work and its longest task.
func (c *cost) project() (projected []float64) {
	for cores := 1.0; cores <= record.MaxProjected; cores *= 2 {
		seconds := c.serial.Seconds()
		for _, loop := range c.loops {
			seconds += max(loop.Work.Seconds()/cores, loop.Span.Seconds())
		}
		projected = append(projected, seconds)
	}
	return projected
}
