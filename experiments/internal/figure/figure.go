// Package figure draws the plots of a study, as SVG and PNG.
package figure

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Figure is a grid of panels above one legend and a caption.
type Figure struct {
	// Name is the stem of its files.
	Name    string
	caption string
	panels  []*plot.Plot
	legend  []entry
	styles  int       // the number of series so far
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
	dotsPerInch = 200
)

// palette is Okabe and Ito's, which readers with any colour vision can tell apart.
var palette = []color.Color{
	color.RGBA{0x00, 0x72, 0xb2, 0xff}, color.RGBA{0xd5, 0x5e, 0x00, 0xff}, color.RGBA{0x00, 0x9e, 0x73, 0xff},
	color.RGBA{0xcc, 0x79, 0xa7, 0xff}, color.RGBA{0xe6, 0x9f, 0x00, 0xff}, color.RGBA{0x56, 0xb4, 0xe9, 0xff},
	color.Black,
}

// shapes tell series apart in grey print. Their number is prime to the palette's.
var shapes = []polygon{
	{24, 0, true}, {4, 45, true}, {3, 90, true}, {4, 0, true}, {3, 270, true},
	{24, 0, false}, {4, 45, false}, {3, 90, false}, {4, 0, false}, {3, 270, false},
}

// polygon is a regular polygon as a marker.
type polygon struct {
	corners int
	degrees float64 // the direction of the first corner
	filled  bool
}

func (p polygon) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, centre vg.Point) {
	step := 2 * math.Pi / float64(p.corners)
	radius := float64(style.Radius) * math.Sqrt(step/math.Sin(step)) // the circle's area
	var outline vg.Path
	for i := range p.corners {
		sin, cos := math.Sincos(p.degrees*math.Pi/180 + float64(i)*step)
		if corner := centre.Add(vg.Point{X: vg.Length(radius * cos), Y: vg.Length(radius * sin)}); i == 0 {
			outline.Move(corner)
		} else {
			outline.Line(corner)
		}
	}
	outline.Close()
	c.SetLineStyle(draw.LineStyle{Color: style.Color, Width: 1})
	if p.filled {
		c.Fill(outline)
	} else {
		c.Stroke(outline)
	}
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

var plainText = text.Style{Color: color.Black, Font: sans(textSize), YAlign: text.YCenter, Handler: plot.DefaultTextHandler}

// explain adds a legend entry unless its label has one, and returns the entry's sample.
func (f *Figure) explain(label string, sample plot.Thumbnailer) plot.Thumbnailer {
	if i := slices.IndexFunc(f.legend, func(e entry) bool { return e.label == label }); i >= 0 {
		return f.legend[i].sample
	}
	f.legend = append(f.legend, entry{label, sample})
	return sample
}

// Write draws the figure in a format, "svg" or "png".
func (f *Figure) Write(w io.Writer, format string) error {
	tiles := draw.Tiles{
		Cols: min(len(f.panels), 3), PadX: 2 * margin, PadY: margin,
		PadTop: margin, PadLeft: margin, PadRight: 2 * margin, PadBottom: margin,
	}
	if len(f.panels) == 4 {
		tiles.Cols = 2
	}
	tiles.Rows = (len(f.panels) + tiles.Cols - 1) / tiles.Cols
	width, height := panelWidth*vg.Length(tiles.Cols), panelHeight*vg.Length(tiles.Rows)
	if len(f.panels) == 1 {
		width, height = aloneWidth, aloneHeight
	}
	if f.height > 0 {
		height = f.height * vg.Length(tiles.Rows)
	}
	places, footer := f.placeLegend(width)
	footer += plainText.Height(f.caption) + margin

	var canvas vg.CanvasWriterTo
	switch format {
	case "svg":
		canvas = vgsvg.New(width, height+footer)
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height+footer), vgimg.UseDPI(dotsPerInch))}
	default:
		return fmt.Errorf("unknown plot format %q", format)
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	for i, panel := range f.panels {
		panel.Draw(tiles.At(draw.Crop(page, 0, 0, footer, 0), i%tiles.Cols, i/tiles.Cols))
	}
	f.drawFooter(page, places, footer)
	_, err := canvas.WriteTo(w)
	return err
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

func (f *Figure) drawFooter(page draw.Canvas, places []vg.Point, top vg.Length) {
	for i, e := range f.legend {
		centre := vg.Point{X: places[i].X, Y: top - places[i].Y + lineHeight/2}
		e.sample.Thumbnail(&draw.Canvas{Canvas: page.Canvas, Rectangle: vg.Rectangle{
			Min: vg.Point{X: centre.X, Y: centre.Y - textSize/2}, Max: vg.Point{X: centre.X + sampleWidth, Y: centre.Y + textSize/2},
		}})
		page.FillText(plainText, vg.Point{X: centre.X + sampleWidth + margin/2, Y: centre.Y}, e.label)
	}
	caption := plainText
	caption.Color, caption.YAlign = color.Gray{0x55}, text.YBottom
	page.FillText(caption, vg.Point{X: margin, Y: margin / 2}, f.caption)
}
