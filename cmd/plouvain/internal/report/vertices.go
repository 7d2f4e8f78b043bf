package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/sorted"
)

const (
	// crossingLength is the length of an edge between parts, against 1 inside.
	crossingLength = 2.6
	// maxLines is where edges merge into a grey area.
	maxLines = 3000
	// maxRouted is the most edges that can be followed by eye, and so are led around other vertices.
	maxRouted = 400
	// maxStrangers is how many other vertices an outline may enclose, as a share of its own.
	maxStrangers = 0.25
	// maxHulls is how many outlines can overlap and still be told apart.
	maxHulls = 16
	// The font sizes of a name beside its vertex, in a full and an empty drawing.
	minLabelSize, maxLabelSize = 11, 15
	// maxLabel is the number of characters in such a name.
	maxLabel = 18
	// namesPerGap keeps names further apart, and so fewer, the more vertices there are.
	namesPerGap = 14
)

// dot is a vertex, with its position in the index.
type dot struct {
	disc
	Entry int32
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
		path, isClear := straight(p.points[l.a], p.points[l.b]), true
		if len(links) <= maxRouted {
			path, isClear = route(p.points, p.radii, l, width)
		}
		p.addLine(path, isClear, class, width)
	}
	return p
}

// addDot draws the i-th vertex.
func (p *plot) addDot(i int, entry int32, colour int, title string) *dot {
	d := dot{disc: newDisc(p.points[i], p.radii[i], colour, title), Entry: entry}
	if p.namesFit {
		d.Texts = []text{textAt(p.points[i], min(p.radii[i]*1.05, 1.7*p.radii[i]/textWidth(p.names[i], 1)), p.names[i])}
	}
	p.Dots = append(p.Dots, d)
	return &p.Dots[len(p.Dots)-1]
}

// outline returns the hull of the vertices that a part holds, and their centre. The hull's Path
// is empty if they are fewer than two, or if it would pass many others off as members.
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
	corners, strangers := convexHull(inside), 0.0
	for i, v := range p.vertices {
		if !holds(v) && encloses(corners, p.points[i]) {
			strangers++
		}
	}
	if strangers > maxStrangers*float64(len(inside)) {
		return hull{}, centre
	}
	var path []string
	for _, corner := range corners {
		path = append(path, coordinates(corner))
	}
	return hull{of.ID, of.description(), "M" + strings.Join(path, " ") + "Z", of.Colour, round(2*widest + 12)}, centre
}

// drawVertices draws the vertices, or the best connected up to limit. entries is the page's.
func (s *split) drawVertices(limit int, entries []int32) drawing {
	drawn := highest(firstNumbers(s.graph.Vertices()), limit, func(v uint32) (sum float64) {
		for _, index := range s.partsOf(v) {
			sum += s.weightTo(int(index), v)
		}
		return sum
	})
	p := newPlot(s.undirected, drawn, s.name, func(u, v uint32) bool { return sorted.Shares(s.partsOf(u), s.partsOf(v), 1) })
	p.Caption = s.vertexCaption(len(drawn)) + p.edgeCaption()
	for index, part := range s.largestParts(maxBubbles) {
		h, centre := p.outline(part, func(v uint32) bool { return s.holds(index, v) })
		p.centres = append(p.centres, centre)
		if h.Path != "" && index < maxHulls && s.hasParts() {
			p.Hulls = append(p.Hulls, h)
		}
	}
	for i, v := range drawn {
		s.addDot(p, i, entries[s.originalOf(v)])
	}
	middle := centreOf(p.points)
	p.addLabels(func(i int) complex128 {
		if parts := s.partsOf(drawn[i]); len(parts) == 1 && int(parts[0]) < len(p.centres) {
			return p.centres[parts[0]]
		}
		return middle
	})
	return p.drawing
}

func firstNumbers(count int) []uint32 {
	numbers := make([]uint32, count)
	for i := range numbers {
		numbers[i] = uint32(i)
	}
	return numbers
}

// addDot draws the plot's i-th vertex in the colours of its parts.
func (s *split) addDot(p *plot, i int, entry int32) {
	parts, title := s.partsOf(p.vertices[i]), p.names[i]
	var labels []string
	var colours []int
	for _, index := range parts[:min(len(parts), maxSlices)] {
		labels, colours = append(labels, s.child(int(index)).label), append(colours, s.colour(int(index)))
	}
	if len(parts) > maxSlices {
		labels = append(labels, "…")
	}
	switch {
	case len(parts) == 0:
		p.addDot(i, entry, hollow, title+", in no community")
	case len(parts) > 1:
		p.addDot(i, entry, colours[0], title+", in "+counted(len(parts), "community")+": "+strings.Join(labels, ", ")).slice(colours)
	case s.hasParts():
		p.addDot(i, entry, colours[0], title+", in community "+labels[0])
	default:
		p.addDot(i, entry, colours[0], title)
	}
}

func linksAmong(g *csr.Graph, drawn []uint32) []link {
	position := make(map[uint32]int, len(drawn))
	for i, v := range drawn {
		position[v] = i
	}
	sums := newLinkSums(len(drawn))
	for a, u := range drawn {
		for v, weight := range edgesAt(g, u) {
			if b, isDrawn := position[v]; isDrawn && a < b {
				sums.add(a, b, weight)
			}
		}
	}
	return sums.strongestFirst()
}

func (s *split) vertexCaption(vertices int) string {
	caption := "Larger vertices have more neighbours."
	switch {
	case s.parts == nil:
		caption = "Colours show the communities. A vertex in several is ringed, with a slice for each; one in none is hollow."
	case s.parent == nil:
		caption = "Colours show the communities. " + caption
	case s.hasParts():
		caption = "Colours show the sub-communities. " + caption
	case s.paths == nil:
		caption = "No sub-communities stand out. " + caption
	}
	if vertices < s.graph.Vertices() {
		caption += fmt.Sprintf(" These are the %d best connected of %s.", vertices, grouped(s.graph.Vertices()))
	}
	return caption
}

func (p *plot) edgeCaption() string {
	switch {
	case p.edges > maxLines:
		return fmt.Sprintf(" %s of their %s lines are drawn, and may pass under other vertices.", grouped(maxLines), grouped(p.edges))
	case p.edges > maxRouted:
		return " Lines may pass under other vertices."
	}
	return ""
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
