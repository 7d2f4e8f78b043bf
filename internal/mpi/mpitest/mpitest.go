// Package mpitest starts real MPI jobs for tests, on this machine alone.
package mpitest

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"strconv"
	"syscall"
	"testing"
	"time"
)

// settings keep Open MPI and MPICH to shared memory and the loopback interface,
// and let them run as root and on too few cores.
var settings = []string{
	"OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
	"OMPI_MCA_rmaps_base_oversubscribe=1", "OMPI_MCA_hwloc_base_binding_policy=none", "OMPI_MCA_odls_base_sigkill_timeout=0",
	"OMPI_MCA_pml=ob1", "OMPI_MCA_btl=self,vader", "OMPI_MCA_btl_tcp_if_include=lo", "OMPI_MCA_oob_tcp_if_include=lo",
	"HYDRA_IFACE=lo", "UCX_TLS=self,sm",
}

// Patience is the time after which a job counts as hung, and is ended.
const Patience = 2 * time.Minute

// Command returns the command that runs a program on so many ranks. The launcher
// is $PLOUVAIN_MPIRUN, or else mpirun.
func Command(t *testing.T, ranks int, program ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), Patience)
	t.Cleanup(cancel)
	launcher := cmp.Or(os.Getenv("PLOUVAIN_MPIRUN"), "mpirun")
	command := exec.CommandContext(ctx, launcher, append([]string{"-n", strconv.Itoa(ranks)}, program...)...)
	command.Cancel = func() error { return command.Process.Signal(syscall.SIGTERM) } // so that it ends its ranks
	command.Env = append(os.Environ(), settings...)
	return command
}
