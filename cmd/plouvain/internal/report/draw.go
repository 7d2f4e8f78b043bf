package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// drawing is a picture in whole units of its canvas, for view.html.
type drawing struct {
	Width, Top, Height int
	Caption            string
	Hulls              []hull
	Strokes            []stroke // under the discs
	Bridges            []stroke // over them
	Bubbles            []bubble
	Dots               []dot
	Labels             []text

	centres []complex128 // of the largest parts, in a drawing of vertices
}

// stroke is all the lines of one look.
type stroke struct {
	Class string
	Width float64
	Path  string
}

type disc struct {
	X, Y, R, Colour int
	Title           string
	Texts           []text
	Slices          []slice // of a vertex in several communities
}

// slice is a sector of a disc.
type slice struct {
	Colour int
	Path   string
}

type bubble struct {
	disc
	ID string
}

type text struct {
	X, Y, Size int
	Text       string
}

func round(x float64) int { return int(math.Round(x)) }

func textAt(p complex128, size float64, content string) text {
	return text{round(real(p)), round(imag(p)), round(size), content}
}

func newDisc(p complex128, radius float64, colour int, title string) disc {
	return disc{X: round(real(p)), Y: round(imag(p)), R: round(radius), Colour: colour, Title: title}
}

// newDrawing crops the canvas to the height that the discs take.
func newDrawing(points []complex128, radii []float64, c canvas) drawing {
	extent := emptyBox().with(complex(0, c.height/2), c.height/8)
	for i, p := range points {
		extent = extent.with(p, radii[i]+c.margin)
	}
	return drawing{Width: round(c.width), Top: round(extent.top), Height: round(extent.bottom - extent.top)}
}

// addLine draws an SVG path, over the discs if it could not be led around them.
func (d *drawing) addLine(path string, isClear bool, class string, width float64) {
	strokes := &d.Strokes
	if !isClear {
		strokes, width = &d.Bridges, min(width, maxBridgeWidth)
	}
	width = math.Round(2*width) / 2
	i := slices.IndexFunc(*strokes, func(s stroke) bool { return s.Class == class && s.Width == width })
	if i < 0 {
		i, *strokes = len(*strokes), append(*strokes, stroke{Class: class, Width: width})
	}
	(*strokes)[i].Path += path
}

func coordinates(p complex128) string {
	return strconv.Itoa(round(real(p))) + " " + strconv.Itoa(round(imag(p)))
}

const (
	// mapFill is the share of the canvas under bubbles that leaves room for links.
	mapFill = 0.16
	// minBubble is the least radius that can be hit with a pointer.
	minBubble = 5
	// linksPerBubble keeps a map of densely linked communities from turning grey.
	linksPerBubble = 2
	// maxBridgeWidth leaves the text on a disc legible under a line.
	maxBridgeWidth = 2
	// fewLinks can always be told apart: all those among ten communities.
	fewLinks = 45
)

// drawMap draws the largest parts as bubbles, with the links between them. If
// points is not nil, the bubbles keep to that arrangement.
func (s *split) drawMap(c canvas, points []complex128) drawing {
	count := min(len(s.members), maxBubbles)
	caption := "Each disc is a community, sized by its members. Thicker lines are stronger links."
	if s.parts == nil {
		caption = "Each disc is a community, sized by its members. Thicker lines mean more members in common."
	}
	if count < len(s.members) {
		caption += fmt.Sprintf(" These are the %d largest of %s, with %s of the vertices.",
			count, grouped(len(s.members)), percent(s.shareOfLargest(count)))
	}
	return drawBubbles(s.largestParts(count), s.links(count), c, points, caption)
}

// drawBubbles draws parts, largest first, and the strongest of all their links.
func drawBubbles(parts []part, all []link, c canvas, points []complex128, caption string) drawing {
	count := len(parts)
	links, radii, gap := backbone(all, count), bubbleRadii(parts, c), c.width/25
	clearance := gap * min(1, 6/math.Sqrt(float64(count)))
	if points == nil {
		springs := make([]spring, len(links))
		for i, l := range links {
			springs[i] = spring{l.a, l.b, radii[l.a] + radii[l.b] + gap*(3-math.Sqrt(l.weight))}
		}
		points = layOut(radii, springs, clearance, c)
	} else {
		place(points, radii, clearance, c)
	}

	d := newDrawing(points, radii, c)
	for _, l := range links {
		width := 0.75 + gap/5*math.Sqrt(l.weight)
		path, isClear := route(points, radii, l, width)
		d.addLine(path, isClear, "link", width)
	}
	for i, p := range points {
		d.Bubbles = append(d.Bubbles, newBubble(parts[i], p, radii[i]))
	}
	if d.Caption = caption; len(links) < len(all) {
		d.Caption += fmt.Sprintf(" Left out: %s.", counted(len(all)-len(links), "weaker link"))
	}
	return d
}

// backbone keeps the strongest links overall, and the strongest of each bubble.
func backbone(links []link, bubbles int) (kept []link) {
	linked := make([]bool, bubbles)
	for rank, l := range links {
		if rank < max(linksPerBubble*bubbles, fewLinks) || !linked[l.a] || !linked[l.b] {
			kept, linked[l.a], linked[l.b] = append(kept, l), true, true
		}
	}
	return kept
}

func bubbleRadii(parts []part, c canvas) (radii []float64) {
	var shown float64
	for _, part := range parts {
		shown += float64(part.Vertices)
	}
	for _, part := range parts {
		unit := min(math.Sqrt(mapFill*c.width*c.height/math.Pi/shown), c.height/6/math.Sqrt(float64(parts[0].Vertices)))
		radii = append(radii, max(minBubble, unit*math.Sqrt(float64(part.Vertices))))
	}
	return radii
}

// newBubble writes the part's label and size in its disc, as far as they fit.
func newBubble(part part, p complex128, radius float64) bubble {
	const smallest, largest = 10, 24 // font sizes
	b := bubble{newDisc(p, radius, part.Colour, part.description()), part.ID}
	label := part.Label
	if part.shortLabel != "" && textWidth(label, smallest) > 1.6*radius {
		label = part.shortLabel
	}
	if textWidth(label, smallest) > 1.6*radius {
		label = clip(label, max(3, int(1.5*radius/textWidth("n", smallest))))
	}
	size := min(largest, 7+radius/3, 1.6*radius/textWidth(label, 1))
	switch members := grouped(part.Vertices); {
	case size < smallest:
	case radius >= 24 && textWidth(members, 0.7*size) < 1.5*radius:
		b.Texts = []text{textAt(p-complex(0, 0.35*size), size, label), textAt(p+complex(0, 0.65*size), max(smallest, 0.7*size), members)}
	default:
		b.Texts = []text{textAt(p, size, label)}
	}
	return b
}
