package report

// Communities through time are drawn as a flow diagram: a column for each window, in it a bar for each
// community, and between two columns a band for the vertices that go from one bar to another.

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

const (
	maxWindows     = 48
	maxWindowLabel = 20
	maxFlowBars    = 16 // in a column; smaller communities share one more
	maxBands       = 40 // between two columns

	// The diagram's measures, in the units of its SVG.
	flowWidth, minColumnPitch = 1040, 56
	flowHeight, flowMargin    = 420, 60 // the margin is beside the outer columns, for their labels
	flowBarWidth, flowGap     = 18, 6

	// others is the community of the bar that the small ones share.
	others = -1
)

type flow struct {
	Width, Height, BarWidth int
	Caption                 string
	Bars                    []*flowBar
	Bands                   []band
	Labels                  []text // of the windows
}

type flowBar struct {
	tag
	Title        string
	X, Y, Height float64

	community, size int
	position        float64 // the mean height at which its vertices were before
	left, right     float64 // where the next band meets it, on each side
}

// Middle returns the height of the bar's label.
func (b *flowBar) Middle() float64 { return b.Y + b.Height/2 }

// ShortLabel returns as much of the label as fits between two columns.
func (b *flowBar) ShortLabel() string { return clip(b.Label, 5) }

type band struct {
	Colour      int
	Title, Path string
}

// column is the bars of a window from top to bottom, and the bar of each vertex in it.
type column struct {
	bars  []*flowBar
	barOf map[uint32]*flowBar
}

func (p *page) addFlow(root *split, all []window) {
	f, windows := &flow{BarWidth: flowBarWidth}, spreadOut(all, maxWindows)
	f.Caption = "Time runs from left to right. A bar is a community in one window, as tall as its members are many, " +
		"and a band is the vertices that pass from one bar to another. A bar's bare part is vertices that arrive or leave."
	if len(windows) < len(all) {
		p.leaveOut("The flow diagram shows %d evenly spaced windows of %s.", len(windows), grouped(len(all)))
	}
	fullest := 1
	for _, w := range windows {
		fullest = max(fullest, len(w.vertices))
	}
	unit := flowHeight / float64(fullest)
	steps := max(1, len(windows)-1)
	pitch := max(minColumnPitch, (flowWidth-2*flowMargin)/steps)
	f.Width = 2*flowMargin + flowBarWidth + steps*pitch
	var before column
	hidden, labelled := 0, -flowWidth
	for i, w := range windows {
		x, label := flowMargin+i*pitch, clip(w.label, maxWindowLabel)
		now := newColumn(root, w, before)
		f.stack(now, float64(x), unit)
		hidden += f.addBands(w, before, now, unit)
		if float64(x-labelled) > textWidth(label, 12)+8 {
			f.Labels, labelled = append(f.Labels, text{x + flowBarWidth/2, 10, 12, label}), x
		}
		before = now
	}
	if hidden > 0 {
		f.Caption += fmt.Sprintf(" Left out: %s.", counted(hidden, "thinner band"))
	}
	p.Flow = f
}

// spreadOut returns at most limit items, evenly spaced from the first to the last.
func spreadOut[T any](items []T, limit int) (kept []T) {
	if len(items) <= limit {
		return items
	}
	for i := range limit {
		kept = append(kept, items[i*(len(items)-1)/(limit-1)])
	}
	return kept
}

// newColumn orders a window's bars by where their vertices were before, so that few bands cross.
func newColumn(root *split, w window, before column) column {
	sizes := map[uint32]float64{}
	for _, community := range w.communities {
		sizes[community]++
	}
	c, bars := column{barOf: make(map[uint32]*flowBar, len(w.vertices))}, map[uint32]*flowBar{}
	for _, community := range highest(slices.Sorted(maps.Keys(sizes)), maxFlowBars, func(community uint32) float64 { return sizes[community] }) {
		bars[community] = &flowBar{tag: root.tag(int(community)), community: int(community)}
		c.bars = append(c.bars, bars[community])
	}
	rest := &flowBar{tag: tag{Label: "others", Colour: -1}, community: others}
	for i, v := range w.vertices {
		bar, position := cmp.Or(bars[w.communities[i]], rest), float64(flowHeight) // a new vertex comes from below
		if earlier := before.barOf[v]; earlier != nil {
			position = earlier.Middle()
		}
		bar.size++
		bar.position += (position - bar.position) / float64(bar.size)
		c.barOf[v] = bar
	}
	slices.SortStableFunc(c.bars, func(a, b *flowBar) int { return cmp.Compare(a.position, b.position) })
	if rest.size > 0 {
		c.bars = append(c.bars, rest)
	}
	for _, bar := range c.bars {
		bar.Title = fmt.Sprintf("%s at %s: %s", bar.name(), clip(w.label, maxWindowLabel), counted(bar.size, "vertex"))
	}
	return c
}

func (b *flowBar) name() string {
	if b.community == others {
		return "Smaller communities"
	}
	return "Community " + b.Label
}

// stack sets a column's bars one under another, below the window's label.
func (f *flow) stack(c column, x, unit float64) {
	y := 26.0
	for _, bar := range c.bars {
		bar.X, bar.Y, bar.Height, bar.left, bar.right = x, y, max(1, unit*float64(bar.size)), y, y
		y += bar.Height + flowGap
	}
	f.Bars, f.Height = append(f.Bars, c.bars...), max(f.Height, round(y))
}

// addBands draws the widest bands between two columns, and returns the number of the others.
func (f *flow) addBands(w window, before, now column, unit float64) (hidden int) {
	counts := map[[2]*flowBar]int{}
	for _, v := range w.vertices {
		if from := before.barOf[v]; from != nil {
			counts[[2]*flowBar{from, now.barOf[v]}]++
		}
	}
	topDown := func(a, b [2]*flowBar) int { return cmp.Or(cmp.Compare(a[0].Y, b[0].Y), cmp.Compare(a[1].Y, b[1].Y)) }
	pairs := slices.SortedFunc(maps.Keys(counts), func(a, b [2]*flowBar) int { return cmp.Or(cmp.Compare(counts[b], counts[a]), topDown(a, b)) })
	pairs = pairs[:min(len(pairs), maxBands)]
	slices.SortFunc(pairs, topDown)
	for _, pair := range pairs {
		from, to, width := pair[0], pair[1], unit*float64(counts[pair])
		start, middle := from.X+flowBarWidth, (from.X+flowBarWidth+to.X)/2
		path := fmt.Sprintf("M%.0f %.1[2]fC%.0[3]f %.1[2]f %.0[3]f %.1[5]f %.0[4]f %.1[5]fv%.1[6]fC%.0[3]f %.1[7]f %.0[3]f %.1[8]f %.0[1]f %.1[8]fZ",
			start, from.right, middle, to.X, to.left, width, to.left+width, from.right+width)
		title := fmt.Sprintf("%s from %s to %s", counted(counts[pair], "vertex"), clip(from.Label, maxLabel), clip(to.Label, maxLabel))
		f.Bands = append(f.Bands, band{from.Colour, title, path})
		from.right, to.left = from.right+width, to.left+width
	}
	return len(counts) - len(pairs)
}
