package outfile

import (
	"errors"
	"io"
	"runtime"
	"syscall"
)

// ErrClosedPipe is wrapped by the error of a write whose reader has left, as
// head does.
var ErrClosedPipe = errors.New("the reader closed the pipe")

// Windows reports a closed pipe with these numbers. They mean other things on other systems.
const (
	windowsBrokenPipe syscall.Errno = 109 // ERROR_BROKEN_PIPE
	windowsNoData     syscall.Errno = 232 // ERROR_NO_DATA
)

// IsClosedPipe reports whether err says that the reader of an output has left.
// The error may come from a [File] or from any other writer.
func IsClosedPipe(err error) bool { return isClosedPipeOn(runtime.GOOS, err) }

func isClosedPipeOn(system string, err error) bool {
	if system == "windows" && (errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData)) {
		return true
	}
	return errors.Is(err, ErrClosedPipe) || errors.Is(err, syscall.EPIPE) || errors.Is(err, io.ErrClosedPipe)
}
