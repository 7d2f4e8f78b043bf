//go:build !unix

package trial

import (
	"os"
	"os/exec"
)

func confine(*exec.Cmd, bool) {}

// peakBytes is unknown here: the system keeps no figure for a process that has ended.
func peakBytes(*os.ProcessState) int64 { return 0 }
