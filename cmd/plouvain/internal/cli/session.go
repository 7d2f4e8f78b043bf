package cli

import (
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"al.essio.dev/pkg/shellescape"

	"github.com/plouvain/plouvain/internal/files/outfile"
	"github.com/plouvain/plouvain/internal/mpi"
)

// Session is what the helpers of one run of the program share.
type Session struct {
	// OnProgress, if set, gets each text of the progress line, on any goroutine.
	OnProgress func(text string)

	commands  []*Command
	args      []string
	started   time.Time
	drawnSeed uint64
	status    *statusLine
	memory    memoryGuard
	finishing atomic.Bool // the command has a result to write even if interrupted
	explained atomic.Bool // the line that tells why it ends has been printed

	heeding      chan struct{} // closed once a warning signal interrupts the command
	startHeeding sync.Once

	job      mpi.Job     // nil unless the process is a rank
	follower atomic.Bool // it is a rank other than 0

	files   outfile.Group // finds the conflicts between outputs
	mu      sync.Mutex    // guards outputs
	outputs []*Output
}

type sessionKey struct{}

// NewSession returns a session that can run one command line, with these commands.
func NewSession(commands ...*Command) *Session {
	return &Session{commands: commands, started: time.Now(), drawnSeed: uint64(rand.Uint32()), heeding: make(chan struct{})}
}

func sessionOf(c *Context) *Session { return c.Context.Value(sessionKey{}).(*Session) }

// Elapsed returns the seconds since the command started.
func Elapsed(c *Context) float64 { return time.Since(sessionOf(c).started).Seconds() }

// Started returns when the command started.
func Started(c *Context) time.Time { return sessionOf(c).started }

// CommandLine returns the command as it could be typed again in a POSIX shell.
func CommandLine(c *Context) string {
	return shellescape.QuoteCommand(append([]string{c.App.Name}, sessionOf(c).args...))
}
