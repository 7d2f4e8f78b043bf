package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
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

// drawVertices draws the vertices, or the best connected up to limit.
func (s *split) drawVertices(limit int) drawing {
	drawn := s.bestConnected(slices.Concat(s.members...), limit)
	links := s.linksAmong(drawn)
	crosses := func(l link) bool { return s.parts[drawn[l.a]] != s.parts[drawn[l.b]] }
	springs, degrees := make([]spring, len(links)), make([]float64, len(drawn))
	for i, l := range links {
		if springs[i] = (spring{l.a, l.b, 1}); crosses(l) {
			springs[i].length = crossingLength
		}
		degrees[l.a]++
		degrees[l.b]++
	}
	names := make([]string, len(drawn))
	for i, v := range drawn {
		names[i] = s.name(v)
	}
	radii, namesFit := dotRadii(degrees, names)
	points := layOut(radii, springs, min(14, 60/math.Sqrt(float64(len(drawn)))), mainCanvas)

	d := newDrawing(points, radii, mainCanvas)
	d.Caption = s.vertexCaption(len(drawn), len(links))
	s.outlineParts(&d, drawn, points, radii)
	for i := range min(len(links), maxLines) {
		l, class, width := links[i], "edge", 1.0
		if len(links) > maxLines && !s.graph.Weighted() {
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
		d.addLine(points[l.a], points[l.b], class, width)
	}
	for i, v := range drawn {
		part := int(s.parts[v])
		title := names[i] + ", in community " + s.child(part).label
		if len(s.members) == 1 {
			title = names[i]
		}
		d.Dots = append(d.Dots, dot{newDisc(points[i], radii[i], s.colour(part), title), s.originalOf(v)})
		if namesFit {
			d.Dots[i].Texts = []text{textAt(points[i], min(radii[i]*1.05, 1.7*radii[i]/textWidth(names[i], 1)), names[i])}
		}
	}
	if !namesFit {
		centre := func(i int) complex128 { return d.centres[min(int(s.parts[drawn[i]]), len(d.centres)-1)] }
		d.addLabels(names, points, radii, centre)
	}
	return d
}

func (s *split) linksAmong(drawn []uint32) []link {
	position := make(map[uint32]int, len(drawn))
	for i, v := range drawn {
		position[v] = i
	}
	sums := newLinkSums(len(drawn))
	s.eachEdge(drawn, func(u, v uint32, weight float64) {
		if b, isDrawn := position[v]; isDrawn {
			sums.add(position[u], b, weight)
		}
	})
	return sums.strongestFirst()
}

func (s *split) vertexCaption(vertices, edges int) string {
	caption := "Larger vertices have more neighbours."
	if len(s.members) > 1 && s.parent == nil {
		caption = "Colours show the communities. " + caption
	} else if len(s.members) > 1 {
		caption = "Colours show the sub-communities. " + caption
	}
	if vertices < len(s.parts) {
		caption += fmt.Sprintf(" These are the %d best connected of %s.", vertices, grouped(len(s.parts)))
	}
	if edges > maxLines {
		caption += fmt.Sprintf(" %s of their %s edges are drawn.", grouped(maxLines), grouped(edges))
	}
	return caption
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
func (d *drawing) addLabels(names []string, points []complex128, radii []float64, centre func(i int) complex128) {
	size := math.Round(min(max(72/math.Sqrt(float64(len(names))), minLabelSize), maxLabelSize))
	var taken []box
	for i, p := range points {
		taken = append(taken, emptyBox().with(p, 0.8*radii[i]))
	}
	for i, p := range points {
		name := clip(names[i], maxLabel)
		dx, dy := textWidth(name, size)/2, size/2
		beside, above := radii[i]+dx+3, radii[i]+dy+2
		outward := p - centre(i)
		across, down := complex(math.Copysign(beside, real(outward)), 0), complex(0, math.Copysign(above, imag(outward)))
		if math.Abs(imag(outward)) > 2*math.Abs(real(outward)) {
			across, down = down, across
		}
		for _, offset := range []complex128{across, down, -across, -down} {
			at := p + offset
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

func (s *split) outlineParts(d *drawing, drawn []uint32, points []complex128, radii []float64) {
	for index := range min(len(s.members), maxBubbles) {
		var inside []complex128
		var widest float64
		for i, v := range drawn {
			if int(s.parts[v]) == index {
				inside, widest = append(inside, points[i]), max(widest, radii[i])
			}
		}
		d.centres = append(d.centres, centreOf(inside))
		if index >= maxHulls || len(inside) < 2 || len(s.members) == 1 {
			continue
		}
		var corners []string
		for _, corner := range convexHull(inside) {
			corners = append(corners, coordinates(corner))
		}
		part := s.part(index)
		h := hull{Title: part.description(), Path: "M" + strings.Join(corners, " ") + "Z", Colour: part.Colour, Width: round(2*widest + 12)}
		if s.parent == nil {
			h.ID = part.ID
		}
		d.Hulls = append(d.Hulls, h)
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
