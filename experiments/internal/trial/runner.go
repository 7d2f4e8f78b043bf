package trial

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/plouvain/plouvain/experiments/internal/record"
)

// Runner starts the processes of a study. It never holds a graph itself: Linux
// counts a parent's peak memory towards that of the children it starts.
type Runner struct {
	// Worker is the command that calls [Serve].
	Worker []string
	// Folder keeps the converted graphs.
	Folder   string
	Peers    Peers
	Launcher Launcher
}

// Prepare converts a graph, unless Folder has it already.
func (r Runner) Prepare(ctx context.Context, source Source, forms Forms) (ready Prepared, err error) {
	key, err := source.cacheKey()
	if err != nil {
		return ready, err
	}
	_, err = r.ask(ctx, 0, request{Prepare: &preparation{source, filepath.Join(r.Folder, key), forms}}, &ready)
	return ready, err
}

// Task is how a run is made, beyond its key.
type Task struct {
	Mode Mode
	// Timeout, if positive, limits each process.
	Timeout time.Duration
	// Cores lists those that a metered run projects, in increasing order.
	Cores []int
	// Tries is how often it makes each pass.
	Tries int
}

// Run makes the run that row's key names and fills in its outcome. A run that fails
// or outlasts its timeout is an outcome too: the error is only ever ctx's, or
// that of a folder that cannot be written.
func (r Runner) Run(ctx context.Context, row *record.Row, task Task, graph Prepared) error {
	scratch, err := os.MkdirTemp(r.Folder, "run-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	j := &job{Key: row.Key, Graph: graph, Labels: filepath.Join(scratch, "labels"), timeout: task.Timeout}
	if j.Named = task.Mode.problem == wholeProcess || j.Ranks > 0; j.Named {
		j.Labels += ".tsv"
	}
	if task.Mode.problem == directed {
		j.Graph.PLV = graph.Arcs
	}

	load := loadAverage(os.DirFS("/"))
	var process finished
	switch {
	case task.Mode.External():
		process, err = r.Peers.run(ctx, row, j)
	case j.Ranks > 0:
		process, err = r.Launcher.run(ctx, j, &row.Timing)
	case j.Metered:
		process, err = r.project(ctx, *j, task, &row.Timing)
	default:
		process, err = r.ask(ctx, j.timeout, request{Detect: j}, &row.Timing)
	}
	row.ProcessSeconds, row.PeakBytes = process.seconds, process.peakBytes
	row.ProcessCPUSeconds, row.MachineCPUSeconds, row.Load = record.Seconds(process.cpu), process.machineSeconds, load
	if _, noLabels := os.Stat(j.Labels); err == nil && noLabels == nil {
		_, err = r.ask(ctx, 0, request{Score: j}, &row.Score)
	}

	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(err, context.DeadlineExceeded):
		row.Status, row.Error = record.TimedOut, fmt.Sprint("not finished in ", task.Timeout)
	case err != nil:
		row.Status, row.Error = record.Failed, err.Error()
	default:
		row.Status = record.Done
	}
	return nil
}

// ask sends a request to a new worker and decodes its answer into a pointer.
func (r Runner) ask(ctx context.Context, timeout time.Duration, question request, answer any) (finished, error) {
	input, err := json.Marshal(question)
	if err != nil {
		return finished{}, err
	}
	process, err := execute(ctx, program{words: r.Worker, input: input, timeout: timeout})
	if err != nil {
		return process, err
	}
	return process, json.Unmarshal([]byte(process.output), answer)
}
