package trial

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/plouvain/plouvain/experiments/internal/record"
)

// program is a process to run.
type program struct {
	words       []string
	input       []byte
	environment []string
	timeout     time.Duration // none if 0
	// launcher is asked to stop, not killed, so that it ends its ranks and frees their shared memory.
	launcher bool
}

// finished is what a process left.
type finished struct {
	output  string
	seconds float64
	resources
	machineSeconds float64 // the CPU time of all programs while it ran
}

// resources is what the system counts for a process. A zero is unknown.
type resources struct {
	cpu                                 time.Duration
	peakBytes, minorFaults, majorFaults int64
}

const (
	// pipeGrace is how long a process's own children may hold its output open.
	pipeGrace = time.Second
	// launcherGrace is how long a launcher has to end its ranks.
	launcherGrace = 10 * time.Second
)

// execute runs p to its end. Its error is ctx's, the timeout's, or the cause that p gave.
func execute(ctx context.Context, p program) (finished, error) {
	if p.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, p.timeout)
		defer cancel()
	}
	var output, complaints strings.Builder
	command := exec.CommandContext(ctx, p.words[0], p.words[1:]...)
	command.Stdin, command.Stdout, command.Stderr = bytes.NewReader(p.input), &output, &complaints
	command.Env, command.WaitDelay = append(os.Environ(), p.environment...), pipeGrace
	if confine(command, p.launcher); p.launcher {
		command.WaitDelay = launcherGrace
	}

	root := os.DirFS("/")
	affinity := Affinity(root)
	ticks := busyTicks(root, affinity)
	start := time.Now()
	err := command.Run()
	process := finished{output: output.String(), seconds: record.Seconds(time.Since(start))}
	process.machineSeconds = float64(busyTicks(root, affinity)-ticks) / ticksPerSecond
	if command.ProcessState != nil {
		process.resources = usedBy(command.ProcessState)
	}
	if err != nil {
		return process, cmp.Or(ctx.Err(), errors.New(cmp.Or(cause(complaints.String()), err.Error())))
	}
	return process, nil
}

// cause picks a line of complaints: plouvain's last, since a launcher adds its own, or
// else the last but for a frame of dashes.
func cause(complaints string) string {
	const prefix = "\nplouvain: "
	if i := strings.LastIndex("\n"+complaints, prefix); i >= 0 {
		line, _, _ := strings.Cut(complaints[i+len(prefix)-1:], "\n")
		return line
	}
	return lastLine(strings.TrimRight(complaints, "-\n"))
}

func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndexByte(text, '\n')+1:]
}
