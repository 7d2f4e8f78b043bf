//go:build unix

package cli

import (
	"os"
	"syscall"
)

// warningSignals come before a limit on time: from Slurm's --signal, and from ulimit -t.
var warningSignals = []os.Signal{syscall.SIGUSR1, syscall.SIGXCPU}
