//go:build unix

package trial

import (
	"os"
	"os/exec"
	"runtime"
	"syscall"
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

func peakBytes(state *os.ProcessState) int64 {
	peak := int64(state.SysUsage().(*syscall.Rusage).Maxrss) //nolint:unconvert // 32 bits wide on some systems
	if runtime.GOOS == "darwin" {
		return peak
	}
	return peak << 10
}
