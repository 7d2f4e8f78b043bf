package detect

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli/clitest"
	"github.com/plouvain/plouvain/internal/testgraph"
)

func TestInterruptedBestEffortWritesItsChanges(t *testing.T) {
	graph, folder := clitest.EdgeFile(t, testgraph.Torus(30)), t.TempDir()
	before, changes := filepath.Join(folder, "before.tsv"), filepath.Join(folder, "changes.tsv")
	stdoutOf(t, "detect", graph, "--resolution", "8", "-o", before)
	stdout, _ := interruptedAt(t, "best Q", "detect", graph, "--effort", "best", "--time-limit", "2m",
		"--initial", before, "--changes", changes, "-o", filepath.Join(folder, "after.tsv"), "--summary", "-")
	rows, err := os.ReadFile(changes)
	if !bytes.Contains(rows, []byte("merged")) || !parseSummary(t, stdout).Interrupted {
		t.Errorf("the changes are %q (%v), and the summary %s", rows, err, stdout)
	}
}
