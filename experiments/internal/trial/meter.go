package trial

import (
	"context"
	"math/bits"
	"os"

	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/internal/manycore"
)

// meter makes one pass of a metered run, under the model.
func (j *job) meter(ctx context.Context, run func(context.Context) error) (record.Modelled, error) {
	projection, err := manycore.Project(ctx, run)
	total := projection.Total()
	return record.Modelled{
		Cores: j.Threads, Seconds: total.Length.Seconds(), Serial: projection.Serial.Seconds(), Work: total.Work.Seconds(),
		Loops: projection.Shared(), BusiestLine: total.BusiestLine,
	}, err
}

// project makes the passes of a metered run, each in a fresh process as a timed run is.
// It returns the first, a real run on one thread.
func (r Runner) project(ctx context.Context, j job, cores []int, timing *record.Timing) (first finished, err error) {
	if first, err = r.ask(ctx, j.timeout, request{Detect: &j}, timing); err != nil {
		return first, err
	}
	timing.Projected = make([]float64, bits.Len(record.MaxProjected))
	timing.Projected[0] = timing.Seconds
	for _, j.Threads = range cores {
		_ = os.Remove(j.Labels) // replacing a file takes a flush to disk, which writing a new one does not
		var pass record.Timing
		process, err := r.ask(ctx, j.timeout, request{Detect: &j}, &pass)
		if err != nil {
			return first, err
		}
		modelled := pass.Modelled[0]
		modelled.PeakBytes = process.peakBytes
		timing.Modelled = append(timing.Modelled, modelled)
		if j.Threads <= record.MaxProjected && bits.OnesCount(uint(j.Threads)) == 1 {
			timing.Projected[bits.TrailingZeros(uint(j.Threads))] = modelled.Seconds
		}
	}
	timing.SerialSeconds = timing.Modelled[0].Serial
	return first, nil
}
