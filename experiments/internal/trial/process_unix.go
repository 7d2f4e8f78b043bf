//go:build unix

package trial

import (
	"os"
	"os/exec"
	"runtime"
	"syscall"
	"time"
)

// confine makes cancellation end the command's own children too, as a peer may be a script.
func confine(command *exec.Cmd, gently bool) {
	signal := syscall.SIGKILL
	if gently {
		signal = syscall.SIGTERM
	}
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(command.SysProcAttr)
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, signal) }
}

func usedBy(state *os.ProcessState) resources { return resourcesOf(state.SysUsage().(*syscall.Rusage)) }

// usedSoFar returns the resources of this process.
func usedSoFar() resources {
	var used syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &used) // it fails only on bad arguments
	return resourcesOf(&used)
}

//nolint:unconvert // the counts are 32 bits wide on some systems
func resourcesOf(used *syscall.Rusage) resources {
	r := resources{time.Duration(used.Utime.Nano() + used.Stime.Nano()), int64(used.Maxrss), int64(used.Minflt), int64(used.Majflt)}
	if runtime.GOOS != "darwin" {
		r.peakBytes <<= 10
	}
	return r
}
