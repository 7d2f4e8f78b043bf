// Command plouvain finds communities in graphs. Run "plouvain help" for its
// commands; each has a file of its own here and adds itself with register.
package main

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

	"github.com/urfave/cli/v2"

	"github.com/plouvain/plouvain/internal/memlimit"
	"github.com/plouvain/plouvain/sched"
)

// The exit codes.
const (
	exitDone        = 0
	exitFailed      = 1 // bad input or I/O
	exitUsage       = 2
	exitInterrupted = 130
)

// release is stamped by scripts/release.sh.
var release string

// version returns the release, or what the Go tool recorded about this build.
func version() string {
	if release != "" {
		return release
	}
	if build, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(build.Main.Version, "v") {
		return build.Main.Version
	}
	return "development"
}

var commands []func() *cli.Command

// register adds a command. It gets --quiet, --cpuprofile and --trace for free,
// and its action runs under a c.Context that Ctrl-C cancels.
func register(command func() *cli.Command) { commands = append(commands, command) }

func main() {
	limits := memlimit.Find(os.DirFS("/"))
	parent := supervise(limits)
	s := newSession()
	s.guardMemory(limits, parent)
	os.Exit(s.run(s.watchSignals(), os.Args[1:], os.Stdout, os.Stderr))
}

// run carries out one command line and returns its exit code.
func (s *session) run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	s.status = newStatusLine(stderr)
	return s.execute(ctx, args, stdout)
}

func (s *session) execute(ctx context.Context, args []string, stdout io.Writer) int {
	if err := s.joinEarly(ctx, args); err != nil {
		return s.end(ctx, err)
	}
	if s.follower.Load() {
		stdout = io.Discard
	}
	s.files.Stdout = stdout
	screen := &watchedStdout{out: stdout}
	err := dispatch(context.WithValue(ctx, sessionKey{}, s), newApp(screen, s.status), args)
	return s.end(ctx, cmp.Or(err, screen.err))
}

// end tidies up after a command that returned err, and returns the exit code.
func (s *session) end(ctx context.Context, err error) int {
	s.status.clear()
	s.discardOutputs()
	code := s.explain(ctx, err)
	s.leave(code, err)
	return code
}

// explain prints the line for err, if it deserves one, and returns its exit code.
func (s *session) explain(ctx context.Context, err error) int {
	code, message, cause := exitFailed, "", err
	var usage *usageError
	switch {
	case err == nil, isClosedPipe(err):
		return exitDone // a reader such as head has seen all that it wanted
	case errors.Is(err, context.Canceled), ctx.Err() != nil:
		code, message = exitInterrupted, "interrupted"
	case errors.As(err, &usage):
		code, message = exitUsage, err.Error()
	default:
		cause = s.memory.explain(err)
		message = cause.Error()
	}
	stack := stackOf(cause)
	if stack != nil && code == exitFailed {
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

func dispatch(ctx context.Context, app *cli.App, args []string) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = &commandPanic{fmt.Sprint(cause), debug.Stack()}
		}
	}()
	arranged, err := arrange(app, args)
	if err != nil {
		return err
	}
	return app.RunContext(ctx, append([]string{app.Name}, arranged...))
}

func newApp(stdout, stderr io.Writer) *cli.App {
	app := &cli.App{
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
		Version:         version(),
		Writer:          stdout,
		ErrWriter:       stderr,
		HideHelpCommand: true, // arrange turns "help X" into "X --help"
		OnUsageError:    asUsageError,
		ExitErrHandler:  func(*cli.Context, error) {}, // run decides
	}
	for _, command := range commands {
		app.Commands = append(app.Commands, equip(command()))
	}
	slices.SortFunc(app.Commands, func(a, b *cli.Command) int { return strings.Compare(a.Name, b.Name) })
	app.CustomAppHelpTemplate = helpTemplate(app)
	return app
}

// equip gives a command and its subcommands what all commands share.
func equip(command *cli.Command) *cli.Command {
	command.OnUsageError, command.HideHelpCommand = asUsageError, true
	if len(command.Subcommands) == 0 && command.CustomHelpTemplate == "" {
		command.CustomHelpTemplate = cli.CommandHelpTemplate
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
		if findFlag(command, flag.Names()[0]) == nil {
			command.Flags = append(command.Flags, flag)
		}
	}
	action := command.Action
	command.Action = func(c *cli.Context) error {
		if err := checkChoices(c); err != nil {
			return err
		}
		return withProfiles(c, action)
	}
	return command
}
