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

// Say prints a line of the closing summary on stderr, unless --quiet.
func Say(c *Context, format string, args ...any) {
	if !isQuiet(c) {
		_, _ = fmt.Fprintf(c.App.ErrWriter, format+"\n", args...)
	}
}

func isQuiet(c *Context) bool { return c.Bool("quiet") || sessionOf(c).follower.Load() }

// Note tells of a guess or a change to the user's data, unless --quiet.
func Note(c *Context, format string, args ...any) { Say(c, "note: "+format, args...) }

// Warn tells of something that the user probably did not want, even with --quiet.
func Warn(c *Context, format string, args ...any) {
	_, _ = fmt.Fprintf(c.App.ErrWriter, "warning: "+format+"\n", args...)
}

// Progress says what the command is doing now. It shows on terminals only, and
// any goroutine may call it as often as it likes.
func Progress(c *Context, format string, args ...any) {
	s := sessionOf(c)
	if s.OnProgress != nil {
		s.OnProgress(fmt.Sprintf(format, args...))
	}
	if s.status.terminal != nil && !isQuiet(c) {
		s.status.show(fmt.Sprintf(format, args...), s.started)
	}
}

// EndProgress erases the progress line. Any text on stderr does so too.
func EndProgress(c *Context) { sessionOf(c).status.clear() }

// redrawInterval is also the wait before the first drawing, so that quick runs
// show no progress at all.
const redrawInterval = 200 * time.Millisecond

// echoedInterrupt is what the terminal adds to the progress line on Ctrl-C.
const echoedInterrupt = "^C"

// statusLine is stderr with one line of progress kept below all other text.
type statusLine struct {
	out      io.Writer
	terminal *os.File // nil unless out is one

	mu    sync.Mutex
	text  string
	drawn int         // columns now on the screen
	timer *time.Timer // running while there is text
}

func newStatusLine(out io.Writer) *statusLine {
	line := &statusLine{out: out}
	if file, ok := out.(*os.File); ok && isTerminal(file) && os.Getenv("TERM") != "dumb" {
		line.terminal = file
	}
	return line
}

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

// Write ends the progress display and writes ordinary text.
func (l *statusLine) Write(text []byte) (int, error) {
	l.clear()
	return l.out.Write(text)
}

func (l *statusLine) show(text string, started time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.text = text
	if l.timer == nil {
		l.timer = time.AfterFunc(redrawInterval, func() { l.redraw(started) })
	}
}

func (l *statusLine) redraw(started time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.timer == nil {
		return
	}
	line := []rune(fmt.Sprintf("%5.1fs  %s", time.Since(started).Seconds(), l.text))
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
	if l.timer != nil {
		l.timer.Stop()
		l.timer = nil
	}
	if l.drawn > 0 {
		_, _ = io.WriteString(l.out, "\r"+strings.Repeat(" ", l.drawn+len(echoedInterrupt))+"\r")
		l.drawn = 0
	}
}

func WarnAll(c *Context, warnings []string) {
	for _, text := range warnings {
		Warn(c, "%s", text)
	}
}
