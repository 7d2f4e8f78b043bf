package manycore

import "time"

// longGap is the shortest time between two readings that is checked for an interruption.
const longGap = 100 * time.Microsecond

// clock is the wall clock less interruptions, where the system tells them (Linux).
// Otherwise another program's turn on the core would pass for a long task, and set the
// length of its loop.
type clock struct {
	// inTask leaves out all time off the core. Outside tasks only waits for a core are
	// left out, so that waits for a disk or the collector count.
	inTask bool

	origin time.Time
	behind time.Duration // the wall clock
	last   time.Duration // the latest reading

	thread  thread
	checked usage
}

// usage is what a thread has spent so far.
type usage struct{ wall, running, queued time.Duration }

func newClock() clock {
	c := clock{origin: time.Now(), thread: currentThread()}
	c.interrupted()
	return c
}

func (c *clock) now() time.Duration {
	gap := time.Since(c.origin) - c.behind - c.last
	if gap < longGap {
		c.last += gap
		return c.last
	}
	c.last += max(gap-c.interrupted(), 0)
	c.behind = c.checked.wall - c.last // asking the system is not counted
	return c.last
}

// setBack makes the clock read an earlier time.
func (c *clock) setBack(to time.Duration) {
	excess := c.now() - to
	c.behind, c.last = c.behind+excess, to
}

// interrupted returns the time to leave out since the last call.
func (c *clock) interrupted() time.Duration {
	before := c.checked
	running, queued, known := c.thread.usage()
	c.checked = usage{time.Since(c.origin), running, queued}
	if known && c.inTask {
		return max(c.checked.wall-before.wall-(running-before.running), 0)
	}
	return queued - before.queued
}
