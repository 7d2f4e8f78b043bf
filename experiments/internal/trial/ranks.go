package trial

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/experiments/internal/record"
)

// Launcher is the command that starts plouvain on several ranks. "{ranks}" in it stands
// for their number.
type Launcher []string

// Probe reports why the launcher cannot be started.
func (l Launcher) Probe() error {
	if len(l) == 0 {
		return errors.New("a study with ranks needs a command that launches them")
	}
	if _, err := exec.LookPath(l[0]); err != nil {
		return fmt.Errorf("%s mode: %w: name another launcher with --mpirun", Distributed, err)
	}
	return nil
}

// run makes one run across ranks, and enters the figures of its summary in timing.
func (l Launcher) run(ctx context.Context, j *job, timing *record.Timing) (finished, error) {
	var words []string
	for _, word := range l {
		words = append(words, strings.ReplaceAll(word, "{ranks}", strconv.Itoa(j.Ranks)))
	}
	summaryPath := j.Labels + ".json"
	words = append(words, "detect", j.Graph.PLV, "--distributed", "--quiet", "--no-level-scores",
		"--threads", strconv.Itoa(j.Threads), "--seed", fmt.Sprint(j.Seed), "--resolution", fmt.Sprint(j.Resolution),
		"-o", j.Labels, "--summary", summaryPath)
	process, err := execute(ctx, program{words: words, timeout: j.timeout, launcher: true})
	if err != nil {
		return process, err
	}
	text, err := os.ReadFile(summaryPath)
	if err != nil {
		return process, err
	}
	var summary struct {
		Seconds     struct{ Detect float64 }
		Phases      struct{ Prepare, Move, Refine, Contract, Descend, Finish float64 }
		PeakBytes   int64 `json:"peak_rss_bytes"`
		Distributed struct {
			Ranks, Rounds int
			BytesSent     int64 `json:"bytes_sent"`
		}
	}
	if err := json.Unmarshal(text, &summary); err != nil {
		return process, err
	}
	if summary.Distributed.Ranks != j.Ranks {
		return process, fmt.Errorf("the run had %d ranks, not %d: does %s belong to the MPI that plouvain was built with?",
			summary.Distributed.Ranks, j.Ranks, l[0])
	}
	timing.Seconds, timing.Phases = summary.Seconds.Detect, record.Phases(summary.Phases)
	timing.Rounds, timing.BytesSent = summary.Distributed.Rounds, summary.Distributed.BytesSent
	process.peakBytes = summary.PeakBytes
	return process, nil
}
