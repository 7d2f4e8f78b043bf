package experiments

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// TestMain lets the test binary stand in for the worker and for peers.
func TestMain(m *testing.M) {
	var err error
	switch role := append(os.Args, "")[1]; role {
	case "worker":
		err = Serve(context.Background(), os.Stdin, os.Stdout)
	case "alternating": // a poor partition of the 150 vertices, and a boast
		err = os.WriteFile(os.Args[3], []byte(strings.Repeat("7\n4000000000\n", 75)), 0o666)
		fmt.Println(`chatter` + "\n" + `{"seconds": 0.25, "modularity": 0.99}`)
	case "short":
		err = os.WriteFile(os.Args[3], []byte("0\n"), 0o666)
		fmt.Println(`{"seconds": 0.25}`)
	case "launcher":
		err = pretendRanks(os.Args[2], os.Args[3:])
	case "asleep":
		time.Sleep(time.Minute)
	case "broken":
		err = errors.New("out of order")
	default:
		// A race-detector build otherwise sleeps for a second as each process ends.
		_ = os.Setenv("GORACE", "atexit_sleep_ms=0")
		os.Exit(m.Run())
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func testOptions(t *testing.T) Options {
	options := Options{Rows: filepath.Join(t.TempDir(), "rows.csv"), Worker: []string{os.Args[0], "worker"}, Peers: map[string]string{}}
	for _, role := range []string{"alternating", "short", "asleep", "broken"} {
		options.Peers[role] = os.Args[0] + " " + role
	}
	return options
}

func ringPlan(modes ...string) Plan {
	return Plan{Sweep: Sweep{Graphs: []Graph{{Source: "ring:"}}, Modes: modes, Threads: []int{2}, Repeats: 1}, WarmUp: new(0)}
}

func runStudy(t *testing.T, plan Plan, options Options) (rows []record.Row, failed int) {
	t.Helper()
	failed, err := Run(t.Context(), plan, options)
	if err == nil {
		rows, err = record.Read(options.Rows)
	}
	if err != nil {
		t.Fatal(err)
	}
	return rows, failed
}

func requireCliques(t *testing.T, rows []record.Row) {
	t.Helper()
	for _, row := range rows {
		// The cliques score 0.87576, and their best pairing 0.88788.
		if row.Status != record.Done || !row.Checked || *row.Modularity < 0.87 || *row.Modularity > 0.88789 || *row.NMI < 0.85 ||
			row.Edges != 330 || math.Abs(*row.Mixing-30.0/330) > 1e-12 || row.Seconds > row.ProcessSeconds {
			t.Errorf("%s: %+v", row.Mode, row)
		}
	}
}

func TestEveryModeRunsAndIsScored(t *testing.T) {
	modes := []string{"default", "fast", "leiden+colour", "sequential", "best+20ms", "cnm", "cnm+balanced", "walktrap", "girvan-newman", "spectral", "linkage+complete", "wu-huberman", "gonum"}
	rows, _ := runStudy(t, ringPlan(modes...), testOptions(t))
	if len(rows) != len(modes) {
		t.Fatalf("%d rows for %d modes", len(rows), len(modes))
	}
	requireCliques(t, rows)
}

func TestIgraph(t *testing.T) {
	options := testOptions(t)
	options.Python = testgraph.Python(t, "igraph")
	rows, _ := runStudy(t, ringPlan("igraph-louvain", "igraph-leiden"), options)
	requireCliques(t, rows)
}

func TestAPeerIsScoredAndNotBelieved(t *testing.T) {
	rows, failed := runStudy(t, ringPlan("alternating", "short", "broken"), testOptions(t))
	if row := rows[0]; row.Seconds != 0.25 || *row.Modularity > 0 || *row.Communities != 2 || *row.Disconnected != 2 {
		t.Errorf("got %+v", row)
	}
	if failed != 2 || rows[1].Error != "1 labels for 150 vertices" || rows[2].Error != "out of order" {
		t.Errorf("%d failed: %q, %q", failed, rows[1].Error, rows[2].Error)
	}
}

func TestResumingRetriesFailuresButNotTimeouts(t *testing.T) {
	plan, options := ringPlan(), testOptions(t)
	plan.Parts = []Sweep{{Modes: []string{"asleep"}, Timeout: "50ms", Repeats: 3}, {Modes: []string{"default", "broken"}}}
	runStudy(t, plan, options)
	rows, _ := runStudy(t, plan, options)
	var got []string
	for _, row := range rows {
		got = append(got, row.Mode+" "+string(row.Status))
	}
	if want := []string{"asleep timeout", "default ok", "broken failed", "broken failed"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}

	plan.Graphs = []Graph{{Name: "ring", Source: "ring:size=6"}}
	if _, err := Run(t.Context(), plan, options); err == nil || !strings.Contains(err.Error(), "another graph") {
		t.Errorf("resuming with another graph: got %v", err)
	}
}

func TestAnInterruptedRunLeavesNoRow(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options := testOptions(t)
	options.Log = func(line string) {
		if strings.HasPrefix(line, "[1/2]") {
			time.AfterFunc(50*time.Millisecond, cancel)
		}
	}
	_, err := Run(ctx, ringPlan("default", "asleep"), options)
	rows, _ := record.Read(options.Rows)
	left, _ := os.ReadDir(filepath.Dir(options.Rows))
	if !errors.Is(err, context.Canceled) || len(rows) != 1 || len(left) != 1 {
		t.Errorf("got %v, %d rows and the files %v", err, len(rows), left)
	}
}

func TestRoundsInterleave(t *testing.T) {
	plan := Plan{Sweep: Sweep{
		Graphs: []Graph{{Name: "g", Source: "grid:vertices=1e2"}}, Modes: []string{"sequential", "default", "louvain"},
		Seeds: []uint64{5, 6}, Weak: true,
	}}
	rounds, err := plan.rounds(Options{}.peers(), 3)
	var got []string
	for _, r := range slices.Concat(rounds...) {
		got = append(got, fmt.Sprint(r.Seed, " ", r.Mode, " ", r.Threads, " ", strings.TrimPrefix(r.source.Synthetic, "grid:vertices=")))
	}
	want := []string{
		"5 sequential 1 100", "5 default 1 100", "5 default 2 200", "5 default 3 300",
		"6 sequential 1 100", "6 default 1 100", "6 default 2 200", "6 default 3 300",
	}
	if err != nil || len(rounds) != 2 || len(got) != len(want) {
		t.Fatalf("got %q in %d rounds, %v", got, len(rounds), err)
	}
	if slices.Equal(got[4:], want[4:]) {
		t.Error("the second round has the order of the first")
	}
	if slices.Sort(got[4:]); !slices.Equal(got[:4], want[:4]) || !slices.Equal(got[4:], slices.Sorted(slices.Values(want[4:]))) {
		t.Errorf("got %q, want %q with the second round in any order", got, want)
	}
}

func TestShippedPlansAreValid(t *testing.T) {
	t.Setenv("GRAPHS", "graphs")
	paths, _ := filepath.Glob("../scripts/plans/*.json")
	if len(paths) == 0 {
		t.Fatal("no plans")
	}
	for _, path := range paths {
		plan, err := ReadPlan(path)
		if err := errors.Join(err, plan.Validate(Options{})); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestStem(t *testing.T) {
	for path, want := range map[string]string{"a/cnr-2000.txt.gz": "cnr-2000", "v1.2.mtx": "v1.2", "edges": "edges", "g.gz": "g"} {
		if got := stem(path); got != want {
			t.Errorf("%s: got %q, want %q", path, got, want)
		}
	}
}

func TestARetiredRuleRunsWithANote(t *testing.T) {
	options, notes := testOptions(t), 0
	options.Log = func(line string) {
		if strings.Contains(line, "no longer has the rule sampling") {
			notes++
		}
	}
	_, err := Run(t.Context(), ringPlan("no-sampling", "no-division"), options)
	rows, _ := record.Read(options.Rows)
	if err != nil || len(rows) != 2 || notes != 1 {
		t.Errorf("got %v, %d rows and %d notes", err, len(rows), notes)
	}
}
