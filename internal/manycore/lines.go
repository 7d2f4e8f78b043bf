package manycore

import "unsafe"

const (
	lineBytes = 64
	// countedLines is the size of the table. Lines that lie 16 MB apart share a count.
	countedLines = 1 << 18
	// pendingWrites are noted before they are counted, which is done off the clock.
	pendingWrites = 1 << 15
)

// lineCounts counts the atomic writes of one loop by cache line.
type lineCounts struct {
	pending         []write
	table           []lineCount
	loop            uint32
	writes, busiest int
}

type write struct{ line, worker uint32 }

type lineCount struct {
	loop, writes uint32
	writer       uint32 // the first
	shared       bool   // another has written too
}

func newLineCounts() lineCounts {
	return lineCounts{pending: make([]write, 0, pendingWrites), table: make([]lineCount, countedLines)}
}

// reset starts the next loop.
func (c *lineCounts) reset() {
	c.pending, c.loop, c.writes, c.busiest = c.pending[:0], c.loop+1, 0, 0
}

// note reports whether count must be called before the next note.
func (c *lineCounts) note(word *int64, worker int) (full bool) {
	c.pending = append(c.pending, write{uint32(uintptr(unsafe.Pointer(word)) / lineBytes % countedLines), uint32(worker)})
	return len(c.pending) == pendingWrites
}

func (c *lineCounts) count() {
	for _, w := range c.pending {
		line := &c.table[w.line]
		if line.loop != c.loop {
			*line = lineCount{loop: c.loop, writer: w.worker}
		}
		line.writes++
		if line.shared = line.shared || line.writer != w.worker; line.shared {
			c.busiest = max(c.busiest, int(line.writes))
		}
	}
	c.writes += len(c.pending)
	c.pending = c.pending[:0]
}

func (c *lineCounts) totals() (writes, busiest int) {
	c.count()
	return c.writes, c.busiest
}
