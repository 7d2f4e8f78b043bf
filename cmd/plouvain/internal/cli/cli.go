// Package cli is what the commands share: the command line and its flags, reading
// a graph, outputs, messages, signals and the memory guard.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	urfave "github.com/urfave/cli/v2"

	"github.com/plouvain/plouvain/internal/files/outfile"
	"github.com/plouvain/plouvain/internal/memlimit"
	"github.com/plouvain/plouvain/sched"
)

// The exit codes.
const (
	ExitDone        = 0
	ExitFailed      = 1 // bad input or I/O
	ExitUsage       = 2
	ExitInterrupted = 130
)

// release is the name of this release, or empty.
var release string

// Version returns the release, or what the Go tool recorded about this build.
func Version() string {
	if release != "" {
		return release
	}
	if build, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(build.Main.Version, "v") {
		return build.Main.Version
	}
	return "development"
}

// Main carries out the process's command line and exits. Each command gets --quiet,
// --cpuprofile and --trace, and its action runs under a c.Context that Ctrl-C cancels.
func Main(releaseName string, commands ...*Command) {
	release = releaseName
	limits := memlimit.Find(os.DirFS("/"))
	parent := supervise(limits)
	s := NewSession(commands...)
	s.guardMemory(limits, parent)
	os.Exit(s.Run(s.watchSignals(), os.Args[1:], os.Stdout, os.Stderr))
}

// Run carries out one command line and returns its exit code.
func (s *Session) Run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	s.args, s.status = args, newStatusLine(stderr, s.started)
	if err := s.joinEarly(ctx, args); err != nil {
		return s.end(ctx, err)
	}
	if s.follower.Load() {
		stdout = io.Discard
	}
	s.files.Stdout = stdout
	screen := &watchedStdout{out: stdout}
	err := catchPanic(func() error {
		return dispatch(context.WithValue(ctx, sessionKey{}, s), newApp(s.commands, screen, s.status), args)
	})
	return s.end(ctx, cmp.Or(err, screen.err))
}

// end tidies up after a command that returned err, and returns the exit code.
func (s *Session) end(ctx context.Context, err error) int {
	s.status.clear()
	s.discardOutputs()
	code := s.explain(ctx, err)
	s.leave(code, err)
	return code
}

// explain prints the line for err, if it deserves one, and returns its exit code.
func (s *Session) explain(ctx context.Context, err error) int {
	code, message, cause := ExitFailed, "", err
	var usage *usageError
	switch {
	case err == nil, outfile.IsClosedPipe(err):
		return ExitDone // a reader such as head has seen all that it wanted
	case errors.Is(err, context.Canceled), ctx.Err() != nil:
		code, message = ExitInterrupted, "interrupted"
	case errors.As(err, &usage):
		code, message = ExitUsage, err.Error()
	default:
		cause = s.memory.explain(err)
		message = cause.Error()
	}
	stack := stackOf(cause)
	if stack != nil && code == ExitFailed {
		message += "; please report it; " + debugVariable + "=1 shows where"
	}
	if message = s.ownMessage(message, code, err); message == "" {
		return code
	}
	s.explained.Store(true)
	_, _ = fmt.Fprintln(s.status, "plouvain:", strings.ReplaceAll(message, "\n", "; "))
	if os.Getenv(debugVariable) != "" {
		_, _ = s.status.Write(stack)
	}
	return code
}

// debugVariable, if set in the environment, adds a panic's stack to its message.
const debugVariable = "PLOUVAIN_DEBUG"

// commandPanic is a panic outside the workers, which have sched.PanicError.
type commandPanic struct {
	cause string
	stack []byte
}

func (p *commandPanic) Error() string { return "internal error: " + p.cause }

// stackOf returns the stack of the panic that caused err, or nil.
func stackOf(err error) []byte {
	if p, ok := errors.AsType[*sched.PanicError](err); ok {
		return p.Stack
	}
	if p, ok := errors.AsType[*commandPanic](err); ok {
		return p.stack
	}
	return nil
}

func catchPanic(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = &commandPanic{fmt.Sprint(cause), debug.Stack()}
		}
	}()
	return work()
}

func dispatch(ctx context.Context, app *urfave.App, args []string) error {
	arranged, err := arrange(app, args)
	if err != nil {
		return err
	}
	return app.RunContext(ctx, append([]string{app.Name}, arranged...))
}

func newApp(commands []*Command, stdout, stderr io.Writer) *urfave.App {
	app := &urfave.App{
		Name:      "plouvain",
		Usage:     "find the communities of a graph, on all cores",
		UsageText: "plouvain COMMAND [FILE...] [FLAG...]",
		Description: `Examples:
  plouvain detect graph.txt -o communities.tsv
  plouvain score graph.txt communities.tsv
  plouvain report graph.txt -o report.html
  plouvain help detect

Flags may come before or after file names, and - is standard input or output.
Exit codes: 0 done, 1 bad input or I/O, 2 bad usage, 130 interrupted.`,
		Version:                   Version(),
		Writer:                    stdout,
		ErrWriter:                 stderr,
		HideHelpCommand:           true, // arrange turns "help X" into "X --help"
		DisableSliceFlagSeparator: true, // a name or a command may hold commas
		OnUsageError:              asUsageError,
		ExitErrHandler:            func(*Context, error) {}, // Session.Run chooses the exit code
	}
	for _, command := range append(commands, completionCommand(), candidatesCommand()) {
		app.Commands = append(app.Commands, equip(command))
	}
	slices.SortFunc(app.Commands, func(a, b *Command) int { return strings.Compare(a.Name, b.Name) })
	app.CustomAppHelpTemplate = helpTemplate(app)
	return app
}

// equip gives a command and its subcommands what all commands share.
func equip(command *Command) *Command {
	command.OnUsageError, command.HideHelpCommand = asUsageError, true
	if len(command.Subcommands) == 0 && command.CustomHelpTemplate == "" {
		command.CustomHelpTemplate = urfave.CommandHelpTemplate
	}
	for _, subcommand := range command.Subcommands {
		equip(subcommand)
	}
	if command.Action == nil {
		return command
	}
	flags := slices.Concat(command.Flags, commonFlags())
	command.Flags = nil
	for _, flag := range flags { // groups of flags may overlap: the first of a name stays
		if FindFlag(command, flag.Names()[0]) == nil {
			command.Flags = append(command.Flags, flag)
		}
	}
	action := command.Action
	command.Action = func(c *Context) error {
		if err := checkChoices(c); err != nil {
			return err
		}
		return withProfiles(c, action)
	}
	return command
}
