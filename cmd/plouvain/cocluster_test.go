package main

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/plouvain/plouvain/engine/cocluster"
	"github.com/plouvain/plouvain/internal/testgraph"
)

func TestInterruptedCoclusterWritesItsBest(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	line := &statusLine{out: io.Discard, terminal: os.Stderr}
	pastFirstRound := func() bool {
		line.mu.Lock()
		defer line.mu.Unlock()
		return strings.HasPrefix(line.text, "round ") && !strings.HasPrefix(line.text, "round 1 ")
	}
	go func() {
		for ctx.Err() == nil && !pastFirstRound() {
			time.Sleep(time.Millisecond)
		}
		cancel()
	}()

	s, out := newSession(), filepath.Join(t.TempDir(), "clusters.tsv")
	s.status = line
	var stdout bytes.Buffer
	args := []string{"cocluster", edgeFile(t, testgraph.Ring(8, 20)), "--rounds", "1000000000", "-o", out, "--summary", "-"}
	if code := s.execute(ctx, args, &stdout); code != exitInterrupted {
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
	m, rows := &cocluster.Model{Sources: side, Targets: side, Blocks: []cocluster.Block{{Arcs: 5}, {Source: 7, Arcs: 5}}}, 0
	eachBlock(m, func(cocluster.Block) { rows++ })
	if rows != len(m.Blocks) {
		t.Errorf("%d rows, want %d", rows, len(m.Blocks))
	}
}
