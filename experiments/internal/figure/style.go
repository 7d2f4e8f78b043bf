package figure

import (
	"hash/crc32"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/experiments/internal/summary"
)

// style is how a series is drawn.
type style struct {
	colour color.Color
	marker marker
	dashes []vg.Length
}

func rgb(hex uint32) color.Color {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 0xff}
}

// modeStyles gives the usual modes and the peers the same look in every study. Our modes have Okabe
// and Ito's colours, which readers with any colour vision can tell apart. Peers have hollow markers.
var modeStyles = map[string]style{
	"default":          {colour: rgb(0x0072b2), marker: circle},
	"colour":           {colour: rgb(0xd55e00), marker: square},
	"leiden":           {colour: rgb(0x009e73), marker: triangle},
	"fast":             {colour: rgb(0x56b4e9), marker: diamond},
	"best":             {colour: rgb(0xcc79a7), marker: wedge},
	"sequential":       {colour: rgb(0x000000), marker: diamond},
	"gve-louvain":      {colour: rgb(0xe69f00), marker: circle},
	"gve-leiden":       {colour: rgb(0x8c510a), marker: triangle},
	"igraph-louvain":   {colour: rgb(0x882255), marker: square},
	"igraph-leiden":    {colour: rgb(0x999933), marker: wedge},
	"networkit":        {colour: rgb(0x332288), marker: square},
	"networkit-plm":    {colour: rgb(0xaa4499), marker: diamond},
	"networkit-leiden": {colour: rgb(0x44aa99), marker: wedge},
	"gonum":            {colour: rgb(0x777777), marker: circle},
}

// spareColours are for the other modes.
var spareColours = []uint32{0x6a3d9a, 0xe31a1c, 0x66a61e, 0xb8860b, 0xe7298a, 0x17becf, 0x800000, 0x2f4f4f, 0xfa8072, 0x8080ff, 0x005a00, 0xbcbd22, 0xa08070}

// phaseColours run from dark to light in the order of the phases, and are no mode's.
var phaseColours = [len(record.PhaseNames)]uint32{0x9e9e9e, 0x440154, 0x7e6bc4, 0x21918c, 0x7ad151, 0xe8c500}

// settingDashes tell apart the settings of one mode.
var settingDashes = [][]vg.Length{nil, {4, 2}, {1, 1.5}, {6, 2, 1, 2}}

// styles gives each variant of a study its style.
type styles map[string]style

// stylesOf gives a mode one colour, whatever its setting or time limit; those change the marker.
// A mode without a colour of its own takes the first that is free, from the one that its name picks.
func stylesOf(s summary.Study) styles {
	all, cells := styles{}, slices.Concat(s.Cells, s.Metered)
	tags := summary.Distinct(cells, func(c cell) string { return c.Tag })
	taken := map[int]bool{}
	for _, mode := range summary.GroupBy(cells, func(c cell) string { return withoutLimit(c).Mode }) {
		name := withoutLimit(mode[0]).Mode
		look, usual := modeStyles[name]
		if !usual {
			spare := int(crc32.ChecksumIEEE([]byte(name)) % uint32(len(spareColours)))
			for taken[spare] && len(taken) < len(spareColours) {
				spare = (spare + 1) % len(spareColours)
			}
			taken[spare] = true
			look = style{colour: rgb(spareColours[spare]), marker: markers[spare%len(markers)]}
		}
		first := slices.Index(markers, look.marker)
		for i, variant := range summary.GroupBy(mode, cell.Variant) {
			look.marker = markers[(first+i)%len(markers)]
			look.marker.hollow = mode[0].Peer
			look.dashes = settingDashes[slices.Index(tags, variant[0].Tag)%len(settingDashes)]
			all[variant[0].Variant()] = look
		}
	}
	return all
}

// withoutLimit drops the time limit from a cell's mode.
func withoutLimit(c cell) cell {
	if words := strings.Split(c.Mode, "+"); !c.Peer {
		c.Mode = strings.Join(slices.DeleteFunc(words, func(word string) bool { return word != "" && word[0] <= '9' }), "+")
	}
	return c
}

// marker is a regular polygon or, without corners, a circle. Markers tell series apart in grey print.
type marker struct {
	corners int
	degrees float64 // the direction of the first corner
	hollow  bool
}

var (
	circle   = marker{}
	square   = marker{corners: 4, degrees: 45}
	triangle = marker{corners: 3, degrees: 90}
	diamond  = marker{corners: 4}
	wedge    = marker{corners: 3, degrees: 270}
	markers  = []marker{circle, square, triangle, diamond, wedge}
)

const markerRadius = 2.4

func (m marker) draw(c *draw.Canvas, colour color.Color, centre vg.Point) {
	var outline vg.Path
	if m.corners == 0 {
		outline.Move(centre.Add(vg.Point{X: markerRadius}))
		outline.Arc(centre, markerRadius, 0, 2*math.Pi)
	}
	for i := range m.corners {
		step := 2 * math.Pi / float64(m.corners)
		radius := markerRadius * math.Sqrt(step/math.Sin(step)) // for the circle's area
		sin, cos := math.Sincos(m.degrees*math.Pi/180 + float64(i)*step)
		corner := centre.Add(vg.Point{X: vg.Length(radius * cos), Y: vg.Length(radius * sin)})
		if i == 0 {
			outline.Move(corner)
		} else {
			outline.Line(corner)
		}
	}
	outline.Close()
	c.SetLineStyle(draw.LineStyle{Color: colour, Width: 1})
	if m.hollow {
		c.Stroke(outline)
	} else {
		c.Fill(outline)
	}
}
