package cli

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/plouvain/plouvain/internal/files/outfile"
	"github.com/plouvain/plouvain/internal/mpi"
)

// Session is what the helpers of one run of the program share.
type Session struct {
	// OnProgress, if set, gets each text of the progress line, on any goroutine.
	OnProgress func(text string)

	commands  []*Command
	started   time.Time
	drawnSeed uint64
	status    *statusLine
	memory    memoryGuard
	finishing atomic.Bool // the command has a result to write even if interrupted
	explained atomic.Bool // the line that tells why it ends has been printed

	job      mpi.Job     // nil unless the process is a rank
	follower atomic.Bool // it is a rank other than 0

	files   outfile.Group // finds the conflicts between outputs
	mu      sync.Mutex    // guards outputs
	outputs []*Output
}

type sessionKey struct{}

// NewSession returns a session that can run one command line, with these commands.
func NewSession(commands ...*Command) *Session {
	return &Session{commands: commands, started: time.Now(), drawnSeed: drawSeed()}
}

func sessionOf(c *Context) *Session { return c.Context.Value(sessionKey{}).(*Session) }

// stopGrace is how long an interrupted command has to return by itself. One
// that is stuck, say on a silent pipe, is then ended from outside.
const stopGrace = 600 * time.Millisecond

func notifyInterrupts(signals chan<- os.Signal) {
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
}

// watchSignals returns a context that Ctrl-C, SIGTERM and a lost terminal
// cancel. After stopGrace or a second signal it removes the unfinished outputs
// and ends the process.
func (s *Session) watchSignals() context.Context {
	signal.Ignore(syscall.SIGPIPE) // so that the write fails and outputs are cleaned up
	signals := make(chan os.Signal, 2)
	notifyInterrupts(signals)
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		<-signals
		cancel()
		time.Sleep(stopGrace)
		if s.finishing.Load() {
			// Tools such as timeout signal both the process and its group.
			for len(signals) > 0 {
				<-signals
			}
			<-signals
		}
		s.discardOutputs()
		if !s.follower.Load() && !s.explained.Load() {
			_, _ = fmt.Fprintln(os.Stderr, "plouvain: interrupted")
		}
		os.Exit(ExitInterrupted)
	}()
	return ctx
}

// OutliveInterruption lets the command finish its outputs after a first Ctrl-C,
// and returns the context to do that under. A second Ctrl-C still ends it.
func OutliveInterruption(c *Context) context.Context {
	sessionOf(c).finishing.Store(true)
	return context.WithoutCancel(c.Context)
}

// Elapsed returns the seconds since the command started.
func Elapsed(c *Context) float64 { return time.Since(sessionOf(c).started).Seconds() }
