package cli

import (
	"fmt"
	"strings"
)

// Say prints a line of the closing summary on stderr, unless --quiet.
func Say(c *Context, format string, args ...any) {
	if !isQuiet(c) {
		_, _ = fmt.Fprintf(c.App.ErrWriter, format+"\n", args...)
	}
}

func isQuiet(c *Context) bool { return c.Bool("quiet") || sessionOf(c).follower.Load() }

// Note tells of a guess or a change to the user's data, unless --quiet.
func Note(c *Context, format string, args ...any) {
	Say(c, "note: %s", naming(c, fmt.Sprintf(format, args...)))
}

// Warn tells of something that the user probably did not want, even with --quiet.
func Warn(c *Context, format string, args ...any) {
	_, _ = fmt.Fprintln(c.App.ErrWriter, "warning:", naming(c, fmt.Sprintf(format, args...)))
}

// naming begins a message with the name of the task that it is about, if there is one.
func naming(c *Context, message string) string {
	if task := taskOf(c); task != nil {
		return task.Name + ": " + strings.TrimPrefix(message, task.Name+": ")
	}
	return message
}

// NoteAll calls Note for each text.
func NoteAll(c *Context, notes []string) {
	for _, text := range notes {
		Note(c, "%s", text)
	}
}

// NoteOfInput is NoteAll with the name of the input at path before each text.
func NoteOfInput(c *Context, path string, notes []string) {
	for _, text := range notes {
		Note(c, "%s: %s", InputName(path), text)
	}
}

// WarnAll calls Warn for each text.
func WarnAll(c *Context, warnings []string) {
	for _, text := range warnings {
		Warn(c, "%s", text)
	}
}

// Progress says what the command is doing now: on a terminal in one line that is
// redrawn, and in a log now and then. Any goroutine may call it as often as it likes.
func Progress(c *Context, format string, args ...any) {
	s, text := sessionOf(c), fmt.Sprintf(format, args...)
	if task := taskOf(c); task != nil {
		text = task.Stage + ": " + text
	}
	if s.OnProgress != nil {
		s.OnProgress(text)
	}
	if !isQuiet(c) {
		s.status.show(text)
	}
}

// EndProgress erases the progress line, unless other tasks may share it. Any text on stderr does so too.
func EndProgress(c *Context) {
	if taskOf(c) == nil {
		sessionOf(c).status.clear()
	}
}
