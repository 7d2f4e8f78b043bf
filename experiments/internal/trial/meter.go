package trial

import (
	"context"
	"math/bits"
	"os"

	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/internal/manycore"
)

// meter makes one pass of a metered run. The pass on one thread is under the model too, so that
// it has the same clock and pays the same for fresh pages.
func (j *job) meter(ctx context.Context, run func(context.Context) error, timing *record.Timing) error {
	projection, err := manycore.Project(ctx, run)
	total := projection.Total()
	timing.Seconds = record.Seconds(total.Length)
	timing.Modelled = []record.Modelled{{
		Cores: j.Threads, Seconds: timing.Seconds, Serial: record.Seconds(projection.Serial), Work: record.Seconds(total.Work),
		Loops: projection.Shared(), BusiestLine: total.BusiestLine,
	}}
	return err
}

// project makes the passes of a metered run, and returns the process of the first, which
// is on one thread.
func (r Runner) project(ctx context.Context, j job, task Task, timing *record.Timing) (first finished, err error) {
	if *timing, first, err = r.fastestPass(ctx, &j, task.Tries); err != nil {
		return first, err
	}
	timing.Modelled, timing.Projected = nil, make([]float64, bits.Len(record.MaxProjected))
	timing.Projected[0] = timing.Seconds
	for _, j.Threads = range task.Cores {
		pass, process, err := r.fastestPass(ctx, &j, task.Tries)
		if err != nil {
			return first, err
		}
		pass.Modelled[0].PeakBytes = process.peakBytes
		timing.Modelled = append(timing.Modelled, pass.Modelled[0])
		if j.Threads <= record.MaxProjected && bits.OnesCount(uint(j.Threads)) == 1 {
			timing.Projected[bits.TrailingZeros(uint(j.Threads))] = pass.Seconds
		}
	}
	timing.SerialSeconds = timing.Modelled[0].Serial
	return first, nil
}

// fastestPass makes each try in a fresh process, as a timed run is made. It keeps the
// fastest: one stall of a few milliseconds, as when a virtual machine fetches a page from its
// host, is lost in a one-thread run but can double a projection.
func (r Runner) fastestPass(ctx context.Context, j *job, tries int) (best record.Timing, of finished, err error) {
	for try := range tries {
		_ = os.Remove(j.Labels) // replacing a file takes a flush to disk, which writing a new one does not
		var pass record.Timing
		process, err := r.ask(ctx, j.timeout, request{Detect: j}, &pass)
		if err != nil {
			return best, process, err
		}
		if try == 0 || pass.Seconds < best.Seconds {
			best, of = pass, process
		}
	}
	return best, of, nil
}
