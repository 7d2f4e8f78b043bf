package cli

import (
	"bytes"
	"cmp"
	"io"
	"runtime/pprof"
	"runtime/trace"
	"slices"

	urfave "github.com/urfave/cli/v2"
)

// withProfiles runs action under --cpuprofile and --trace.
func withProfiles(c *Context, action urfave.ActionFunc) error {
	return record(c, "cpuprofile", pprof.StartCPUProfile, pprof.StopCPUProfile, func() error {
		return record(c, "trace", trace.Start, trace.Stop, func() error { return action(c) })
	})
}

// record runs work between start and stop if the flag names a file for the
// recording, which is kept even if the work fails or is interrupted.
func record(c *Context, flag string, start func(io.Writer) error, stop func(), work func() error) error {
	out, err := CreateOutput(c, c.String(flag), slices.Concat(c.Args().Slice(), flaggedInputs(c))...)
	if err != nil {
		return err
	}
	if out == nil {
		return work()
	}
	var recording bytes.Buffer // writing to disk as it goes would show in the recording
	if err := start(&recording); err != nil {
		return err
	}
	err = work()
	stop()
	return cmp.Or(err, out.Fill(func(w io.Writer) error {
		_, err := recording.WriteTo(w)
		return err
	}))
}
