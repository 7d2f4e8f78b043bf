package report

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/internal/sorted"
)

// maxSlices is how many colours can be told apart in one vertex.
const maxSlices = 8

func (p *coverPage) addDrawings(shared linkSums) {
	count := min(len(p.parts), maxBubbles)
	links := slices.DeleteFunc(shared.strongestFirst(), func(l link) bool { return l.b >= count })
	caption := "Each disc is a community, sized by its members. Thicker lines mean more members in common."
	if count < len(p.Cover) {
		caption += fmt.Sprintf(" These are the %d largest of %s.", count, grouped(len(p.Cover)))
	}
	p.Map = new(drawBubbles(p.parts[:count], links, mainCanvas, nil, caption))
	if p.Graph.Vertices() <= maxWholeGraph {
		p.Whole = p.drawWhole()
	}
}

func (p *coverPage) drawWhole() *drawing {
	plot := newPlot(p.Graph, p.rankVertices(), p.name, func(u, v uint32) bool { return sorted.Shares(p.memberships[u], p.memberships[v], 1) })
	plot.Caption = "Colours show the communities. A vertex in several is ringed, with a slice for each; one in none is hollow." + plot.edgeCaption()
	for c, part := range p.parts[:min(len(p.parts), maxHulls)] {
		if h, _ := plot.outline(part, func(v uint32) bool { return slices.Contains(p.listed(v), uint32(c)) }); h.Path != "" {
			plot.Hulls = append(plot.Hulls, h)
		}
	}
	for i, v := range plot.vertices {
		var labels []string
		var colours []int
		for _, community := range p.listed(v) {
			labels, colours = append(labels, p.tag(community).Label), append(colours, p.tag(community).Colour)
		}
		switch len(colours) {
		case 0:
			plot.addDot(i, v, hollow, plot.names[i]+", in no community")
		case 1:
			plot.addDot(i, v, colours[0], plot.names[i]+", in community "+labels[0])
		default:
			title := plot.names[i] + ", in " + counted(len(p.memberships[v]), "community") + ": " + strings.Join(labels, ", ")
			plot.addDot(i, v, colours[0], title).slice(colours[:min(len(colours), maxSlices)])
		}
	}
	middle := centreOf(plot.points)
	plot.addLabels(func(int) complex128 { return middle })
	return &plot.drawing
}

// hollow is the colour of a vertex in no community.
const hollow = -2

// slice divides the disc equally among two or more colours.
func (d *disc) slice(colours []int) {
	centre := complex(float64(d.X), float64(d.Y))
	rim := func(i int) string {
		point := centre + cmplx.Rect(float64(d.R), 2*math.Pi*(float64(i)/float64(len(colours))-0.25))
		return fmt.Sprintf("%.1f %.1f", real(point), imag(point))
	}
	for i, colour := range colours {
		d.Slices = append(d.Slices, slice{colour, fmt.Sprintf("M%d %dL%sA%d %d 0 0 1 %sZ", d.X, d.Y, rim(i), d.R, d.R, rim(i+1))})
	}
}
