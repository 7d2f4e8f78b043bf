package cli

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	urfave "github.com/urfave/cli/v2"

	"github.com/plouvain/plouvain/sched"
)

func faultyStep(*sched.Team) error { panic("a fault") }

func TestPanicIsOneLineUnlessDebugging(t *testing.T) {
	for place, action := range map[string]urfave.ActionFunc{
		"command": func(*Context) error { return faultyStep(nil) },
		"worker":  func(c *Context) error { return sched.Run(c.Context, 2, faultyStep) },
	} {
		for _, debugging := range []string{"", "1"} {
			t.Setenv(debugVariable, debugging)
			var stderr strings.Builder
			code := NewSession(&Command{Name: "fail", Action: action}).Run(t.Context(), []string{"fail"}, io.Discard, &stderr)
			line, rest, _ := strings.Cut(stderr.String(), "\n")
			rightRest := debugging == "" && rest == "" || debugging != "" && strings.Contains(rest, "faultyStep")
			if code != ExitFailed || !strings.HasSuffix(line, "a fault; please report it; PLOUVAIN_DEBUG=1 shows where") || !rightRest {
				t.Errorf("in a %s, debugging %q: exit code %d and\n%s", place, debugging, code, &stderr)
			}
		}
	}
}

func TestPanicIsOneLineAndLeavesNoFile(t *testing.T) {
	folder := t.TempDir()
	crash := &Command{Name: "crash", Action: func(c *Context) error {
		out, _ := CreateOutput(c, filepath.Join(folder, "half.txt"))
		_, _ = io.WriteString(out, "half")
		panic("a bug")
	}}
	var stderr bytes.Buffer
	code := NewSession(crash).Run(t.Context(), []string{"crash"}, io.Discard, &stderr)
	left, _ := os.ReadDir(folder)
	if code != ExitFailed || stderr.String() != "plouvain: internal error: a bug; please report it; PLOUVAIN_DEBUG=1 shows where\n" || len(left) > 0 {
		t.Errorf("exit code %d, files %v, stderr %q", code, left, &stderr)
	}
}
