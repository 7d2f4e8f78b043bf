// Package figure draws the plots of a study, as SVG, PNG and PDF.
package figure

import (
	"image/color"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Figure is a grid of panels above one legend and a caption.
type Figure struct {
	// Name is the stem of its files.
	Name    string
	caption string
	panels  []*plot.Plot
	legend  []entry
	height  vg.Length // of a panel, if not the usual one
}

type entry struct {
	label  string
	sample plot.Thumbnailer
}

// Sizes for print: two panels fill the width of a page.
const (
	panelWidth  = 3.4 * vg.Inch
	panelHeight = 2.6 * vg.Inch
	aloneWidth  = 5 * vg.Inch
	aloneHeight = 3.3 * vg.Inch
	textSize    = 9
	lineHeight  = 14
	margin      = 8
	sampleWidth = 20
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

var plainText = text.Style{Color: color.Black, Font: sans(textSize), YAlign: text.YCenter, Handler: plot.DefaultTextHandler}

// explain adds a legend entry unless its label has one.
func (f *Figure) explain(label string, sample plot.Thumbnailer) {
	if !slices.ContainsFunc(f.legend, func(e entry) bool { return e.label == label }) {
		f.legend = append(f.legend, entry{label, sample})
	}
}

// columns returns the width of the grid, which is about square.
func (f *Figure) columns() int {
	switch n := len(f.panels); {
	case n == 4:
		return 2
	case n > 9:
		return 4
	default:
		return min(n, 3)
	}
}

// Write draws the figure in one of Formats.
func (f *Figure) Write(w io.Writer, format string) error {
	tiles := draw.Tiles{
		Cols: f.columns(), PadX: 2 * margin, PadY: margin,
		PadTop: margin, PadLeft: margin, PadRight: 2 * margin, PadBottom: margin,
	}
	tiles.Rows = (len(f.panels) + tiles.Cols - 1) / tiles.Cols
	width, height := panelWidth*vg.Length(tiles.Cols), panelHeight*vg.Length(tiles.Rows)
	if len(f.panels) == 1 {
		width, height = aloneWidth, aloneHeight
	}
	if f.height > 0 {
		height = f.height * vg.Length(tiles.Rows)
	}
	caption := wrapped(f.caption, width-2*margin)
	places, footer := f.placeLegend(width)
	footer += plainText.Height(caption) + margin

	canvas, err := newCanvas(format, width, height+footer)
	if err != nil {
		return err
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	for i, panel := range f.panels {
		panel.Draw(tiles.At(draw.Crop(page, 0, 0, footer, 0), i%tiles.Cols, i/tiles.Cols))
	}
	f.drawLegend(page, places, footer)
	grey := plainText
	grey.Color, grey.YAlign = color.Gray{0x55}, text.YBottom
	page.FillText(grey, vg.Point{X: margin, Y: margin / 2}, caption)
	_, err = canvas.WriteTo(w)
	return err
}

// wrapped breaks a paragraph into lines of at most a width.
func wrapped(paragraph string, width vg.Length) string {
	var lines []string
	for _, word := range strings.Fields(paragraph) {
		if last := len(lines) - 1; last >= 0 && plainText.Width(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return strings.Join(lines, "\n")
}

// placeLegend flows the entries into lines, and returns their corners, measured
// down from the legend's top, and its height.
func (f *Figure) placeLegend(width vg.Length) (places []vg.Point, height vg.Length) {
	next := vg.Point{X: margin, Y: lineHeight}
	for _, e := range f.legend {
		size := sampleWidth + plainText.Width(e.label) + 2*margin
		if next.X > margin && next.X+size > width {
			next = vg.Point{X: margin, Y: next.Y + lineHeight}
		}
		places = append(places, next)
		next.X += size
	}
	return places, next.Y + margin/2
}

func (f *Figure) drawLegend(page draw.Canvas, places []vg.Point, top vg.Length) {
	for i, e := range f.legend {
		centre := vg.Point{X: places[i].X, Y: top - places[i].Y + lineHeight/2}
		e.sample.Thumbnail(&draw.Canvas{Canvas: page.Canvas, Rectangle: vg.Rectangle{
			Min: vg.Point{X: centre.X, Y: centre.Y - textSize/2}, Max: vg.Point{X: centre.X + sampleWidth, Y: centre.Y + textSize/2},
		}})
		page.FillText(plainText, vg.Point{X: centre.X + sampleWidth + margin/2, Y: centre.Y}, e.label)
	}
}
