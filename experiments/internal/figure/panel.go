package figure

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// axis describes one axis of a panel.
type axis struct {
	label string
	// base is 2 or 10 on a logarithmic axis, and 0 on a linear one.
	base float64
}

var (
	threadsAxis = axis{"threads", 2}
	speedUpAxis = axis{"speed-up over one thread", 2}
	secondsAxis = axis{"seconds", 10}
)

// panel is a plot under construction.
type panel struct {
	*plot.Plot
	figure *Figure
	x, y   axis
	drawn  bool
}

// point is a median with the range of its runs, which may be empty.
type point struct{ x, y, lowX, highX, lowY, highY float64 }

func at(x, y float64) point { return point{x, y, x, x, y, y} }

// addPanel adds the panel that fill draws, unless it draws no series.
func (f *Figure) addPanel(title string, x, y axis, fill func(*panel)) {
	p := &panel{Plot: newPlot(title), figure: f, x: x, y: y}
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{0xe4}, color.Gray{0xe4}
	p.Add(grid)
	if fill(p); p.drawn {
		x.apply(&p.X)
		y.apply(&p.Y)
		f.panels = append(f.panels, p.Plot)
	}
}

func newPlot(title string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = title, sans(textSize+1), margin/2
	for _, a := range []*plot.Axis{&p.X, &p.Y} {
		a.Label.TextStyle.Font, a.Tick.Label.Font = sans(textSize), sans(textSize-1)
		a.Padding, a.Label.Padding, a.Tick.Length = 0, margin/2, margin/2
	}
	return p
}

// apply sets up the axis around the data that it has seen, with a little air.
func (a axis) apply(to *plot.Axis) {
	const air = 0.05
	to.Label.Text = a.label
	if a.base == 0 {
		const leastSpan = 1e-3 // finer differences in quality are noise
		pad := max(air*(to.Max-to.Min), (leastSpan-(to.Max-to.Min))/2)
		to.Min, to.Max, to.Tick.Marker = to.Min-pad, to.Max+pad, plot.TickerFunc(linearTicks)
		return
	}
	pad := air * (to.Max - to.Min)
	if a.base == 10 || pad == 0 {
		pad = max(pad, (math.Log(3)-(to.Max-to.Min))/2) // a factor of 3 holds a labelled tick
	}
	to.Min, to.Max, to.Tick.Marker = to.Min-pad, to.Max+pad, plot.TickerFunc(a.logTicks)
}

// position returns where a value lies. It stands in for plot.LogScale, under which
// the library leaves a wide gap above the axis.
func (a axis) position(value float64) float64 {
	if a.base == 0 {
		return value
	}
	return math.Log(value)
}

func (a axis) valueAt(position float64) float64 {
	if a.base == 0 {
		return position
	}
	return math.Exp(position)
}

func (a axis) holds(value float64) bool {
	return !math.IsNaN(value) && !math.IsInf(value, 0) && (a.base == 0 || value > 0)
}

// linearTicks steps by 1, 2 or 5 times a power of ten.
func linearTicks(low, high float64) (ticks []plot.Tick) {
	const mostTicks = 7
	unit := math.Pow(10, math.Floor(math.Log10((high-low)/mostTicks)))
	step := unit
	for _, factor := range []float64{2, 5, 10} {
		if (high-low)/step > mostTicks {
			step = unit * factor
		}
	}
	decimals := max(0, int(math.Ceil(-math.Log10(step)-1e-9)))
	for i := int(math.Ceil(low / step)); float64(i)*step <= high; i++ {
		ticks = append(ticks, plot.Tick{Value: float64(i) * step, Label: strconv.FormatFloat(float64(i)*step, 'f', decimals, 64)})
	}
	return ticks
}

// logTicks labels the powers of the base and, on a short axis, steps between them.
func (a axis) logTicks(low, high float64) (ticks []plot.Tick) {
	low, high = a.valueAt(low), a.valueAt(high)
	multiples := []float64{1}
	switch {
	case a.base == 10:
		multiples = []float64{1, 2, 3, 4, 5, 6, 7, 8, 9}
	case high/low < 6 && a != threadsAxis:
		multiples = []float64{1, 1.25, 1.5, 1.75}
	}
	for power := math.Floor(math.Log(low) / math.Log(a.base)); math.Pow(a.base, power) <= high; power++ {
		for _, multiple := range multiples {
			tick := plot.Tick{Value: multiple * math.Pow(a.base, power)}
			if multiple < 2 || high/low < 200 && (multiple == 2 || multiple == 5) {
				tick.Label = strconv.FormatFloat(tick.Value, 'g', 6, 64)
			}
			if tick.Value >= low && tick.Value <= high {
				ticks = append(ticks, plot.Tick{Value: a.position(tick.Value), Label: tick.Label})
			}
		}
	}
	return ticks
}

// series is points with their ranges, joined by a line if it has a width.
type series struct {
	points []point
	x, y   axis
	line   draw.LineStyle
	glyph  draw.GlyphStyle
}

// addSeries draws points in the style that the label has throughout the figure.
// It returns nil if none can be drawn.
func (p *panel) addSeries(label string, points []point, joined bool) *series {
	points = slices.DeleteFunc(points, func(q point) bool {
		return !p.x.holds(q.lowX) || !p.x.holds(q.highX) || !p.y.holds(q.lowY) || !p.y.holds(q.highY)
	})
	if len(points) == 0 {
		return nil
	}
	slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
	f := p.figure
	colour, entries := palette[f.styles%len(palette)], len(f.legend)
	style := f.explain(label, &series{glyph: draw.GlyphStyle{Color: colour, Radius: 2.6, Shape: shapes[f.styles%len(shapes)]}}).(*series)
	f.styles += len(f.legend) - entries
	s := &series{points: points, x: p.x, y: p.y, glyph: style.glyph}
	if joined && len(points) > 1 {
		s.line = draw.LineStyle{Color: style.glyph.Color, Width: 1}
		style.line = s.line
	}
	p.Add(s)
	p.drawn = true
	return s
}

// fill makes the markers filled or hollow, whatever the label's style.
func (s *series) fill(filled bool) {
	if s != nil {
		shape := s.glyph.Shape.(polygon)
		shape.filled = filled
		s.glyph.Shape = shape
	}
}

// addGuide draws a dashed grey line to compare the series with.
func (p *panel) addGuide(label string, from, to point) {
	guide := &series{points: []point{from, to}, x: p.x, y: p.y, line: draw.LineStyle{Color: color.Gray{0x40}, Width: 1, Dashes: []vg.Length{5, 2}}}
	p.figure.explain(label, guide)
	p.Add(guide)
}

func (s *series) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	place := func(x, y float64) vg.Point { return vg.Point{X: toX(s.x.position(x)), Y: toY(s.y.position(y))} }
	var path []vg.Point
	for _, q := range s.points {
		path = append(path, place(q.x, q.y))
	}
	if s.line.Width > 0 {
		c.StrokeLines(s.line, path)
	}
	for i, q := range s.points {
		if s.glyph.Shape != nil {
			c.StrokeLines(draw.LineStyle{Color: s.glyph.Color, Width: 0.5},
				[]vg.Point{place(q.lowX, q.y), place(q.highX, q.y)}, []vg.Point{place(q.x, q.lowY), place(q.x, q.highY)})
			c.DrawGlyph(s.glyph, path[i])
		}
	}
}

func (s *series) DataRange() (lowX, highX, lowY, highY float64) {
	lowX, highX, lowY, highY = math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, q := range s.points {
		lowX, highX, lowY, highY = min(lowX, q.lowX), max(highX, q.highX), min(lowY, q.lowY), max(highY, q.highY)
	}
	return s.x.position(lowX), s.x.position(highX), s.y.position(lowY), s.y.position(highY)
}

func (s *series) Thumbnail(c *draw.Canvas) {
	if s.line.Width > 0 {
		c.StrokeLine2(s.line, c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
	}
	c.DrawGlyph(s.glyph, c.Center())
}
