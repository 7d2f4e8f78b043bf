package groups

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli/clitest"
	"github.com/plouvain/plouvain/engine/cocluster"
	"github.com/plouvain/plouvain/internal/testgraph"
)

func TestInterruptedCoclusterWritesItsBest(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s, out := cli.NewSession(Commands()...), filepath.Join(t.TempDir(), "clusters.tsv")
	s.OnProgress = func(text string) {
		if strings.HasPrefix(text, "round ") && !strings.HasPrefix(text, "round 1 ") {
			cancel()
		}
	}
	var stdout bytes.Buffer
	args := []string{"cocluster", clitest.EdgeFile(t, testgraph.Ring(8, 20)), "--rounds", "1000000000", "-o", out, "--summary", "-"}
	if code := s.Run(ctx, args, &stdout, io.Discard); code != cli.ExitInterrupted {
		t.Fatalf("exit code %d", code)
	}
	var summary coclusterSummary
	if err := json.Unmarshal(stdout.Bytes(), &summary); err != nil || !summary.Interrupted || !summary.CutShort || summary.Cost >= summary.NullCost {
		t.Errorf("the summary is %s (%v)", &stdout, err)
	}
	if rows, err := os.ReadFile(out); err != nil || bytes.Count(rows, []byte("\n")) != 1+summary.Vertices {
		t.Errorf("the clusters take %d bytes (%v)", len(rows), err)
	}
}

func TestHugeBlockTableLeavesOutEmptyBlocks(t *testing.T) {
	side := cocluster.Side{Sizes: make([]int, 2001)}
	m := &cocluster.Model{Sources: side, Targets: side, Blocks: []cocluster.Block{{Arcs: 5}, {Source: 7, Arcs: 5}}}
	if rows := len(listedBlocks(m)); rows != len(m.Blocks) {
		t.Errorf("%d rows, want %d", rows, len(m.Blocks))
	}
}
