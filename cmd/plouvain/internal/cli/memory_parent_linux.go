package cli

import (
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"github.com/plouvain/plouvain/internal/memlimit"
)

// stderrVariable tells a child the descriptor of the real standard error.
const stderrVariable = "PLOUVAIN_SUPERVISED_STDERR"

var (
	childRecords = regexp.MustCompile("(" + sayMark + "|" + removeMark + ")([^\x00]*)\x00")
	// outOfMemory matches the runtime's last words, with the C library or without.
	outOfMemory = regexp.MustCompile(`out of memory|cannot allocate memory|failed to (reserve|allocate|create new os thread)|pthread_create failed`)
)

// supervise returns at once in a child, and where no limit calls for one.
// Otherwise it runs the child and ends the process as that ended.
func supervise(limits []memlimit.Limit) *parentLink {
	if descriptor, err := strconv.Atoi(os.Getenv(stderrVariable)); err == nil {
		_ = os.Unsetenv(stderrVariable) // for the processes that bench starts
		syscall.CloseOnExec(descriptor)
		parent := &parentLink{pipe: os.Stderr}
		os.Stderr = os.NewFile(uintptr(descriptor), os.Stderr.Name())
		return parent
	}
	if slices.ContainsFunc(limits, func(limit memlimit.Limit) bool { return limit.Kind != memlimit.Cgroup }) {
		if code, started := runChild(); started {
			os.Exit(code)
		}
	}
	return nil
}

func runChild() (code int, started bool) {
	program, err := os.Executable()
	if err != nil {
		return 0, false
	}
	stderr, err := syscall.Dup(syscall.Stderr) // which, unlike Go's own files, a child inherits
	if err != nil {
		return 0, false
	}
	var report strings.Builder
	// A build with cgo links glibc, which would reserve 64 MiB of address space for each thread.
	const oneArena = "MALLOC_ARENA_MAX=1"
	child := &exec.Cmd{
		Path: program, Args: os.Args, Env: append(os.Environ(), oneArena, stderrVariable+"="+strconv.Itoa(stderr)),
		Stdin: os.Stdin, Stdout: os.Stdout, Stderr: &report, SysProcAttr: &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL},
	}
	signals := make(chan os.Signal, 2)
	notifyInterrupts(signals)
	defer signal.Stop(signals)
	runtime.LockOSThread() // Pdeathsig is sent when this thread ends
	defer runtime.UnlockOSThread()
	if err := child.Start(); err != nil {
		return 0, false
	}
	go func() {
		for received := range signals {
			_ = child.Process.Signal(received) // it may have ended
		}
	}()
	_ = child.Wait() // its state says all
	if status := child.ProcessState.Sys().(syscall.WaitStatus); status.Signaled() {
		return conclude(report.String(), 128+int(status.Signal())), true // as shells report it
	}
	return conclude(report.String(), child.ProcessState.ExitCode()), true
}

// conclude tidies up after a child that wrote report and ended with code, and returns the program's code.
func conclude(report string, code int) int {
	message := "not enough memory to start; raise the limit"
	for _, record := range childRecords.FindAllStringSubmatch(report, -1) {
		if record[1] == sayMark {
			message = record[2]
		} else {
			_ = os.Remove(record[2]) // it is gone already, unless the child crashed
		}
	}
	const crashed = 2 // the runtime's exit code
	if report = childRecords.ReplaceAllString(report, ""); code >= crashed && outOfMemory.MatchString(strings.ToLower(report)) {
		report, code = fmt.Sprintln("plouvain:", message), ExitFailed
	}
	_, _ = os.Stderr.WriteString(report)
	return code
}
