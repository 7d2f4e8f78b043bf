package detect

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli/clitest"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// stdoutOf runs a command line in this process, and requires success.
func stdoutOf(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if code := cli.NewSession(Commands()...).Run(t.Context(), args, &stdout, &stderr); code != cli.ExitDone {
		t.Fatalf("%v: exit code %d: %s", args, code, &stderr)
	}
	return stdout.String()
}

func parseSummary(t *testing.T, text string) (summary detectSummary) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &summary); err != nil {
		t.Fatal(err)
	}
	return summary
}

func TestSeedGivesSameBytesAtAnyThreadCount(t *testing.T) {
	graphs := map[string]csr.Batch{
		"torus":         testgraph.Torus(100),
		"float weights": testgraph.WithWeights(testgraph.Planted(8000, 50000, 40, 0.4, 1), 2),
	}
	modes := []string{"--levels", "--method leiden --levels", "--directed", "--max-size 50"}
	if testing.Short() {
		modes = modes[:1]
	}
	for name, batch := range graphs {
		path := clitest.EdgeFile(t, batch)
		for _, mode := range modes {
			args := append([]string{"detect", path, "--seed", "1"}, strings.Fields(mode)...)
			want := stdoutOf(t, append(args, "--threads", "1")...)
			for _, threads := range []string{"2", "7", "64"} {
				if stdoutOf(t, append(args, "--threads", threads)...) != want {
					t.Errorf("%s, %s: %s threads differ from one", name, mode, threads)
				}
			}
		}
	}
}

func TestRecordedSeedRepeatsTheRun(t *testing.T) {
	path, out := clitest.EdgeFile(t, testgraph.Torus(30)), filepath.Join(t.TempDir(), "out.tsv")
	summary := parseSummary(t, stdoutOf(t, "detect", path, "--schedule", "colour", "-o", out, "--summary", "-"))
	first, err := os.ReadFile(out)
	if err != nil {
		t.Fatal(err)
	}
	if stdoutOf(t, "detect", path, "--seed", fmt.Sprint(summary.Seed)) != string(first) {
		t.Error("the recorded seed gives another partition")
	}
	if stdoutOf(t, "detect", path, "--seed", fmt.Sprint(summary.Seed+1)) == string(first) {
		t.Error("the seed has no effect")
	}
}

// The first level has the 30 cliques, and the second pairs them.
func TestResolutionLimitShowsInLevels(t *testing.T) {
	path, folder := clitest.EdgeFile(t, testgraph.Ring(5, 30)), t.TempDir()
	meta := filepath.Join(folder, "meta.txt")
	summary := parseSummary(t, stdoutOf(t, "detect", path, "--schedule", "sequential", "--summary", "-",
		"-o", filepath.Join(folder, "out.tsv"), "--meta-graph", meta, "--meta-level", "1"))
	got := fmt.Sprintf("%d %.5f %.5f", summary.Levels[0].Communities, float64(summary.Levels[0].Modularity), float64(summary.Modularity))
	if want := "30 0.87576 0.88788"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if rows := strings.Count(stdoutOf(t, "detect", meta), "\n"); rows != 1+30 {
		t.Errorf("the partition of the first meta-graph has %d lines, want a header and 30", rows)
	}
}

func TestTracePhase(t *testing.T) {
	check := func(t *testing.T, path, want string) {
		if got := strings.Join(strings.Fields(stdoutOf(t, "trace", "phase", path)), " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	t.Run("ring of cliques", func(t *testing.T) { check(t, clitest.EdgeFile(t, testgraph.Ring(5, 30)), "0.52383 0.87576 0.87576") })
	t.Run("cond-mat", func(t *testing.T) {
		check(t, testgraph.DataFile(t, "graphs/cond-mat.txt.gz"), "0.54519 0.66316 0.68074 0.68395 0.68454 0.68481 0.68497 0.68497")
	})
}

// The progress line tells when there is a best partition to keep.
func TestInterruptedBestEffortWritesItsBest(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	out := filepath.Join(t.TempDir(), "out.tsv")
	s := cli.NewSession(Commands()...)
	s.OnProgress = func(text string) {
		if strings.Contains(text, "best Q") {
			cancel()
		}
	}
	var stdout bytes.Buffer
	args := []string{"detect", clitest.EdgeFile(t, testgraph.Torus(30)), "--effort", "best", "--time-limit", "2m", "-o", out, "--summary", "-"}
	if code := s.Run(ctx, args, &stdout, io.Discard); code != cli.ExitInterrupted {
		t.Fatalf("exit code %d", code)
	}
	rows, err := os.ReadFile(out)
	if summary := parseSummary(t, stdout.String()); err != nil || bytes.Count(rows, []byte("\n")) != 901 || !summary.Interrupted || summary.Modularity < 0.7 {
		t.Errorf("%d bytes (%v) and the summary %s", len(rows), err, &stdout)
	}
}
