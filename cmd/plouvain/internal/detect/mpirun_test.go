//go:build mpi

package detect

import (
	"bytes"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/mpi/mpitest"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// The graph is just too large for the search to leave it to one rank.
func TestMPIGivesTheBytesOfTheStandIn(t *testing.T) {
	graph := plvFile(t, testgraph.Build(t, testgraph.WithWeights(testgraph.Planted(60_000, 1_100_000, 120, 0.2, 1), 1), csr.Options{}))
	summary := filepath.Join(t.TempDir(), "s.json")
	_, want, _ := detectOn(t, 4, graph, "--seed", "7", "--summary", summary)
	if text, _ := os.ReadFile(summary); parseSummary(t, string(text)).Distributed.Rounds < 100 {
		t.Fatalf("too few rounds for sweeps across ranks: %s", text)
	}
	for ranks, transport := range map[int]string{2: "vader", 3: "tcp"} {
		job := mpitest.Command(t, ranks, "plouvain", "detect", graph, "--distributed", "--seed", "7")
		job.Env = append(job.Env, "OMPI_MCA_btl=self,"+transport)
		var stderr bytes.Buffer
		job.Stderr = &stderr
		got, err := job.Output()
		if err != nil || string(got) != want || strings.Count(stderr.String(), strconv.Itoa(ranks)+" ranks;") != 1 {
			t.Errorf("%d ranks over %s: %v, %d bytes against %d, stderr %s", ranks, transport, err, len(got), len(want), &stderr)
		}
	}
}

func TestMPIFaultIsOneMessage(t *testing.T) {
	graph := clearGraphs(t)[0]
	for cause, args := range map[string][]string{
		"not a .plv file": {savedFile(t, []byte("0 1\n"))},
		"unknown flag":    {graph, "--sed", "1"},
		"no space left":   {graph, "-o", "/dev/full"},
	} {
		job := mpitest.Command(t, 3, append([]string{"plouvain", "detect", "--distributed", "--summary", "s.json"}, args...)...)
		job.Dir = t.TempDir()
		out, err := job.CombinedOutput()
		left, _ := os.ReadDir(job.Dir)
		if err == nil || bytes.Count(out, []byte("plouvain:")) != 1 || !bytes.Contains(out, []byte(cause)) || len(left) > 0 {
			t.Errorf("%s: %v, files %v, output %s", cause, err, left, out)
		}
	}
}

// The job is held in its last step by an output that nobody reads to the end.
func TestMPISignalToOneRankEndsAll(t *testing.T) {
	graph := plvFile(t, testgraph.Build(t, testgraph.Torus(300), csr.Options{}))
	for rank, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGTERM, syscall.SIGKILL} {
		scratch := t.TempDir()
		pipe := filepath.Join(scratch, "pipe")
		if err := syscall.Mkfifo(pipe, 0o600); err != nil {
			t.Fatal(err)
		}
		job := mpitest.Command(t, 3, "sh", "-c", `echo $$ >"$0/$OMPI_COMM_WORLD_RANK$PMI_RANK"; exec "$@"`, scratch,
			"plouvain", "detect", graph, "--distributed", "-o", pipe, "--summary", "s.json")
		var out bytes.Buffer
		job.Dir, job.Stdout, job.Stderr = t.TempDir(), &out, &out
		if err := job.Start(); err != nil {
			t.Fatal(err)
		}
		awaitFirstByte(t, pipe)
		text, _ := os.ReadFile(filepath.Join(scratch, strconv.Itoa(rank)))
		if pid, err := strconv.Atoi(strings.TrimSpace(string(text))); err != nil || syscall.Kill(pid, signal) != nil {
			t.Fatalf("cannot signal the process %q", text)
		}
		start := time.Now()
		err := job.Wait()
		left, _ := os.ReadDir(job.Dir)
		if err == nil || time.Since(start) > mpitest.Patience/2 || len(left) > 0 || strings.Count(out.String(), "plouvain:") > 1 {
			t.Errorf("rank %d %v: %v after %v, files %v, output %s", rank, signal, err, time.Since(start), left, &out)
		}
	}
}

// awaitFirstByte leaves the pipe open until the test ends.
func awaitFirstByte(t *testing.T, path string) {
	pipe, err := os.OpenFile(path, os.O_RDWR, 0) // which does not wait for a writer
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = pipe.Close() })
	_ = pipe.SetReadDeadline(time.Now().Add(mpitest.Patience))
	if _, err := pipe.Read(make([]byte, 1)); err != nil {
		t.Fatal(err)
	}
}

// TestMain puts a plouvain with the commands of this package on the path, for mpirun to start.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"plouvain": func() { cli.Main("", Commands()...) }})
}
