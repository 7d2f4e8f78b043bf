package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr"
)

const (
	// crossingLength is the length of an edge between parts, against 1 inside.
	crossingLength = 2.6
	// maxLines is where edges merge into a grey area.
	maxLines = 3000
	// maxHulls is how many outlines can overlap and still be told apart.
	maxHulls = 16
	// The font sizes of a name beside its vertex, in a full and an empty drawing.
	minLabelSize, maxLabelSize = 11, 15
	// maxLabel is the number of characters in such a name.
	maxLabel = 18
	// namesPerGap keeps names further apart, and so fewer, the more vertices there are.
	namesPerGap = 14
)

// dot is a vertex, with its number in the whole graph.
type dot struct {
	disc
	Vertex uint32
}

// hull is the outline of a part. ID is "" if the part does not open.
type hull struct {
	ID, Title, Path string
	Colour, Width   int
}

// plot is some vertices and their edges, laid out. Its slices run parallel.
type plot struct {
	drawing
	vertices []uint32
	names    []string
	points   []complex128
	radii    []float64
	namesFit bool
	edges    int
}

// newPlot lays the vertices out, those that are not together further apart, and draws their edges.
func newPlot(g *csr.Graph, vertices []uint32, name func(v uint32) string, together func(u, v uint32) bool) *plot {
	links := linksAmong(g, vertices)
	crosses := func(l link) bool { return !together(vertices[l.a], vertices[l.b]) }
	springs, degrees := make([]spring, len(links)), make([]float64, len(vertices))
	for i, l := range links {
		if springs[i] = (spring{l.a, l.b, 1}); crosses(l) {
			springs[i].length = crossingLength
		}
		degrees[l.a]++
		degrees[l.b]++
	}
	p := &plot{vertices: vertices, edges: len(links)}
	for _, v := range vertices {
		p.names = append(p.names, name(v))
	}
	p.radii, p.namesFit = dotRadii(degrees, p.names)
	p.points = layOut(p.radii, springs, min(14, 60/math.Sqrt(float64(len(vertices)))), mainCanvas)
	p.drawing = newDrawing(p.points, p.radii, mainCanvas)
	for i := range min(len(links), maxLines) {
		l, class, width := links[i], "edge", 1.0
		if len(links) > maxLines && !g.Weighted() {
			l = links[i*len(links)/maxLines]
		}
		if crosses(l) {
			class = "edge crossing"
		}
		if links[len(links)-1].weight < 1 {
			width = 0.5 + 2*l.weight
		} else if len(links) > maxLines/3 {
			width = 0.5
		}
		p.addLine(p.points[l.a], p.points[l.b], class, width)
	}
	return p
}

// addDot draws the i-th vertex, which is number original in the whole graph.
func (p *plot) addDot(i int, original uint32, colour int, title string) *dot {
	d := dot{disc: newDisc(p.points[i], p.radii[i], colour, title), Vertex: original}
	if p.namesFit {
		d.Texts = []text{textAt(p.points[i], min(p.radii[i]*1.05, 1.7*p.radii[i]/textWidth(p.names[i], 1)), p.names[i])}
	}
	p.Dots = append(p.Dots, d)
	return &p.Dots[len(p.Dots)-1]
}

// outline returns the hull of the vertices that a part holds, with an empty Path if
// they are fewer than two, and their centre.
func (p *plot) outline(of part, holds func(v uint32) bool) (hull, complex128) {
	var inside []complex128
	var widest float64
	for i, v := range p.vertices {
		if holds(v) {
			inside, widest = append(inside, p.points[i]), max(widest, p.radii[i])
		}
	}
	centre := centreOf(inside)
	if len(inside) < 2 {
		return hull{}, centre
	}
	var corners []string
	for _, corner := range convexHull(inside) {
		corners = append(corners, coordinates(corner))
	}
	return hull{Title: of.description(), Path: "M" + strings.Join(corners, " ") + "Z", Colour: of.Colour, Width: round(2*widest + 12)}, centre
}

// drawVertices draws the vertices, or the best connected up to limit.
func (s *split) drawVertices(limit int) drawing {
	drawn := s.bestConnected(slices.Concat(s.members...), limit)
	p := newPlot(s.graph, drawn, s.name, func(u, v uint32) bool { return s.parts[u] == s.parts[v] })
	p.Caption = s.vertexCaption(len(drawn)) + p.edgeCaption()
	for index, part := range s.largestParts(maxBubbles) {
		h, centre := p.outline(part, func(v uint32) bool { return int(s.parts[v]) == index })
		if s.parent == nil {
			h.ID = part.ID
		}
		if p.centres = append(p.centres, centre); h.Path != "" && index < maxHulls && len(s.members) > 1 {
			p.Hulls = append(p.Hulls, h)
		}
	}
	for i, v := range drawn {
		part, title := int(s.parts[v]), p.names[i]
		if len(s.members) > 1 {
			title += ", in community " + s.child(part).label
		}
		p.addDot(i, s.originalOf(v), s.colour(part), title)
	}
	p.addLabels(func(i int) complex128 { return p.centres[min(int(s.parts[drawn[i]]), len(p.centres)-1)] })
	return p.drawing
}

func linksAmong(g *csr.Graph, drawn []uint32) []link {
	position := make(map[uint32]int, len(drawn))
	for i, v := range drawn {
		position[v] = i
	}
	sums := newLinkSums(len(drawn))
	eachEdge(g, drawn, func(u, v uint32, weight float64) {
		if b, isDrawn := position[v]; isDrawn {
			sums.add(position[u], b, weight)
		}
	})
	return sums.strongestFirst()
}

func (s *split) vertexCaption(vertices int) string {
	caption := "Larger vertices have more neighbours."
	if len(s.members) > 1 && s.parent == nil {
		caption = "Colours show the communities. " + caption
	} else if len(s.members) > 1 {
		caption = "Colours show the sub-communities. " + caption
	}
	if vertices < len(s.parts) {
		caption += fmt.Sprintf(" These are the %d best connected of %s.", vertices, grouped(len(s.parts)))
	}
	return caption
}

func (p *plot) edgeCaption() string {
	if p.edges <= maxLines {
		return ""
	}
	return fmt.Sprintf(" %s of their %s edges are drawn.", grouped(maxLines), grouped(p.edges))
}

// dotRadii grows dots with their degree, and reports whether the names are few
// and short enough to stand inside them.
func dotRadii(degrees []float64, names []string) (radii []float64, namesFit bool) {
	crowd := math.Sqrt(float64(len(names)))
	base := min(max(60/crowd, 4.2), 8)
	namesFit = len(names) <= maxGroupVertices && !slices.ContainsFunc(names, func(name string) bool { return textWidth(name, 1) > 1.8 })
	if namesFit {
		base = min(max(72/crowd, 9), 14)
	}
	highest := slices.Max(append([]float64{1}, degrees...))
	for _, degree := range degrees {
		radii = append(radii, base*(0.9+0.7*degree/max(highest, 2*crowd)))
	}
	return radii, namesFit
}

// addLabels puts names beside their vertices, the first ones first, wherever
// they cover no vertex and no other name. Away from the centre of a vertex's
// part, they cross the fewest edges.
func (p *plot) addLabels(centre func(i int) complex128) {
	if p.namesFit {
		return
	}
	d, names, points, radii := &p.drawing, p.names, p.points, p.radii
	size := math.Round(min(max(72/math.Sqrt(float64(len(names))), minLabelSize), maxLabelSize))
	var taken []box
	for i, point := range points {
		taken = append(taken, emptyBox().with(point, 0.8*radii[i]))
	}
	for i, point := range points {
		name := clip(names[i], maxLabel)
		dx, dy := textWidth(name, size)/2, size/2
		beside, above := radii[i]+dx+3, radii[i]+dy+2
		outward := point - centre(i)
		across, down := complex(math.Copysign(beside, real(outward)), 0), complex(0, math.Copysign(above, imag(outward)))
		if math.Abs(imag(outward)) > 2*math.Abs(real(outward)) {
			across, down = down, across
		}
		for _, offset := range []complex128{across, down, -across, -down} {
			at := point + offset
			area := box{real(at) - dx, imag(at) - dy, real(at) + dx, imag(at) + dy}
			if area.left >= 0 && area.right <= float64(d.Width) && !slices.ContainsFunc(taken, area.meets) {
				taken, d.Labels = append(taken, area.widened(float64(len(names))/namesPerGap)), append(d.Labels, textAt(at, size, name))
				break
			}
		}
	}
	if len(d.Labels) < len(names) {
		d.Caption += " Click a vertex for its name."
	}
}

// convexHull is Andrew's monotone chain. It reorders the points.
func convexHull(points []complex128) (corners []complex128) {
	slices.SortFunc(points, func(a, b complex128) int { return cmp.Or(cmp.Compare(real(a), real(b)), cmp.Compare(imag(a), imag(b))) })
	turnsLeft := func(a, b, c complex128) bool { return real(b-a)*imag(c-a) > imag(b-a)*real(c-a) }
	for range 2 {
		start := len(corners)
		for _, p := range points {
			for n := len(corners); n >= start+2 && !turnsLeft(corners[n-2], corners[n-1], p); n-- {
				corners = corners[:n-1]
			}
			corners = append(corners, p)
		}
		corners = corners[:len(corners)-1]
		slices.Reverse(points)
	}
	return corners
}
