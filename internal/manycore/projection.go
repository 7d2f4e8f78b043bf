package manycore

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
)

// Projection is a job divided into its loops and the rest.
type Projection struct {
	Serial time.Duration // outside loops
	Loops  []Loop
}

// Loop is the cost of one loop.
type Loop struct {
	Site    string // the functions and lines that started it
	Workers int    // that took part
	Tasks   int
	Before  time.Duration // serial, since the loop before
	Work    time.Duration // all tasks together
	Span    time.Duration // the longest task
	Length  time.Duration // from start to end, with the barrier
	// Writes counts the atomic writes reported, and BusiestLine the most to one cache
	// line that several workers wrote.
	Writes, BusiestLine int
}

func (l *Loop) add(other Loop) {
	l.Tasks += other.Tasks
	l.Before += other.Before
	l.Work += other.Work
	l.Span += other.Span
	l.Length += other.Length
	l.Writes += other.Writes
	l.BusiestLine += other.BusiestLine
}

// Total sums the loops and the serial time. Its Length is the projected time.
func (p Projection) Total() Loop {
	total := Loop{Work: p.Serial, Span: p.Serial, Length: p.Serial}
	for _, loop := range p.Loops {
		total.add(loop)
	}
	return total
}

// Shared counts the loops in which several workers took part. Each pays a barrier.
func (p Projection) Shared() (loops int) {
	for _, loop := range p.Loops {
		if loop.Workers > 1 {
			loops++
		}
	}
	return loops
}

// String is a table of the loops summed by call site, longest first, in milliseconds.
// "before" is the serial time between a site's loops and the loops before them.
func (p Projection) String() string {
	sums, counts := map[string]Loop{}, map[string]int{}
	for _, loop := range p.Loops {
		sum := sums[loop.Site]
		sum.add(loop)
		sums[loop.Site] = sum
		counts[loop.Site]++
	}
	var table strings.Builder
	row := func(site string, loops int, l Loop) {
		fmt.Fprintf(&table, "%9.3f %9.3f %9.2f %9.3f %6d %8d %9d %8d  %s\n", l.Length.Seconds()*1e3, l.Before.Seconds()*1e3,
			l.Work.Seconds()*1e3, l.Span.Seconds()*1e3, loops, l.Tasks, l.Writes, l.BusiestLine, site)
	}
	table.WriteString("   length    before      work      span  loops    tasks    writes  busiest  site\n")
	total := p.Total()
	total.Before = p.Serial
	row("total", len(p.Loops), total)
	for _, site := range slices.SortedFunc(maps.Keys(sums), func(a, b string) int {
		return cmp.Compare(sums[b].Length+sums[b].Before, sums[a].Length+sums[a].Before)
	}) {
		row(site, counts[site], sums[site])
	}
	return table.String()
}
