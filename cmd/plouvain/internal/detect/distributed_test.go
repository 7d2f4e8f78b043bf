package detect

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/internal/mpi"
	"github.com/plouvain/plouvain/internal/plv"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// standInJob is a job whose ranks are goroutines. They take turns between
// collectives, because the parser of flags has global state.
type standInJob struct {
	*collective.World
	turn *sync.Mutex
}

func (j standInJob) AllToAll(send, receive [][]byte) {
	j.turn.Unlock()
	defer j.turn.Lock()
	collective.Swap(j.World, send, receive)
}

func (standInJob) Finish()   {}
func (standInJob) Abort(int) { panic("aborted") }

// detectOn runs detect on so many ranks, or for 0 without --distributed. All must
// end alike, and it returns what they printed together.
func detectOn(t *testing.T, ranks int, args ...string) (code int, stdout, stderr string) {
	t.Helper()
	size := max(ranks, 1)
	codes, outs, errs := make([]int, size), make([]string, size), make([]string, size)
	var turn sync.Mutex
	err := collective.InProcess(size, func(w *collective.World) error {
		turn.Lock()
		defer turn.Unlock()
		s, line := cli.NewSession(Commands()...), append([]string{"detect"}, args...)
		if ranks > 0 {
			s.BecomeRank(standInJob{w, &turn})
			line = append(line, "--distributed")
		}
		var stdout, stderr bytes.Buffer
		codes[w.Rank()] = s.Run(t.Context(), line, &stdout, &stderr)
		outs[w.Rank()], errs[w.Rank()] = stdout.String(), stderr.String()
		return nil
	})
	if err != nil || slices.Min(codes) != slices.Max(codes) {
		t.Fatalf("%v: %v, exit codes %v, stderr %q", args, err, codes, errs)
	}
	return codes[0], strings.Join(outs, ""), strings.Join(errs, "")
}

func plvFile(t *testing.T, g *csr.Graph) string {
	t.Helper()
	var file bytes.Buffer
	if err := g.WritePLV(t.Context(), &file); err != nil {
		t.Fatal(err)
	}
	return savedFile(t, file.Bytes())
}

func savedFile(t *testing.T, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "graph.plv")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// clearGraphs have one best partition, which any search finds.
func clearGraphs(t *testing.T) []string {
	names := csr.TextNames([]string{"#tag", "=a,b", "", "Zoë", "a\tb", "x", "7"})
	return []string{
		plvFile(t, testgraph.Parse(t, "0-1:2 0-2:2.5 1-2:2 2-3:0.5 3-4:3 3-5:3 4-5:3 4-4:1.5", csr.Options{Names: names})),
		plvFile(t, testgraph.Parse(t, testgraph.Barbell, csr.Options{Names: csr.NumberedFrom(-2)})),
		plvFile(t, testgraph.Parse(t, "", csr.Options{Names: csr.IntegerNames([]int64{9, 4})})),
	}
}

func TestDistributedOutputIsThatOfDetect(t *testing.T) {
	graphs := clearGraphs(t)
	cases := []struct {
		graph, ranks int
		format       string
	}{{0, 3, "csv"}, {0, 9, "tsv"}, {0, 1, "json"}, {0, 2, "npy"}, {0, 2, "parquet"}, {1, 3, "npy"}, {1, 2, "parquet"}, {2, 3, "json"}}
	if testing.Short() {
		cases = cases[:1]
	}
	for _, c := range cases {
		wantCode, want, wantNotes := detectOn(t, 0, graphs[c.graph], "--to", c.format)
		code, got, notes := detectOn(t, c.ranks, graphs[c.graph], "--to", c.format)
		if code != wantCode || got != want || strings.Count(notes, "note:") != strings.Count(wantNotes, "note:") {
			t.Errorf("%+v: got %q and %q, want %q and %q", c, got, notes, want, wantNotes)
		}
	}
}

func TestDistributedSummaryIsThatOfDetect(t *testing.T) {
	graph, out := clearGraphs(t)[0], filepath.Join(t.TempDir(), "out.tsv")
	variants := []string{"--unweighted", "--method louvain", "--loops drop", "--resolution 0.8"}
	if testing.Short() {
		variants = variants[:1]
	}
	for _, flags := range variants {
		args := append(strings.Fields(flags), graph, "-o", out, "--summary", "-", "--threads", "2")
		_, whole, _ := detectOn(t, 0, args...)
		_, shared, _ := detectOn(t, 3, args...)
		got, want := parseSummary(t, shared), parseSummary(t, whole)
		if got.graphSize != want.graphSize || got.Communities != want.Communities || got.Resolution != want.Resolution ||
			got.Threads != 2 || math.Abs(float64(got.Modularity-want.Modularity)) > 1e-9 || want.Distributed != nil {
			t.Fatalf("%s: got %s, want %s", flags, shared, whole)
		}
		var sum rankSummary
		for _, rank := range got.Distributed.PerRank {
			sum.Vertices, sum.BytesSent = sum.Vertices+rank.Vertices, sum.BytesSent+rank.BytesSent
		}
		if all := got.Distributed; all.Ranks != 3 || all.Rounds == 0 || all.BytesSent == 0 || sum != (rankSummary{Vertices: 7, BytesSent: all.BytesSent}) {
			t.Errorf("%s: got %s", flags, shared)
		}
	}
}

func TestDrawnSeedRepeatsADistributedRun(t *testing.T) {
	graph := plvFile(t, testgraph.Build(t, testgraph.Torus(30), csr.Options{}))
	summary := filepath.Join(t.TempDir(), "s.json")
	_, first, _ := detectOn(t, 3, graph, "--summary", summary)
	text, _ := os.ReadFile(summary)
	if _, again, _ := detectOn(t, 2, graph, "--seed", fmt.Sprint(parseSummary(t, string(text)).Seed)); again != first {
		t.Error("the recorded seed gave another partition")
	}
}

func TestDistributedFaultIsOneMessage(t *testing.T) {
	good := clearGraphs(t)[0]
	content, _ := os.ReadFile(good)
	content[20]++
	directed := plvFile(t, testgraph.Parse(t, "0-1", csr.Options{Directed: true}))
	folder := t.TempDir()
	t.Chdir(folder)
	for _, c := range []struct {
		code  int
		cause string
		args  []string
	}{
		{cli.ExitFailed, "checksum", []string{savedFile(t, content)}},
		{cli.ExitFailed, "cut short", []string{savedFile(t, content[:100])}},
		{cli.ExitFailed, "plouvain convert", []string{savedFile(t, []byte("0 1\n"))}},
		{cli.ExitFailed, "an undirected one", []string{directed}},
		{cli.ExitFailed, "cannot open", []string{"absent.plv"}},
		{cli.ExitFailed, "not a folder", []string{"."}},
		{cli.ExitFailed, "also an input", []string{good, "-o", good}},
		{cli.ExitUsage, "standard input", []string{"-"}},
		{cli.ExitUsage, "did you mean", []string{good, "--sed", "1"}},
		{cli.ExitUsage, "honour --method", []string{good, "--method", "leiden"}},
		{cli.ExitUsage, "honour --quality", []string{good, "--quality", "cpm"}},
		{cli.ExitUsage, "honour --levels", []string{good, "--levels"}},
		{cli.ExitUsage, "single --resolution", []string{good, "--resolution", "1,2"}},
		{cli.ExitUsage, "as gexf", []string{good, "-o", "out.gexf"}},
	} {
		code, stdout, stderr := detectOn(t, 2, append(c.args, "--summary", "s.json")...)
		left, _ := os.ReadDir(folder)
		if code != c.code || stdout != "" || strings.Count(stderr, "\n") != 1 || !strings.Contains(stderr, c.cause) || len(left) > 0 {
			t.Errorf("%v: exit code %d, files %v, stderr %q", c.args, code, left, stderr)
		}
	}
}

func TestBuildWithoutMPISaysHowToGetIt(t *testing.T) {
	if mpi.Available {
		t.Skip("built with MPI")
	}
	if code, _, stderr := detectOn(t, 0, "graph.plv", "--distributed"); code != cli.ExitUsage || !strings.Contains(stderr, "go build -tags mpi") {
		t.Errorf("exit code %d, stderr %q", code, stderr)
	}
}

func TestRemoteRowsComeInPages(t *testing.T) {
	bounds := collective.Bounds{0, 3, 3, 10}
	err := collective.InProcess(3, func(w *collective.World) error {
		lo, hi := bounds[w.Rank()], bounds[w.Rank()+1]
		communities := []uint32{9, 8, 7, 6, 5, 4, 3, 2, 1, 0}
		rows := &remoteRows{world: w, bounds: bounds, pageRows: 2, own: rowPage{lo, plv.Names{First: int64(lo)}, communities[lo:hi]}}
		if w.Rank() > 0 {
			rows.serve()
			return nil
		}
		defer rows.dismiss()
		for i := range 2 * rows.Vertices() {
			v := i % rows.Vertices()
			if name := string(rows.AppendName(nil, v)); name != fmt.Sprint(v) || rows.Community(v) != communities[v] || len(rows.page.communities) > 2 {
				t.Errorf("vertex %d is %q, on the page %v", v, name, rows.page)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestRanksShareTheCoresTheyHaveInCommon(t *testing.T) {
	// Three ranks float over one node. On another, two are bound to a core each.
	floating := placement{host: [64]byte{'a'}, cpus: [1024]bool{true, true}}
	placements := []placement{floating, floating, floating, {[64]byte{'b'}, [1024]bool{true}}, {[64]byte{'b'}, [1024]bool{1: true}}}
	cores, shares := []int{12, 12, 2, 12, 12}, make([]int, len(placements))
	err := collective.InProcess(len(placements), func(w *collective.World) error {
		shares[w.Rank()] = shareCores(w, placements[w.Rank()], cores[w.Rank()])
		return nil
	})
	if err != nil || !slices.Equal(shares, []int{4, 4, 1, 12, 12}) {
		t.Errorf("got %v (%v)", shares, err)
	}
}

// The srun of this test prints its arguments.
func TestSlurmScriptForcesNoNumberOfCPUs(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the script needs a Unix shell")
	}
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "srun"), []byte("#!/bin/sh\necho \"$@\"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	for cpus, want := range map[string]string{"": "--cpu-bind=none", "8": "--cpus-per-task=8"} {
		script := exec.CommandContext(t.Context(), "sh", "../../../../scripts/slurm-mpi.sh", "graph.plv")
		script.Env = []string{"PATH=" + folder, "SLURM_CPUS_PER_TASK=" + cpus}
		got, err := script.CombinedOutput()
		if err != nil || string(got) != "--mpi=pmix "+want+" --kill-on-bad-exit plouvain detect --distributed graph.plv\n" {
			t.Errorf("%s (%v)", got, err)
		}
	}
}
