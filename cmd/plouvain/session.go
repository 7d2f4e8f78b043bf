package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/plouvain/plouvain/internal/files/outfile"
	"github.com/plouvain/plouvain/internal/mpi"
)

// session is what the helpers of one run of the program share.
type session struct {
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
	outputs []*output
}

type sessionKey struct{}

func newSession() *session {
	return &session{started: time.Now(), drawnSeed: drawSeed()}
}

func sessionOf(c *cli.Context) *session { return c.Context.Value(sessionKey{}).(*session) }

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
func (s *session) watchSignals() context.Context {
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
		os.Exit(exitInterrupted)
	}()
	return ctx
}
