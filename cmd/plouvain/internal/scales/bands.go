package scales

// The lower panel shows how groups split. Each community is a band as high as its share of the vertices. It follows its
// parent, the community of the scale before that holds most of it, and the largest of a parent's children keeps its colour.

import (
	"cmp"
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/plouvain/plouvain/engine/scale"
	"github.com/plouvain/plouvain/partition"
)

const (
	// thinnest is the share of the vertices below which a band would be under a pixel high, and so is grey.
	thinnest = 1.0 / 300
	// If the suggested scale has over mostBands communities, the panel follows the vertices of only closeUpBands of them.
	mostBands, closeUpBands = 60, 24
)

var (
	thinColour = color.Gray{Y: 215}
	// bandColours is the muted scheme of Paul Tol, which colour-blind readers can tell apart.
	bandColours = []color.RGBA{
		{0x88, 0xcc, 0xee, 0xff}, {0xcc, 0x66, 0x77, 0xff}, {0xdd, 0xcc, 0x77, 0xff}, {0x11, 0x77, 0x33, 0xff}, {0x33, 0x22, 0x88, 0xff},
		{0x44, 0xaa, 0x99, 0xff}, {0xaa, 0x44, 0x99, 0xff}, {0x99, 0x99, 0x33, 0xff}, {0x88, 0x22, 0x55, 0xff},
	}
)

// band is one community of a scale.
type band struct {
	community, size int
	parent          int // its place in the stack before
	colour          int // an index into bandColours
}

// stackBands returns each scale's bands from the top down.
func stackBands(all []scale.Scale) (stacks [][]band) {
	vertices := len(all[0].Communities)
	places := make([]int, vertices) // of each vertex's band in the last stack
	before := []band{{size: vertices}}
	for _, s := range all {
		members := s.Communities.Members()
		stack := childBands(members, places, len(before))
		colourBands(stack, before)
		for place, b := range stack {
			for _, v := range members[b.community] {
				places[v] = place
			}
		}
		stacks, before = append(stacks, stack), stack
	}
	return stacks
}

// childBands orders canonical communities by the place of their parents, and then largest first.
func childBands(communities partition.Cover, places []int, parents int) (stack []band) {
	shared := make([]int, parents)
	for community, members := range communities {
		parent := places[members[0]]
		for _, v := range members {
			shared[places[v]]++
			if shared[places[v]] > shared[parent] {
				parent = places[v]
			}
		}
		for _, v := range members {
			shared[places[v]] = 0
		}
		stack = append(stack, band{community: community, size: len(members), parent: parent})
	}
	slices.SortStableFunc(stack, func(a, b band) int { return cmp.Compare(a.parent, b.parent) })
	return stack
}

// colourBands gives a first child its parent's colour, and any other the next that its neighbours and its parent do not have.
func colourBands(stack, before []band) {
	next := len(before)
	for i := range stack {
		b := &stack[i]
		b.colour = before[b.parent].colour
		if i == 0 || stack[i-1].parent != b.parent {
			continue
		}
		taken := []int{b.colour, stack[i-1].colour, before[min(b.parent+1, len(before)-1)].colour}
		for slices.Contains(taken, b.colour) {
			b.colour, next = next%len(bandColours), next+1
		}
	}
}

// closeUp restricts the scales to the vertices of the first bands of the suggested one, which have ancestors in common.
func closeUp(found *scale.Scales) *scale.Scales {
	members := found.All[found.Suggested].Communities.Members()
	var vertices []uint32
	for _, b := range stackBands(found.All[:found.Suggested+1])[found.Suggested][:closeUpBands] {
		vertices = append(vertices, members[b.community]...)
	}
	part := &scale.Scales{Suggested: found.Suggested}
	for _, s := range found.All {
		labels := make([]uint32, len(vertices))
		for i, v := range vertices {
			labels[i] = s.Communities[v]
		}
		s.Communities = partition.FromLabels(labels)
		part.All = append(part.All, s)
	}
	return part
}

// bands draws the stacks side by side.
type bands struct{ *scale.Scales }

func bandPanel(found *scale.Scales) *plot.Plot {
	title := "Each band is a community, beside the one that most of it comes from. Grey ones are too small to draw."
	if found.All[found.Suggested].Communities.Count() > mostBands {
		found = closeUp(found)
		title += fmt.Sprintf("\nOnly the %d vertices of %d suggested communities are shown.", len(found.All[0].Communities), closeUpBands)
	}
	panel := newPanel(found, bands{found})
	panel.Title.Text = title
	panel.Title.Padding = vg.Points(6)
	panel.X.Label.Text, panel.Y.Label.Text = "resolution", "share of the vertices"
	panel.Y.Min, panel.Y.Max = 0, 1
	panel.Y.Tick.Marker = plot.ConstantTicks{{Value: 0, Label: "0"}, {Value: 0.5, Label: "50%"}, {Value: 1, Label: "100%"}}
	return panel
}

func (b bands) Plot(c draw.Canvas, panel *plot.Plot) {
	x, y := panel.Transforms(&c)
	for i, stack := range stackBands(b.All) {
		left, right, top := x(b.All[i].From), x(b.All[i].To), 1.0
		fillBox(c, thinColour, left, right, y(0), y(1))
		for _, one := range stack {
			share := float64(one.size) / float64(len(b.All[i].Communities))
			if share >= thinnest {
				fillBox(c, bandColours[one.colour], left, right, y(top-share), y(top))
			}
			if share >= 4*thinnest {
				c.StrokeLine2(draw.LineStyle{Color: color.White, Width: 0.5}, left, y(top), right, y(top))
			}
			top -= share
		}
	}
	left, right := x(b.All[b.Suggested].From), x(b.All[b.Suggested].To)
	c.StrokeLines(draw.LineStyle{Color: suggestedColour, Width: 1.5},
		[]vg.Point{{X: left, Y: y(0)}, {X: right, Y: y(0)}, {X: right, Y: y(1)}, {X: left, Y: y(1)}, {X: left, Y: y(0)}})
}
