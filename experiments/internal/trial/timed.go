package trial

import (
	"context"
	"strings"
	"time"

	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/internal/usage"
	"github.com/plouvain/plouvain/sched"
)

// pinnings gives the ways to pin by their names, for our workers and for OpenMP's.
var pinnings = map[string]struct {
	ours   sched.Pinning
	openMP string
}{"compact": {sched.Compact, "close"}, "spread": {sched.Spread, "spread"}}

// IsPinning reports whether a study can pin workers in the way of that name.
func IsPinning(name string) bool { return pinnings[name].ours != 0 }

// time makes a timed run, and enters what it used in timing.
func (j *job) time(ctx context.Context, run func(context.Context) error, timing *record.Timing) error {
	var refusals []string
	ctx = sched.WithPinning(ctx, pinnings[j.Pin].ours, func(note string) { refusals = append(refusals, note) })
	meter := new(usage.Meter)
	ctx = usage.With(ctx, meter)

	before := usedSoFar()
	start := time.Now()
	err := run(ctx)
	timing.Seconds = record.Seconds(time.Since(start))
	after := usedSoFar()

	timing.CPUSeconds = record.Seconds(after.cpu - before.cpu)
	timing.MinorFaults, timing.MajorFaults = after.minorFaults-before.minorFaults, after.majorFaults-before.majorFaults
	timing.Usage, timing.Note = usageOf(meter), strings.Join(refusals, "; ")
	return err
}

func usageOf(meter *usage.Meter) record.Usage {
	counts := func(phase usage.Phase) record.Counts {
		c := meter.Phases[phase]
		return record.Counts{
			Working: record.Seconds(c.Working), Waiting: record.Seconds(c.Waiting), Serial: record.Seconds(c.Serial),
			Visits: c.Visits, Arcs: c.Arcs, Moves: c.Moves,
		}
	}
	return record.Usage{
		Prepare: counts(usage.Prepare), Move: counts(usage.Move), Refine: counts(usage.Refine),
		Contract: counts(usage.Contract), Descend: counts(usage.Descend), Finish: counts(usage.Finish),
	}
}
