package experiments

import (
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/experiments/internal/record"
)

func TestMergingLosesNoMeasurement(t *testing.T) {
	a, b := testOptions(t), testOptions(t)
	first, _ := runStudy(t, ringPlan("default"), a)
	second, _ := runStudy(t, ringPlan("default"), b)
	for range 2 {
		if err := Merge(a.Rows, filepath.Dir(b.Rows)); err != nil {
			t.Fatal(err)
		}
	}
	if rows, err := record.Read(a.Rows); err != nil || !reflect.DeepEqual(rows, slices.Concat(first, second)) {
		t.Errorf("got %+v, %v", rows, err)
	}
}

func TestAnotherLabelIsMeasuredAgain(t *testing.T) {
	options := testOptions(t)
	var rows []record.Row
	for _, options.Label = range []string{"old", "new", "old"} {
		rows, _ = runStudy(t, ringPlan("default"), options)
	}
	if len(rows) != 2 || rows[0].Label != "old" || rows[1].Label != "new" {
		t.Errorf("got %+v", rows)
	}
}

func TestABadGraphDoesNotEndAStudy(t *testing.T) {
	folder, plan, options := t.TempDir(), ringPlan("default"), testOptions(t)
	absent, broken := filepath.Join(folder, "absent.txt"), filepath.Join(folder, "broken.plv")
	plan.Graphs = []Graph{{Source: absent}, {Source: broken}, {Source: "ring:"}}
	if err := os.WriteFile(broken, []byte("no graph"), 0o666); err != nil {
		t.Fatal(err)
	}
	rows, failed := runStudy(t, plan, options)
	if failed != 2 || len(rows) != 3 || !strings.Contains(rows[0].Error, "absent.txt") || !strings.Contains(rows[1].Error, "broken.plv") {
		t.Fatalf("%d failed: %+v", failed, rows)
	}
	requireCliques(t, rows[2:])

	if err := os.WriteFile(absent, []byte("0 1\n1 2\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	rows, failed = runStudy(t, plan, options)
	if failed != 1 || len(rows) != 5 || rows[3].Status != record.Done {
		t.Errorf("after mending, %d failed: %+v", failed, rows)
	}
}

func TestAPeerRunsOnTheThreadsThatItHasBuildsFor(t *testing.T) {
	plan, options := ringPlan("built"), testOptions(t)
	builds := filepath.Join(t.TempDir(), "peer-")
	plan.Threads, options.Peers["built"] = []int{1, 2}, builds+"{threads} alternating"
	if _, err := Run(t.Context(), plan, options); err == nil {
		t.Error("a peer without any build was accepted")
	}
	program, _ := os.Executable()
	if err := os.Symlink(program, builds+"2"); err != nil || runtime.GOOS == "windows" {
		t.Skip("no symbolic link to a program here")
	}
	if rows, failed := runStudy(t, plan, options); failed > 0 || len(rows) != 1 || rows[0].Threads != 2 {
		t.Errorf("got %+v", rows)
	}
}

func TestARowSaysWhatTheRunUsed(t *testing.T) {
	plan := ringPlan("default")
	plan.Graphs, plan.Pin, plan.Threads = []Graph{{Source: "lfr:vertices=2e4"}}, "spread", []int{2, runtime.NumCPU() + 1}
	rows, _ := runStudy(t, plan, testOptions(t))
	row, crowded := rows[0], rows[len(rows)-1]
	if move := row.Usage.Move; move.Working <= 0 || move.Visits < row.Vertices || move.Arcs < move.Visits || move.Moves == 0 ||
		row.Pin != "spread" || row.Vector == "" || row.Build == "" {
		t.Errorf("got %+v", row)
	}
	if runtime.GOOS == "linux" && (row.CPUSeconds <= 0 || row.CPUSeconds > row.ProcessCPUSeconds || row.MinorFaults == 0 || row.Affinity == "") {
		t.Errorf("got %+v", row)
	}
	if !strings.Contains(crowded.Note, "not pinned") || crowded.Status != record.Done {
		t.Errorf("more workers than processors: %+v", crowded)
	}
}
