//go:build !unix

package trial

import (
	"os"
	"os/exec"
)

func confine(*exec.Cmd, bool) {}

// usedBy has no peak here: the system keeps none for a process that has ended.
func usedBy(state *os.ProcessState) resources {
	return resources{cpu: state.UserTime() + state.SystemTime()}
}

func usedSoFar() resources { return resources{} }
