//go:build !linux

package manycore

import "time"

// thread knows nothing here, which leaves the wall clock.
type thread struct{}

func currentThread() thread { return thread{} }

func (thread) close() {}

func (thread) usage() (running, queued time.Duration, known bool) { return 0, 0, false }
