package figure

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/plouvain/plouvain/experiments/internal/summary"
)

// point is a pair of figures, each with its interval if it has one.
type point struct{ x, y summary.Interval }

func exactly(value float64) summary.Interval {
	return summary.Interval{Value: value, Low: math.NaN(), High: math.NaN()}
}

func at(x, y float64) point { return point{exactly(x), exactly(y)} }

// form is the shape that a series takes.
type form int

const (
	curve   form = iota // markers joined by a line
	scatter             // markers alone
	line                // a line alone
	level               // a line across the panel, at the height of the only point
)

type series struct {
	style
	form   form
	points []point
	x, y   axis
}

// add draws those of the points that the axes can hold, and explains the style in the legend.
func (p *panel) add(label string, look style, shape form, points []point) {
	points = summary.Filter(points, func(q point) bool { return p.x.holds(q.x.Value) && p.y.holds(q.y.Value) })
	if len(points) == 0 {
		return
	}
	slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(a.x.Value, b.x.Value) })
	if shape == curve && len(points) == 1 {
		shape = scatter
	}
	s := &series{look, shape, points, p.x, p.y}
	for _, q := range points {
		if s.marked() {
			p.counts = append(p.counts, q.x.Value)
		}
	}
	p.figure.explain(label, s)
	p.Add(s)
	p.drawn = true
}

// addGuide draws a dashed grey line to compare the series with, if there are any.
func (p *panel) addGuide(label string, from, to point) {
	if p.drawn {
		p.add(label, style{colour: color.Gray{0x90}, dashes: []vg.Length{2, 2}}, line, []point{from, to})
	}
}

func (s *series) lineStyle() draw.LineStyle {
	return draw.LineStyle{Color: s.colour, Width: 1, Dashes: s.dashes}
}

func (s *series) marked() bool { return s.form == curve || s.form == scatter }

func (s *series) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	// An interval from few runs can be far wider than the panel, so it is cut off at the edge.
	place := func(x, y float64) vg.Point {
		return vg.Point{X: min(max(toX(s.x.position(x)), c.Min.X), c.Max.X), Y: min(max(toY(s.y.position(y)), c.Min.Y), c.Max.Y)}
	}
	var path []vg.Point
	for _, q := range s.points {
		path = append(path, place(q.x.Value, q.y.Value))
	}
	if s.form == level {
		c.StrokeLine2(s.lineStyle(), c.Min.X, path[0].Y, c.Max.X, path[0].Y)
	} else if s.form != scatter {
		c.StrokeLines(s.lineStyle(), path)
	}
	if !s.marked() {
		return
	}
	bar := draw.LineStyle{Color: s.colour, Width: 0.5}
	for i, q := range s.points {
		if q.x.Low < q.x.High {
			c.StrokeLines(bar, []vg.Point{place(q.x.Low, q.y.Value), place(q.x.High, q.y.Value)})
		}
		if q.y.Low < q.y.High {
			c.StrokeLines(bar, []vg.Point{place(q.x.Value, q.y.Low), place(q.x.Value, q.y.High)})
		}
		s.marker.draw(&c, s.colour, path[i])
	}
}

func (s *series) DataRange() (lowX, highX, lowY, highY float64) {
	lowX, highX, lowY, highY = math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, q := range s.points {
		x, y := s.x.position(q.x.Value), s.y.position(q.y.Value)
		if s.form != level {
			lowX, highX = min(lowX, x), max(highX, x)
		}
		lowY, highY = min(lowY, y), max(highY, y)
	}
	return lowX, highX, lowY, highY
}

func (s *series) Thumbnail(c *draw.Canvas) {
	if s.form != scatter {
		c.StrokeLine2(s.lineStyle(), c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
	}
	if s.marked() {
		s.marker.draw(c, s.colour, c.Center())
	}
}
