package outfile

import (
	"fmt"
	"io"
	"io/fs"
	"syscall"
	"testing"
)

func TestClosedPipeOfEachSystem(t *testing.T) {
	for _, c := range []struct {
		cause          error
		linux, windows bool
	}{
		{syscall.EPIPE, true, true},
		{io.ErrClosedPipe, true, true},
		{ErrClosedPipe, true, true},
		{syscall.Errno(109), false, true},
		{syscall.Errno(232), false, true},
		{syscall.Errno(112), false, false}, // a full disk on Windows
		{syscall.ENOSPC, false, false},
		{fs.ErrClosed, false, false},
	} {
		err := fmt.Errorf("help: %w", &fs.PathError{Op: "write", Path: "/dev/stdout", Err: c.cause})
		for system, want := range map[string]bool{"linux": c.linux, "windows": c.windows} {
			if got := isClosedPipeOn(system, err); got != want {
				t.Errorf("%#v on %s: got %t, want %t", c.cause, system, got, want)
			}
		}
	}
}
