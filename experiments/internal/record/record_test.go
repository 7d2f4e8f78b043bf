package record

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func sample(seed uint64, status Status) Row {
	return Row{
		Key:    Key{Config: Config{Graph: `a "graph", of ours`, Mode: "default", Threads: 2, Resolution: 0.5}, Seed: seed},
		Status: status,
		Timing: Timing{Seconds: 0.1, Phases: Phases{Move: 1e-7}, Projected: []float64{1, 0.5}},
		Score:  Score{Modularity: new(0.0), Disconnected: new(0)},
	}
}

func appendRows(t *testing.T, path string, rows ...Row) {
	t.Helper()
	log, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows {
		if err := log.Append(row); err != nil {
			t.Fatal(err)
		}
	}
	if err := log.Close(); err != nil {
		t.Fatal(err)
	}
}

func TestAFileCutAnywhereResumes(t *testing.T) {
	for _, name := range []string{"rows.csv", "rows.jsonl"} {
		path := filepath.Join(t.TempDir(), name)
		first, second := sample(1<<64-1, Done), sample(2, Done)
		appendRows(t, path, first)
		whole, _ := os.ReadFile(path)
		for _, length := range []int{0, 5, len(whole) / 2, len(whole) - 20, len(whole) - 1, len(whole)} {
			if err := os.WriteFile(path, whole[:length], 0o666); err != nil {
				t.Fatal(err)
			}
			appendRows(t, path, second)
			want := []Row{second}
			if length == len(whole) {
				want = []Row{first, second}
			}
			if got, err := Read(path); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s cut at %d: got %+v, %v", name, length, got, err)
			}
		}
	}
}

func TestOtherFilesAreRefusedAndKept(t *testing.T) {
	for name, c := range map[string]struct{ text, want string }{
		"notes.csv":   {"no newline", "does not hold"},
		"other.jsonl": {"{\"a\":1}\n", "does not hold"},
		"short.csv":   {strings.Join(header, ",") + "\na,b\n", "line 2: not a row"},
		"typed.jsonl": {"{\"graph\":\"a\"}\n{\"graph\":7}\n", "line 2"},
	} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte(c.text), 0o666); err != nil {
			t.Fatal(err)
		}
		_, err := Open(path)
		if after, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), c.want) || string(after) != c.text {
			t.Errorf("%s: got %v, and the file holds %q", name, err, after)
		}
	}
}

func TestLatestPrefersARunThatDidNotFail(t *testing.T) {
	got := Latest([]Row{sample(1, Failed), sample(2, Done), sample(1, Done), sample(2, Failed)})
	if want := []Row{sample(1, Done), sample(2, Done)}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}
