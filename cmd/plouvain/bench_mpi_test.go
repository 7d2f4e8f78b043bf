//go:build mpi

package main

import (
	"bytes"
	"os/exec"
	"regexp"
	"testing"

	"github.com/plouvain/plouvain/internal/mpi/mpitest"
)

func TestMPIRanksAreADimensionOfAStudy(t *testing.T) {
	launcher := mpitest.Command(t, 1)
	study := exec.CommandContext(t.Context(), "plouvain", "bench", "ring:", "--modes", "distributed", "--ranks", "1,3", "--threads", "1",
		"--repeats", "1", "--warm-up", "0", "--timeout", mpitest.Patience.String(), "--mpirun", launcher.Path+" -n {ranks}", "-o", t.TempDir())
	study.Env = launcher.Env
	out, err := study.CombinedOutput()
	if err != nil || len(regexp.MustCompile(`distributed \([13]×1\), seed 1.* modularity 0\.8[78]`).FindAll(out, -1)) != 2 || !bytes.Contains(out, []byte("Across ranks")) {
		t.Errorf("%v: %s", err, out)
	}
}
