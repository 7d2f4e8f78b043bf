package cli

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"time"

	"github.com/plouvain/plouvain/internal/files/outfile"
)

// Output is a file that appears whole or not at all. Whatever a command leaves
// unfilled is discarded when it ends, however it ends. A nil output is one that
// the user did not ask for.
type Output struct {
	mu   sync.Mutex // lets an interruption discard the file between two writes
	file *outfile.File
	task *Task // that created it, or nil
}

// CreateOutput checks, before the long work, that path can be written and is
// neither one of inputs, nor inside one, nor another output. An empty path gives nil,
// and so does any on a rank that leaves the files to the leader.
func CreateOutput(c *Context, path string, inputs ...string) (*Output, error) {
	s := sessionOf(c)
	if path == "" || s.follower.Load() {
		return nil, nil
	}
	if err := ProtectInputs([]string{path}, inputs); err != nil {
		return nil, err
	}
	files, task := &s.files, taskOf(c)
	if task != nil {
		files = &task.files
	}
	files.Inputs = inputs
	file, err := files.Create(path)
	if err != nil {
		return nil, err
	}
	o := &Output{file: file, task: task}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.outputs = append(s.outputs, o)
	return o, nil
}

// Path returns the path that the output was created with.
func (o *Output) Path() string { return o.file.Path() }

// ScratchFolder returns a folder for temporary files that are as large as the output.
func (o *Output) ScratchFolder() string { return o.file.ScratchFolder() }

// OnScreen reports whether the output may share the terminal with the progress line.
func (o *Output) OnScreen() bool { return o.file.Path() == outfile.Standard }

// Write is for the function given to fill.
func (o *Output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.file.Write(p)
}

// Fill calls write and puts the file in its place. A reader that leaves early,
// as head does, is no error, so that the other outputs are still written.
func (o *Output) Fill(write func(io.Writer) error) error {
	if o == nil {
		return nil
	}
	err := write(o)
	if err == nil {
		o.mu.Lock()
		defer o.mu.Unlock()
		err = o.file.Commit()
	}
	if outfile.IsClosedPipe(err) {
		return nil
	}
	return err
}

// FillJSON fills the output with value as indented JSON.
func (o *Output) FillJSON(value any) error {
	return o.Fill(func(w io.Writer) error {
		var text bytes.Buffer
		encoder := json.NewEncoder(&text)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(value); err != nil {
			return err
		}
		_, err := text.WriteTo(w)
		return err
	})
}

// writeGrace is how long discardOutputs waits for a write in progress. One that
// takes longer is on a full pipe, which leaves nothing to remove.
const writeGrace = 300 * time.Millisecond

// discardOutputs removes the unfinished outputs. Any goroutine may call it.
func (s *Session) discardOutputs() {
	s.mu.Lock()
	defer s.mu.Unlock()
	discarded := make(chan struct{}, len(s.outputs))
	for _, o := range s.outputs {
		go func() {
			o.discard()
			discarded <- struct{}{}
		}()
	}
	deadline := time.After(writeGrace)
	for range s.outputs {
		select {
		case <-discarded:
		case <-deadline:
			return
		}
	}
}

// releaseOutputs discards what a task left unfilled, and lets go of its buffers.
func (s *Session) releaseOutputs(task *Task) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.outputs = slices.DeleteFunc(s.outputs, func(o *Output) bool {
		if o.task == task {
			o.discard()
		}
		return o.task == task
	})
}

func (o *Output) discard() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.file.Discard()
}

// watchedStdout keeps its first failure, which the printers of help and version drop.
type watchedStdout struct {
	out io.Writer
	err error
}

func (w *watchedStdout) Write(p []byte) (int, error) {
	if w.err != nil {
		return 0, w.err
	}
	n, err := w.out.Write(p)
	if err != nil {
		w.err = fmt.Errorf("cannot write standard output: %w", cmp.Or(errors.Unwrap(err), err))
	}
	return n, w.err
}
