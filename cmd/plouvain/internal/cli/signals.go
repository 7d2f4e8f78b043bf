package cli

// Ctrl-C, SIGTERM and a lost terminal interrupt a command. The signals by which a
// scheduler warns of the end do so only once the command has a result to write: until
// then it may as well use the time that is left.

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"
)

// stopGrace is how long an interrupted command has to return by itself. One
// that is stuck, say on a silent pipe, is then ended from outside.
const stopGrace = 600 * time.Millisecond

// notifyInterrupts relays every signal that may interrupt a command.
func notifyInterrupts(signals chan<- os.Signal) {
	signal.Notify(signals, slices.Concat(endingSignals(), warningSignals)...)
}

func endingSignals() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
}

// watchSignals returns a context that an interruption cancels.
func (s *Session) watchSignals() context.Context {
	signal.Ignore(syscall.SIGPIPE) // so that the write fails and outputs are cleaned up
	endings, warnings := make(chan os.Signal, 2), make(chan os.Signal, 1)
	signal.Notify(endings, endingSignals()...)
	for _, warning := range warningSignals {
		signal.Notify(warnings, warning)
	}
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		<-warnings
		<-s.heeding
		cancel()
	}()
	go func() {
		<-endings
		cancel()
		s.enforceEnd(endings)
	}()
	return ctx
}

// enforceEnd removes the unfinished outputs and ends the process, after stopGrace
// or, if the command is writing what it has, after a second signal.
func (s *Session) enforceEnd(endings <-chan os.Signal) {
	time.Sleep(stopGrace)
	if s.finishing.Load() {
		// Tools such as timeout signal both the process and its group.
		for len(endings) > 0 {
			<-endings
		}
		<-endings
	}
	s.discardOutputs()
	if !s.follower.Load() && !s.explained.Load() {
		_, _ = fmt.Fprintln(os.Stderr, "plouvain: interrupted")
	}
	os.Exit(ExitInterrupted)
}

// OutliveInterruption lets the command finish its outputs after a first Ctrl-C,
// and returns a copy of c that is never cancelled, to write them under. A second Ctrl-C still ends it.
func OutliveInterruption(c *Context) *Context {
	sessionOf(c).finishing.Store(true)
	lasting := *c
	lasting.Context = context.WithoutCancel(c.Context)
	return &lasting
}

// HeedWarnings lets a scheduler's warning interrupt the command, also one that has
// already come. Call it once the command has a result that it would write.
func HeedWarnings(c *Context) {
	s := sessionOf(c)
	s.startHeeding.Do(func() { close(s.heeding) })
}
