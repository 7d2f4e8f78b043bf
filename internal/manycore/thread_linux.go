package manycore

import (
	"bytes"
	"os"
	"strconv"
	"time"

	"golang.org/x/sys/unix"
)

// thread is the calling thread's statistics. The file is nil if the kernel keeps none.
type thread struct{ statistics *os.File }

func currentThread() thread {
	file, _ := os.Open("/proc/thread-self/schedstat")
	return thread{file}
}

func (t thread) close() { _ = t.statistics.Close() } // it was only read

// usage returns how long the thread has run, and how long it has waited for a core.
func (t thread) usage() (running, queued time.Duration, known bool) {
	var text [80]byte
	n, _ := t.statistics.ReadAt(text[:], 0) // the file is shorter than the buffer
	_, rest, _ := bytes.Cut(text[:n], []byte(" "))
	field, _, _ := bytes.Cut(rest, []byte(" "))
	waited, _ := strconv.ParseInt(string(field), 10, 64) // 0 without the file
	var used unix.Timespec
	err := unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &used)
	return time.Duration(used.Nano()), time.Duration(waited), err == nil
}
