//go:build unix

package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli/clitest"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// child is the program, running in an empty folder with its streams on pipes.
type child struct {
	*exec.Cmd
	t              *testing.T
	stdin          io.WriteCloser
	stdout, stderr io.ReadCloser
}

func startChild(t *testing.T, args ...string) *child {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute) // only to end a hung test
	t.Cleanup(cancel)
	p := &child{Cmd: exec.CommandContext(ctx, "plouvain", args...), t: t} // TestMain has put it on the path
	p.Dir = t.TempDir()
	p.stdin, _ = p.StdinPipe() // these fail only if called twice
	p.stdout, _ = p.StdoutPipe()
	p.stderr, _ = p.StderrPipe()
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	return p
}

// awaitLine reads stream up to a line that has text in it.
func (p *child) awaitLine(stream io.Reader, text string) {
	p.t.Helper()
	for lines := bufio.NewScanner(stream); lines.Scan(); {
		if strings.Contains(lines.Text(), text) {
			return
		}
	}
	p.t.Fatalf("no line had %q", text)
}

func (p *child) signal(signal os.Signal) {
	p.t.Helper()
	if err := p.Process.Signal(signal); err != nil {
		p.t.Fatal(err)
	}
}

// expect waits for the exit code, and for exactly these files in the folder.
func (p *child) expect(code int, files string) {
	p.t.Helper()
	messages, _ := io.ReadAll(p.stderr)
	_ = p.Wait() // the exit code tells
	entries, err := os.ReadDir(p.Dir)
	if err != nil {
		p.t.Fatal(err)
	}
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if p.ProcessState.ExitCode() != code || strings.Join(names, " ") != files || bytes.Contains(messages, []byte("goroutine")) {
		p.t.Errorf("%v with files %q, want exit code %d with %q; stderr: %s", p.ProcessState, names, code, files, messages)
	}
}

func TestSignalWhileReadingLeavesNoFile(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		p := startChild(t, "detect", "-", "-o", "out.tsv", "--summary", "s.json")
		// More than a pipe holds, so the program is reading by the time this returns.
		if _, err := io.WriteString(p.stdin, strings.Repeat("0 1\n", 1<<18)); err != nil {
			t.Fatal(err)
		}
		p.signal(signal)
		p.expect(cli.ExitInterrupted, "")
	}
}

func TestSlowMethodWarnsAndCanBeInterrupted(t *testing.T) {
	p := startChild(t, "detect", clitest.EdgeFile(t, testgraph.Torus(200)), "--method", "girvan-newman", "-o", "out.tsv", "--quiet")
	p.awaitLine(p.stderr, "may take hours")
	p.signal(os.Interrupt)
	p.expect(cli.ExitInterrupted, "")
}

func TestSignalEndsAWriteToAFullPipe(t *testing.T) {
	p := startChild(t, "detect", clitest.EdgeFile(t, testgraph.Torus(200)), "--summary", "s.json")
	p.awaitLine(p.stdout, "community")
	p.signal(os.Interrupt)
	p.expect(cli.ExitInterrupted, "")
}

func TestClosedPipeSparesTheOtherOutputs(t *testing.T) {
	p := startChild(t, "detect", clitest.EdgeFile(t, testgraph.Torus(200)), "--summary", "s.json")
	p.awaitLine(p.stdout, "community")
	if err := p.stdout.Close(); err != nil {
		t.Fatal(err)
	}
	p.expect(cli.ExitDone, "s.json")
}

// A warning waits until there is something to write, and may come again and again, as SIGXCPU does.
func TestWarningEndsASweepWithWhatIsFinished(t *testing.T) {
	graph, err := os.ReadFile(clitest.EdgeFile(t, testgraph.Torus(100)))
	if err != nil {
		t.Fatal(err)
	}
	resolutions := "1"
	for resolution := 2; resolution <= 2000; resolution++ {
		resolutions += fmt.Sprint(",", resolution)
	}
	for _, signal := range []os.Signal{syscall.SIGUSR1, syscall.SIGXCPU} {
		for list, code := range map[string]int{resolutions: cli.ExitInterrupted, "1": cli.ExitDone} {
			p := startChild(t, "detect", "-", "--resolution", list, "-o", "out.tsv", "--summary", "s.json")
			for range 2 {
				if _, err := p.stdin.Write(graph); err != nil { // more than a pipe holds
					t.Fatal(err)
				}
				p.signal(signal)
			}
			if err := p.stdin.Close(); err != nil {
				t.Fatal(err)
			}
			p.expect(code, "out.tsv s.json")
			summary, _ := os.ReadFile(filepath.Join(p.Dir, "s.json"))
			if marked := bytes.Contains(summary, []byte(`"interrupted": true`)); marked != (code == cli.ExitInterrupted) {
				t.Errorf("%v: exit code %d and the summary %s", signal, code, summary)
			}
		}
	}
}

// The last graph is a pipe that stays silent, so the batch is still running when it is killed.
func TestKilledBatchKeepsItsRows(t *testing.T) {
	graph, folder, pipe := clitest.EdgeFile(t, testgraph.Torus(5)), t.TempDir(), filepath.Join(t.TempDir(), "silent")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	p := startChild(t, "detect", graph, pipe, "-o", folder)
	writer, err := os.OpenFile(pipe, os.O_WRONLY, 0) // which waits for the reader
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = writer.Close() }()
	p.signal(syscall.SIGKILL)
	p.expect(-1, "")
	again := startChild(t, "detect", graph, "-o", folder+"/")
	again.awaitLine(again.stderr, "0 searched, 1 already done")
	again.expect(cli.ExitDone, "")
}
