package figure

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Formats lists those that a figure can be written in.
var Formats = []string{"svg", "png", "pdf"}

const dotsPerInch = 200

func newCanvas(format string, width, height vg.Length) (vg.CanvasWriterTo, error) {
	switch format {
	case "svg":
		return svgCanvas{vgsvg.New(width, height)}, nil
	case "png":
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dotsPerInch))}, nil
	case "pdf":
		return pdfCanvas{vgpdf.New(width, height)}, nil
	}
	return nil, fmt.Errorf("unknown plot format %q", format)
}

// svgCanvas names the font once in place of at every label, with others for machines that lack it.
type svgCanvas struct{ *vgsvg.Canvas }

var sharedFont = strings.NewReplacer(
	"\n\tstyle=\"font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;", ` style="`,
	"<svg ", `<svg font-family="Liberation Sans, Arial, Helvetica, sans-serif" `,
)

func (c svgCanvas) WriteTo(w io.Writer) (int64, error) {
	var text strings.Builder
	if _, err := c.Canvas.WriteTo(&text); err != nil {
		return 0, err
	}
	written, err := io.WriteString(w, sharedFont.Replace(text.String()))
	return int64(written), err
}

// pdfCanvas draws text beyond ASCII as outlines, because the library would garble it.
type pdfCanvas struct{ *vgpdf.Canvas }

func (c pdfCanvas) FillString(face font.Face, origin vg.Point, text string) {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		c.Canvas.FillString(face, origin, text)
		return
	}
	unitsPerEm := fixed.Int26_6(face.Face.UnitsPerEm())
	place := func(p fixed.Point26_6) vg.Point {
		return origin.Add(vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(face.Font.Size / vg.Length(unitsPerEm)))
	}
	for _, letter := range text {
		// A letter that the font lacks is drawn as its empty box, as in the other formats.
		glyph, _ := face.Face.GlyphIndex(nil, letter)
		segments, _ := face.Face.LoadGlyph(nil, glyph, unitsPerEm, nil)
		var outline vg.Path
		for _, s := range segments {
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				outline.Move(place(s.Args[0]))
			case sfnt.SegmentOpLineTo:
				outline.Line(place(s.Args[0]))
			case sfnt.SegmentOpQuadTo:
				outline.QuadTo(place(s.Args[0]), place(s.Args[1]))
			case sfnt.SegmentOpCubeTo:
				outline.CubeTo(place(s.Args[0]), place(s.Args[1]), place(s.Args[2]))
			}
		}
		if len(outline) > 0 {
			c.Fill(outline)
		}
		origin.X += face.Width(string(letter))
	}
}
