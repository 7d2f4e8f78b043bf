package manycore

import (
	"bytes"
	"os"
	"strconv"
	"time"
)

// longGap is the shortest time between two readings that is checked for a wait.
const longGap = 100 * time.Microsecond

// clock is the wall clock, less the time that its thread has waited for a core, where
// the system says (Linux). Otherwise another program's turn on the core would pass for
// a long task, and set the length of its loop.
type clock struct {
	origin time.Time
	behind time.Duration // the wall clock
	last   time.Duration // the latest reading

	statistics *os.File // nil if the system has none
	waited     time.Duration
}

func newClock() clock {
	c := clock{origin: time.Now()}
	if file, err := os.Open("/proc/thread-self/schedstat"); err == nil {
		c.statistics = file
		c.newWait()
	}
	return c
}

func (c *clock) close() {
	if c.statistics != nil {
		_ = c.statistics.Close() // it was only read
	}
}

func (c *clock) now() time.Duration {
	gap := time.Since(c.origin) - c.behind - c.last
	if gap < longGap || c.statistics == nil {
		c.last += gap
		return c.last
	}
	c.last += max(gap-c.newWait(), 0)
	c.behind = time.Since(c.origin) - c.last // asking the system is not counted
	return c.last
}

// setBack makes the clock read an earlier time.
func (c *clock) setBack(to time.Duration) {
	excess := c.now() - to
	c.behind, c.last = c.behind+excess, to
}

// newWait returns how long the thread has waited for a core since the last call.
func (c *clock) newWait() time.Duration {
	var text [80]byte
	n, _ := c.statistics.ReadAt(text[:], 0) // the file is shorter than the buffer
	_, rest, _ := bytes.Cut(text[:n], []byte(" "))
	field, _, _ := bytes.Cut(rest, []byte(" "))
	total, err := strconv.ParseInt(string(field), 10, 64)
	if err != nil {
		return 0
	}
	before := c.waited
	c.waited = time.Duration(total)
	return c.waited - before
}
