package record

import (
	"bytes"
	"encoding/csv"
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
		Timing: Timing{Seconds: 0.1, Phases: Phases{Move: 1e-7}, Projected: []float64{1, 0.5}, Usage: Usage{Move: Counts{Waiting: 0.25, Arcs: 9}}},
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

func TestOnlyCopiesAndMendedFailuresAreDropped(t *testing.T) {
	again, elsewhere := sample(1, Done), sample(1, Failed)
	again.Seconds, elsewhere.Machine = 0.2, "another"
	rows := []Row{sample(1, Failed), sample(2, Done), sample(1, Done), sample(2, Failed), again, elsewhere, sample(2, Done)}
	if got := Distinct(rows); !reflect.DeepEqual(got, rows[:6]) {
		t.Errorf("Distinct: got %+v", got)
	}
	if got, want := Current(rows), []Row{sample(2, Done), sample(1, Done), again, elsewhere}; !reflect.DeepEqual(got, want) {
		t.Errorf("Current: got %+v", got)
	}
}

func TestTheRowsOfTheLastReleaseKeepEveryCell(t *testing.T) {
	const released = "graph,mode,threads,resolution,metered,seed,repeat,status,vertices,edges,synthetic,family,weak,mixing,fingerprint," +
		"seconds,process_seconds,peak_rss_bytes,prepare_seconds,move_seconds,refine_seconds,contract_seconds,descend_seconds,finish_seconds," +
		"serial_seconds,projected_seconds,modularity,checked,communities,disconnected,nmi,sweep_seconds,error," +
		"peer,peer_version,cores,oversubscribed,machine,commit,go,started,ranks,modelled,rounds,bytes_sent,sockets,numa_nodes,threads_per_core,huge_pages\n" +
		`g,default,1,1,false,1,1,ok,150,330,,,false,,f,0.710334574,3,4,0,0.5,0,0,0,0,0,,0.8,true,16,0,,0,,false,,2,false,"m, x",c,go1,noon,4,,9,77,1,2,1,madvise` + "\n"
	path := filepath.Join(t.TempDir(), "rows.csv")
	if err := os.WriteFile(path, []byte(released), 0o666); err != nil {
		t.Fatal(err)
	}
	appendRows(t, path)
	text, _ := os.ReadFile(path)
	after := strings.Split(string(text), "\n")
	for i, line := range strings.Split(released, "\n")[:2] {
		if !strings.HasPrefix(after[i], line+",") {
			t.Errorf("%s became %s", line, after[i])
		}
	}
	if !strings.Contains(after[0], ",move_waiting_seconds,") {
		t.Errorf("the header is %s", after[0])
	}
}

func TestAFileWithFewerColumnsGainsTheRest(t *testing.T) {
	const earlier = "graph,mode,threads,resolution,metered,seed,repeat,status,vertices,edges,synthetic,family,weak,mixing,fingerprint," +
		"seconds,process_seconds,peak_rss_bytes,prepare_seconds,move_seconds,refine_seconds,contract_seconds,descend_seconds,finish_seconds," +
		"serial_seconds,projected_seconds,modularity,checked,communities,disconnected,nmi,sweep_seconds,error," +
		"peer,peer_version,cores,oversubscribed,machine,commit,go,started\n" +
		`g,default,1,1,true,1,1,ok,150,330,,,false,,f,2,3,4,0,0,0,0,0,0,0.5,"[2,1.25]",0.8,true,16,0,,0,,false,,2,false,m,c,go1,noon` + "\n"
	path, added := filepath.Join(t.TempDir(), "rows.csv"), sample(2, Done)
	if err := os.WriteFile(path, []byte(earlier), 0o666); err != nil {
		t.Fatal(err)
	}
	added.Ranks, added.Sockets, added.Modelled = 4, 2, []Modelled{{Cores: 96, Loops: 7}}
	appendRows(t, path, added)
	rows, err := Read(path)
	if err != nil || len(rows) != 2 || rows[0].Projected[1] != 1.25 || rows[0].Started != "noon" || !reflect.DeepEqual(rows[1], added) {
		t.Errorf("got %+v, %v", rows, err)
	}
	text, _ := os.ReadFile(path)
	if _, err := csv.NewReader(bytes.NewReader(text)).ReadAll(); err != nil {
		t.Errorf("the lines differ in width: %v", err)
	}
}
