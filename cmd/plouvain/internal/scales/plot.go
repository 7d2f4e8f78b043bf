package scales

// The plot has two panels over one axis of resolutions: the number of communities, and the communities themselves as bands.

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/engine/scale"
)

var plotExtensions = []string{".svg", ".png"}

var (
	plateauColour   = color.Gray{Y: 40}
	riserColour     = color.Gray{Y: 190}
	suggestedColour = color.RGBA{R: 200, G: 60, B: 20, A: 255}
	suggestedTint   = color.RGBA{R: 253, G: 235, B: 225, A: 255}
)

// writePlot draws the scales in the format of one of plotExtensions.
func writePlot(w io.Writer, found *scale.Scales, extension string) error {
	const width, height, margin = 10 * vg.Inch, 7.5 * vg.Inch, vg.Inch / 8
	canvas, err := draw.NewFormattedCanvas(width, height, strings.TrimPrefix(extension, "."))
	if err != nil {
		return err
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	panels := [][]*plot.Plot{{countPanel(found)}, {bandPanel(found)}}
	tiles := draw.Tiles{Rows: 2, Cols: 1, PadTop: margin, PadBottom: margin, PadLeft: margin, PadRight: 2 * margin, PadY: margin}
	for row, areas := range plot.Align(panels, tiles, page) {
		panels[row][0].Draw(areas[0])
	}
	_, err = canvas.WriteTo(w)
	return err
}

func newPanel(found *scale.Scales, content plot.Plotter) *plot.Plot {
	panel := plot.New()
	panel.Add(content)
	panel.X.Min, panel.X.Max = found.All[0].From, found.All[len(found.All)-1].To
	panel.X.Scale, panel.X.Tick.Marker = plot.LogScale{}, plot.TickerFunc(roundTicks)
	panel.X.Padding, panel.Y.Padding = 0, 0
	return panel
}

func countPanel(found *scale.Scales) *plot.Plot {
	const headroom = 1.5
	steps := plateaus{Scales: found}
	panel := newPanel(found, &steps)
	panel.Y.Min, panel.Y.Max = math.Inf(1), 0
	for _, s := range found.All {
		count := float64(max(s.Communities.Count(), 1))
		steps.counts = append(steps.counts, count)
		panel.Y.Min, panel.Y.Max = min(panel.Y.Min, count), max(panel.Y.Max, count)
	}
	room := max(math.Pow(panel.Y.Max/panel.Y.Min, 0.1), math.Sqrt(headroom))
	panel.Y.Min, panel.Y.Max = panel.Y.Min/math.Sqrt(room), panel.Y.Max*room
	panel.Y.Scale, panel.Y.Tick.Marker, panel.Y.Label.Text = plot.LogScale{}, plot.TickerFunc(wholeTicks), "communities"
	suggested := found.All[found.Suggested]
	panel.Title.Text = fmt.Sprintf("Suggested: %s, with %s from resolution %s to %s", columnName(found.Suggested),
		cli.Counted(suggested.Communities.Count(), "community", "communities"), brief(suggested.From), brief(suggested.To))
	if !found.Structured {
		panel.Title.Text = "No partition fits this graph better than chance allows"
	}
	panel.Title.Padding = vg.Points(6)
	return panel
}

// roundTicks marks a logarithmic axis at 1, 2 and 5 times the powers of ten, or at fewer or more as its span needs.
func roundTicks(low, high float64) (ticks []plot.Tick) {
	const mostLabels = 15
	first, last := int(math.Floor(math.Log10(low))), int(math.Ceil(math.Log10(high)))
	digits, stride := []int{1, 2, 5}, 1
	switch {
	case high/low < 5:
		return plot.DefaultTicks{}.Ticks(low, high)
	case last-first > mostLabels/len(digits):
		digits, stride = digits[:1], (last-first)/mostLabels+1
	}
	for power := first; power <= last; power += stride {
		for _, digit := range digits {
			value := float64(digit) * math.Pow10(power)
			if low <= value && value <= high {
				ticks = append(ticks, plot.Tick{Value: value, Label: brief(value)})
			}
		}
	}
	return ticks
}

// wholeTicks is roundTicks for counts.
func wholeTicks(low, high float64) (ticks []plot.Tick) {
	for _, tick := range roundTicks(low, high) {
		if tick.Label != "" && tick.Value == math.Round(tick.Value) {
			ticks = append(ticks, plot.Tick{Value: tick.Value, Label: strconv.Itoa(int(tick.Value))})
		}
	}
	return ticks
}

// plateaus draws each scale's count over its range, with the number wherever it fits.
type plateaus struct {
	*scale.Scales
	counts []float64
}

func (p *plateaus) Plot(c draw.Canvas, panel *plot.Plot) {
	x, y := panel.Transforms(&c)
	suggested := p.All[p.Suggested]
	fillBox(c, suggestedTint, x(suggested.From), x(suggested.To), c.Min.Y, c.Max.Y)
	for i, s := range p.All {
		left, right, level := x(s.From), x(s.To), y(p.counts[i])
		if i > 0 {
			c.StrokeLine2(draw.LineStyle{Color: riserColour, Width: 0.75}, left, y(p.counts[i-1]), left, level)
		}
		line, label := draw.LineStyle{Color: plateauColour, Width: 2}, panel.X.Tick.Label
		if i == p.Suggested {
			line, label.Color = draw.LineStyle{Color: suggestedColour, Width: 3.5}, suggestedColour
		}
		c.StrokeLine2(line, left, level, right, level)
		number := strconv.Itoa(s.Communities.Count())
		if right-left > label.Width(number)+4 {
			label.XAlign, label.YAlign = text.XCenter, text.YBottom
			c.FillText(label, vg.Point{X: (left + right) / 2, Y: level + 3}, number)
		}
	}
}

func fillBox(c draw.Canvas, fill color.Color, left, right, bottom, top vg.Length) {
	c.FillPolygon(fill, []vg.Point{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}})
}
