package scale

import (
	"cmp"
	"slices"

	"github.com/plouvain/plouvain/partition"
)

// line is a partition, whose modularity falls in a straight line as the resolution rises.
type line struct {
	fit
	communities partition.Partition
}

// crossing returns the resolution from which a finer line, which falls more slowly, is above a coarser one.
func crossing(coarser, finer line) float64 {
	return (coarser.inside - finer.inside) / (coarser.expected - finer.expected)
}

// envelope holds the lines that are highest somewhere between two resolutions, coarsest first.
type envelope struct {
	low, high float64
	lines     []line
}

// start returns the resolution at which line i becomes the highest. Past the last line it is the end of the range.
func (e *envelope) start(i int) float64 {
	switch i {
	case 0:
		return e.low
	case len(e.lines):
		return e.high
	}
	return crossing(e.lines[i-1], e.lines[i])
}

// admits reports whether a line would rise above the envelope by more than rounding. As the envelope
// is convex, it would do so at one of the corners.
func (e *envelope) admits(f fit) bool {
	if len(e.lines) == 0 {
		return true
	}
	for i := range len(e.lines) + 1 {
		corner := e.start(i)
		if isAbove(f, e.lines[max(i-1, 0)].fit, corner) {
			return true
		}
	}
	return false
}

func isAbove(f, other fit, resolution float64) bool {
	return f.modularity(resolution) > other.modularity(resolution)+float64(rounding*max(1, resolution*f.expected))
}

// add takes in a line that the envelope admits, and drops those that are no longer highest anywhere.
func (e *envelope) add(added line) {
	all := slices.Concat(e.lines, []line{added})
	slices.SortFunc(all, func(a, b line) int {
		return cmp.Or(cmp.Compare(b.expected, a.expected), cmp.Compare(b.inside, a.inside))
	})
	e.lines = nil
	for _, next := range all {
		// A finer line gains as the resolution rises. So it must lead at the end, and it replaces those that it ties at their start.
		if len(e.lines) > 0 && !isAbove(next.fit, e.lines[len(e.lines)-1].fit, e.high) {
			continue
		}
		for last := len(e.lines) - 1; last >= 0 && !isAbove(e.lines[last].fit, next.fit, e.start(last)); last-- {
			e.lines = e.lines[:last]
		}
		e.lines = append(e.lines, next)
	}
}
