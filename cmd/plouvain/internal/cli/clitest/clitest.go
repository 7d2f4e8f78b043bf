// Package clitest has what the tests of several commands need.
package clitest

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/plouvain/plouvain/csr"
)

// EdgeFile writes batch as an edge list and returns its path.
func EdgeFile(t *testing.T, batch csr.Batch) string {
	t.Helper()
	var text []byte
	for i, edge := range batch.Edges {
		text = fmt.Appendf(text, "%d %d", edge.From, edge.To)
		if batch.Weights != nil {
			text = fmt.Append(text, " ", batch.Weights[i])
		}
		text = append(text, '\n')
	}
	path := filepath.Join(t.TempDir(), "graph.txt")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
