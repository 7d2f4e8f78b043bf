//go:build !linux

package placement

import "errors"

// Allowed fails: only Linux is asked.
func Allowed() ([]Processor, error) { return nil, errors.ErrUnsupported }

// Bind fails likewise.
func Bind(Processor) (unbind func(), err error) { return nil, errors.ErrUnsupported }

// Interleave fails likewise.
func Interleave([]byte, []int) error { return errors.ErrUnsupported }
