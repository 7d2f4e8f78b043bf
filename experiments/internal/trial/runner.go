package trial

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/plouvain/plouvain/experiments/internal/record"
)

// Runner starts the processes of a study. It never holds a graph itself: Linux
// counts a parent's peak memory towards that of the children it starts.
type Runner struct {
	// Worker is the command that calls [Serve].
	Worker []string
	// Folder keeps the converted graphs.
	Folder string
	Peers  Peers
}

// Prepare converts a graph, unless Folder has it already.
func (r Runner) Prepare(ctx context.Context, source Source, matrixMarket bool) (ready Prepared, err error) {
	key, err := source.cacheKey()
	if err != nil {
		return ready, err
	}
	_, err = r.ask(ctx, request{Prepare: &preparation{source, filepath.Join(r.Folder, key), matrixMarket}}, &ready)
	return ready, err
}

// Run makes the run that row's key names and fills in its outcome. A run that fails
// or outlasts a positive timeout is an outcome too: the error is only ever ctx's, or
// that of a folder that cannot be written.
func (r Runner) Run(ctx context.Context, row *record.Row, mode Mode, graph Prepared, timeout time.Duration) error {
	scratch, err := os.MkdirTemp(r.Folder, "run-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	j := &job{Key: row.Key, Files: graph.Files, Labels: filepath.Join(scratch, "labels")}

	limited, cancel := context.WithCancel(ctx)
	defer cancel()
	if timeout > 0 {
		defer time.AfterFunc(timeout, cancel).Stop()
	}
	var process finished
	if mode.External() {
		process, err = r.Peers.run(limited, row, j, graph)
	} else {
		process, err = r.ask(limited, request{Detect: j}, &row.Timing)
	}
	row.ProcessSeconds, row.PeakBytes = process.seconds, process.peakBytes
	timedOut := err != nil && limited.Err() != nil
	if _, noLabels := os.Stat(j.Labels); err == nil && noLabels == nil {
		_, err = r.ask(ctx, request{Score: j}, &row.Score)
	}

	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case timedOut:
		row.Status, row.Error = record.TimedOut, fmt.Sprint("not finished in ", timeout)
	case err != nil:
		row.Status, row.Error = record.Failed, err.Error()
	default:
		row.Status = record.Done
	}
	return nil
}

// ask sends a request to a new worker and decodes its answer into a pointer.
func (r Runner) ask(ctx context.Context, question request, answer any) (finished, error) {
	input, err := json.Marshal(question)
	if err != nil {
		return finished{}, err
	}
	process, err := execute(ctx, r.Worker, input)
	if err != nil {
		return process, err
	}
	return process, json.Unmarshal([]byte(process.output), answer)
}

// finished is what a process left.
type finished struct {
	output    string
	seconds   float64
	peakBytes int64
}

// pipeGrace is how long a process's own children may hold its output open.
const pipeGrace = time.Second

// execute runs a command to its end. Its error is the last line of its complaints.
func execute(ctx context.Context, words []string, input []byte, environment ...string) (finished, error) {
	var output, complaints strings.Builder
	command := exec.CommandContext(ctx, words[0], words[1:]...)
	command.Stdin, command.Stdout, command.Stderr = bytes.NewReader(input), &output, &complaints
	command.Env, command.WaitDelay = append(os.Environ(), environment...), pipeGrace
	confine(command)

	start := time.Now()
	err := command.Run()
	process := finished{output: output.String(), seconds: time.Since(start).Seconds()}
	if command.ProcessState != nil {
		process.peakBytes = peakBytes(command.ProcessState)
	}
	if err != nil {
		cause := strings.TrimPrefix(lastLine(complaints.String()), "plouvain: ")
		return process, errors.New(cmp.Or(cause, err.Error()))
	}
	return process, nil
}

func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndexByte(text, '\n')+1:]
}
