package main

import (
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"github.com/plouvain/plouvain/sched"
)

func faultyStep(*sched.Team) error { panic("a fault") }

func TestPanicIsOneLineUnlessDebugging(t *testing.T) {
	known := slices.Clip(commands)
	t.Cleanup(func() { commands = known })
	for place, action := range map[string]cli.ActionFunc{
		"command": func(*cli.Context) error { return faultyStep(nil) },
		"worker":  func(c *cli.Context) error { return sched.Run(c.Context, 2, faultyStep) },
	} {
		commands = known
		register(func() *cli.Command { return &cli.Command{Name: "fail", Action: action} })
		for _, debugging := range []string{"", "1"} {
			t.Setenv(debugVariable, debugging)
			var stderr strings.Builder
			code := newSession().run(t.Context(), []string{"fail"}, io.Discard, &stderr)
			line, rest, _ := strings.Cut(stderr.String(), "\n")
			rightRest := debugging == "" && rest == "" || debugging != "" && strings.Contains(rest, "faultyStep")
			if code != exitFailed || !strings.HasSuffix(line, "a fault; please report it; PLOUVAIN_DEBUG=1 shows where") || !rightRest {
				t.Errorf("in a %s, debugging %q: exit code %d and\n%s", place, debugging, code, &stderr)
			}
		}
	}
}
