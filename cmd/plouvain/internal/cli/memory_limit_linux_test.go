package cli

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/memlimit"
	"github.com/plouvain/plouvain/internal/testgraph"
)

func TestCrashLeavesNoTemporaryFile(t *testing.T) {
	temporary := filepath.Join(t.TempDir(), "half written")
	if err := os.WriteFile(temporary, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	code := conclude(sayMark+"(the test's own message)\x00"+removeMark+temporary+"\x00fatal error: out of memory\n", 2)
	if _, err := os.Stat(temporary); code != ExitFailed || err == nil {
		t.Errorf("exit %d, and the file: %v", code, err)
	}
}

func TestSearchThatCannotFitIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "g.plv")
	var file bytes.Buffer
	if err := testgraph.Parse(t, "0-1", csr.Options{}).WritePLV(t.Context(), &file); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, file.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	g, _, err := graphio.ReadFile(t.Context(), path, graphio.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for limit, refused := range map[memlimit.Limit]bool{
		{Kind: memlimit.Data, Room: 31}: true, {Kind: memlimit.Data, Room: 32}: false,
		{Kind: memlimit.AddressSpace, Room: 32}: true, {Kind: memlimit.Cgroup, Room: 31, Swap: 1}: false,
	} {
		guard := memoryGuard{limits: []memlimit.Limit{limit}}
		guard.expectGraph(g)
		if err := guard.admitSearch(g); (err != nil) != refused || refused && !strings.HasSuffix(err.Error(), "MiB; raise the limit") {
			t.Errorf("%+v: %v", limit, err)
		}
	}
}
