// The race detector's shadow memory alone is over the limit.

//go:build !race

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// limited runs a line of the shell in folder, with 200 MiB for data.
func limited(t *testing.T, folder string, line string) (stderr string, code int) {
	t.Helper()
	shell := exec.CommandContext(t.Context(), "sh", "-c", "ulimit -d 204800 && "+line)
	var messages strings.Builder
	shell.Dir, shell.Stderr, shell.Env = folder, &messages, append(os.Environ(), "GOMAXPROCS=2")
	_ = shell.Run() // the code says all
	return messages.String(), shell.ProcessState.ExitCode()
}

func TestMemoryLimit(t *testing.T) {
	folder := t.TempDir()
	if stderr, code := limited(t, folder, "plouvain --version"); code != 0 {
		t.Fatalf("the program does not start under the limit: exit %d: %.300s", code, stderr)
	}
	// A job that fits keeps its input, its messages and its exit codes.
	if stderr, code := limited(t, folder, "echo 0 1 | plouvain detect - -o small.tsv"); code != 0 || !strings.Contains(stderr, "1 community") {
		t.Errorf("exit %d: %s", code, stderr)
	}
	if stderr, code := limited(t, folder, "plouvain detect"); code != cli.ExitUsage || !strings.Contains(stderr, "missing GRAPH") {
		t.Errorf("exit %d: %s", code, stderr)
	}

	oneLine := regexp.MustCompile(`^plouvain: not enough memory: the limit of 200.0 MiB \(ulimit -d\) .* needs (.*); .*"(plouvain convert --max-memory .*)"\n$`)
	// Edges fail in an arena, which is an error; JSON fails on Go's heap, which is a crash.
	stderr, code := limited(t, folder, `(echo '{"links": ['; yes '{},') 2>/dev/null | plouvain detect -`)
	if code != cli.ExitFailed || !oneLine.MatchString(stderr) {
		t.Errorf("exit %d: %.300s", code, stderr)
	}
	if !testgraph.Large() {
		return
	}
	if err := os.WriteFile(filepath.Join(folder, "large.txt"), bytes.Repeat([]byte("0 1\n1 2\n"), 8<<20), 0o600); err != nil {
		t.Fatal(err)
	}
	stderr, code = limited(t, folder, "plouvain detect large.txt -o large.tsv")
	said := oneLine.FindStringSubmatch(stderr)
	if code != cli.ExitFailed || said == nil || said[1] != "about 448.0 MiB" {
		t.Fatalf("exit %d: %.300s", code, stderr)
	}
	advice := strings.Replace(said[2], "GRAPH", "large.txt", 1)
	if stderr, code := limited(t, folder, advice+" && plouvain detect graph.plv -o large.tsv"); code != 0 {
		t.Errorf("following the advice: exit %d: %.300s", code, stderr)
	}
}
