package groups

import (
	"io"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli/clitest"
	"github.com/plouvain/plouvain/csr"
)

func TestPopularItemIsNamedBeforehand(t *testing.T) {
	var batch csr.Batch
	for user := range uint32(5000) {
		batch.Edges = append(batch.Edges, csr.Edge{From: user, To: 7})
	}
	var stderr strings.Builder
	code := cli.NewSession(Commands()...).Run(t.Context(), []string{"project", clitest.EdgeFile(t, batch), "--max-edges", "1000"}, io.Discard, &stderr)
	if want := `warning: the most popular item, "7", joins 5000 vertices, and the projection may have up to 12497500 edges`; code != cli.ExitFailed ||
		!strings.Contains(stderr.String(), want) {
		t.Errorf("exit code %d, and on stderr:\n%s", code, &stderr)
	}
}
