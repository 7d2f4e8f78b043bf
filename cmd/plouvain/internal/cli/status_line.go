package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

// redrawInterval is also the wait before the first drawing, so that quick runs
// show no progress at all.
const redrawInterval = 200 * time.Millisecond

// A log gets a line after firstLogWait, and then each time that the run's age has doubled,
// but at least every longestLogWait.
const (
	firstLogWait   = 10 * time.Second
	longestLogWait = 5 * time.Minute
)

// echoedInterrupt is what the terminal adds to the progress line on Ctrl-C.
const echoedInterrupt = "^C"

// statusLine is stderr with one line of progress kept below all other text. Where
// stderr is no terminal, progress is an ordinary line now and then.
type statusLine struct {
	out      io.Writer
	terminal *os.File // nil unless out is one
	started  time.Time

	mu    sync.Mutex
	text  string
	drawn int         // columns now on the screen
	timer *time.Timer // running while there is text
	logAt time.Time   // when a log gets its next line
}

func newStatusLine(out io.Writer, started time.Time) *statusLine {
	line := &statusLine{out: out, started: started, logAt: started.Add(firstLogWait)}
	if file, ok := out.(*os.File); ok && isTerminal(file) && os.Getenv("TERM") != "dumb" {
		line.terminal = file
	}
	return line
}

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

// Write ends the progress display and writes ordinary text.
func (l *statusLine) Write(text []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.erase()
	return l.out.Write(text)
}

func (l *statusLine) show(text string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.text = text
	switch {
	case l.timer != nil:
	case l.terminal != nil:
		l.timer = time.AfterFunc(redrawInterval, l.redraw)
	default:
		l.timer = time.AfterFunc(time.Until(l.logAt), l.log)
	}
}

func (l *statusLine) log() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.timer == nil || time.Now().Before(l.logAt) { // a timer that was stopped too late
		return
	}
	age := time.Since(l.started)
	_, _ = fmt.Fprintf(l.out, "progress: %v: %s\n", age.Round(time.Second), l.text)
	l.logAt = time.Now().Add(min(age, longestLogWait))
	l.timer.Reset(time.Until(l.logAt))
}

func (l *statusLine) redraw() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.timer == nil {
		return
	}
	line := []rune(fmt.Sprintf("%5.1fs  %s", time.Since(l.started).Seconds(), l.text))
	if width, _, err := term.GetSize(int(l.terminal.Fd())); err == nil && width > len(echoedInterrupt) {
		line = line[:min(len(line), width-len(echoedInterrupt)-1)] // a wrapped line could not be erased
	}
	_, _ = fmt.Fprintf(l.out, "\r%-*s", l.drawn, string(line))
	l.drawn = max(l.drawn, len(line))
	l.timer.Reset(redrawInterval)
}

// clear ends the progress display, until the next call of show.
func (l *statusLine) clear() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.erase()
}

func (l *statusLine) erase() {
	if l.timer != nil {
		l.timer.Stop()
		l.timer = nil
	}
	if l.drawn > 0 {
		_, _ = io.WriteString(l.out, "\r"+strings.Repeat(" ", l.drawn+len(echoedInterrupt))+"\r")
		l.drawn = 0
	}
}
