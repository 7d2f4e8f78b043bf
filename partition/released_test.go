package partition

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// The release b971d1d wrote these files for the triangle a, b, Zoë and the edge d, e.
func TestReleasedFilesOpen(t *testing.T) {
	g := testgraph.Parse(t, "0-4 1-2 2-3 1-3", csr.Options{Names: csr.TextNames([]string{"e", "Zoë", "a", "b", "d"})})
	for _, name := range []string{"released.parquet", "released.npy"} {
		content, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		file, err := Read(t.Context(), bytes.NewReader(content), name, g, ReadOptions{})
		if err != nil || file.Mismatch() != nil || !slices.Equal(file.Communities, Partition{1, 0, 0, 0, 1}) {
			t.Errorf("%s: got %+v, %v", name, file, err)
		}
	}
}
