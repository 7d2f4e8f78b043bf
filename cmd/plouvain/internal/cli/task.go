package cli

import (
	"context"

	"github.com/plouvain/plouvain/internal/files/outfile"
)

// Task is a command's work on one of many inputs. Tasks may run side by side.
type Task struct {
	// Name begins the task's notes and warnings.
	Name string
	// Stage begins its progress line.
	Stage string
	// Threads is what [Threads] returns within it.
	Threads int

	files outfile.Group // finds the conflicts between its own outputs
}

type taskKey struct{}

// taskOf returns nil outside a task.
func taskOf(c *Context) *Task {
	task, _ := c.Context.Value(taskKey{}).(*Task)
	return task
}

// Run calls work with a context of the task's own. It turns a panic into an
// error, and discards the outputs that work leaves unfilled.
func (t *Task) Run(c *Context, work func(c *Context) error) error {
	s, own := sessionOf(c), *c
	own.Context, t.files.OnTemporary = context.WithValue(c.Context, taskKey{}, t), s.files.OnTemporary
	defer s.releaseOutputs(t)
	if err := catchPanic(func() error { return work(&own) }); err != nil {
		return s.memory.explain(err)
	}
	return nil
}
