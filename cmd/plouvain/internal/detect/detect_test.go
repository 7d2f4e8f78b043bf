package detect

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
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
	if testing.Short() || !testgraph.Large() {
		modes = modes[:1]
	}
	for name, batch := range graphs {
		path := clitest.EdgeFile(t, batch)
		for _, mode := range modes {
			args := append([]string{"detect", path, "--seed", "1"}, strings.Fields(mode)...)
			want := stdoutOf(t, append(args, "--threads", "1")...)
			for _, threads := range testgraph.First(1, "7", "2", "64") {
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
	out := filepath.Join(t.TempDir(), "out.tsv")
	stdout, _ := interruptedAt(t, "best Q",
		"detect", clitest.EdgeFile(t, testgraph.Torus(30)), "--effort", "best", "--time-limit", "2m", "-o", out, "--summary", "-")
	rows, err := os.ReadFile(out)
	if summary := parseSummary(t, stdout); err != nil || bytes.Count(rows, []byte("\n")) != 901 || !summary.Interrupted || summary.Modularity < 0.7 {
		t.Errorf("%d bytes (%v) and the summary %s", len(rows), err, stdout)
	}
}

// interruptedAt runs a command line until its progress line holds text, and requires that it ends as interrupted.
func interruptedAt(t *testing.T, text string, args ...string) (stdout, stderr string) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s := cli.NewSession(Commands()...)
	s.OnProgress = func(progress string) {
		if strings.Contains(progress, text) {
			cancel()
		}
	}
	var out, messages bytes.Buffer
	if code := s.Run(ctx, args, &out, &messages); code != cli.ExitInterrupted {
		t.Fatalf("%v: exit code %d: %s", args, code, &messages)
	}
	return out.String(), messages.String()
}

func TestInterruptedSweepWritesWhatIsFinished(t *testing.T) {
	graph := clitest.EdgeFile(t, testgraph.Torus(testgraph.Sized(6, 12)))
	for _, mode := range []string{"", "--consensus 3", "--min-size 4", "--method cnm", "--effort best --rounds 1"} {
		summaryPath := filepath.Join(t.TempDir(), "s.json")
		args := append([]string{"detect", graph, "--seed", "1", "--summary", summaryPath}, strings.Fields(mode)...)
		want := stdoutOf(t, append(args, "--resolution", "1,2")...)
		got, messages := interruptedAt(t, "at resolution 3", append(args, "--resolution", "1,2,3,4")...)
		text, _ := os.ReadFile(summaryPath)
		summary := parseSummary(t, string(text))
		if got != want || !summary.Interrupted || len(summary.Resolutions) != 2 || !strings.Contains(messages, "writing 2 of 4 resolutions") {
			t.Errorf("%s: the rows begin %.60q, the summary is %s, and stderr %s", mode, got, text, messages)
		}
	}
	if got, _ := interruptedAt(t, "at resolution 1", "detect", graph, "--resolution", "1,2"); got != "" {
		t.Errorf("with no resolution finished it wrote %.60q", got)
	}
}

func TestInterruptedBatchGoesOnWhereItStopped(t *testing.T) {
	folder := t.TempDir()
	args := []string{"detect", "-o", folder, "--jobs", "1", "--resolution", "1,2"}
	for side := range 3 {
		args = append(args, clitest.EdgeFile(t, testgraph.Torus(5+side)))
	}
	statuses := func() (words []string) {
		rows, err := (&resultTable{path: filepath.Join(folder, tableName)}).read()
		if err != nil {
			t.Fatal(err)
		}
		for _, row := range rows {
			words = append(words, row["vertices"], row["status"])
		}
		return words
	}
	interruptedAt(t, args[8]+": louvain at resolution 2", args...)
	if got := strings.Join(statuses(), " "); got != "25 done 36 interrupted" {
		t.Errorf("after the interruption: %s", got)
	}
	stdoutOf(t, args...)
	if got := strings.Join(statuses(), " "); got != "25 done 36 done 49 done" {
		t.Errorf("after the next run: %s", got)
	}
}

func TestOnlySmallGraphsShareTheThreads(t *testing.T) {
	folder, large := t.TempDir(), filepath.Join(t.TempDir(), "large.txt")
	padding := strings.Repeat("# "+strings.Repeat("x", 1022)+"\n", smallFileBytes>>10)
	if err := os.WriteFile(large, []byte(strings.Repeat("0 1\n1 2\n", 1<<14)+padding), 0o600); err != nil {
		t.Fatal(err)
	}
	stdoutOf(t, "detect", large, clitest.EdgeFile(t, testgraph.Torus(5)), clitest.EdgeFile(t, testgraph.Torus(6)), "--threads", "6", "-o", folder)
	rows, err := (&resultTable{path: filepath.Join(folder, tableName)}).read()
	if err != nil || len(rows) != 3 || rows[0]["threads"] != "6" || rows[1]["threads"] != "3" || rows[2]["threads"] != "3" {
		t.Errorf("%v (%v)", rows, err)
	}
}

func TestGraphsOfABatchGetDistinctNames(t *testing.T) {
	for inputs, want := range map[string]string{
		"d/web.txt.gz d/v1.2.CSV d/plain d/.hidden d/parts/ d/x.gz": "web v1.2 plain .hidden parts x",
		"a.txt ./a.txt b.txt":                     "a b",
		"d/1/edges.csv d/2/Edges.csv d/other.csv": "1_edges.csv 2_Edges.csv other",
		"out.karate out.dolphins":                 "out.karate out.dolphins",
		"summary.txt a.txt":                       "summary.txt a",
	} {
		graphs, err := nameGraphs(strings.Fields(inputs), "results", ".csv")
		var names []string
		for _, graph := range graphs {
			names = append(names, graph.name)
		}
		if err != nil || strings.Join(names, " ") != want {
			t.Errorf("%s: got %q (%v), want %s", inputs, names, err, want)
		}
	}
	if _, err := nameGraphs([]string{"a_b/c/g.txt", "a/b_c/g.txt"}, "results", ".tsv"); err == nil {
		t.Error("two graphs got one name")
	}
}
