// Package heatmap draws a co-clustering. A row or column is as wide as its
// cluster's share of the arcs, so a block's area is the arcs expected in it, and
// its colour the ratio of observed to expected.
package heatmap

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	vgdraw "gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/plouvain/plouvain/engine/cocluster"
)

// pixels is the side of the picture of blocks. Thinner clusters share a pixel.
const pixels = 1200

// The room that an axis's labels need, in those pixels.
const labelHeight, digitWidth = 22, 12

// emptyColour is off the scale: most blocks of a sparse graph are empty, and
// would otherwise drown those that merely have few arcs.
var emptyColour = color.RGBA{R: 222, G: 222, B: 222, A: 255}

// canvases makes a canvas for each file extension.
var canvases = map[string]func(width, height vg.Length) vg.CanvasWriterTo{
	".svg": func(width, height vg.Length) vg.CanvasWriterTo { return vgsvg.New(width, height) },
	".png": func(width, height vg.Length) vg.CanvasWriterTo {
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(160))}
	},
}

// Supports reports whether [Write] knows the format of a file extension, such as ".svg".
func Supports(extension string) bool { return canvases[extension] != nil }

// Write draws a model in the format of a supported extension.
func Write(w io.Writer, m *cocluster.Model, extension string) error {
	const side, keyWidth, margin = 8 * vg.Inch, vg.Inch, vg.Inch / 8
	rowOrder, columnOrder := diagonalOrder(m)
	rows := layBands(rowOrder, m.Sources.Volumes, m.Arcs, labelHeight)
	columns := layBands(columnOrder, m.Targets.Volumes, m.Arcs, digitWidth*(1+len(strconv.Itoa(len(columnOrder)))))
	picture, doublings := paintBlocks(m, rows, columns)

	blocks := plot.New()
	blocks.Title.Text = fmt.Sprintf("%d × %d clusters. A block's area is its expected arcs; a grey block has no arc.",
		len(rowOrder), len(columnOrder))
	blocks.Title.Padding = margin / 2
	blocks.X.Label.Text, blocks.Y.Label.Text = "target cluster", "source cluster"
	blocks.X.Tick.Marker, blocks.Y.Tick.Marker = columns.ticks, rows.ticks
	blocks.X.Padding, blocks.Y.Padding = 0, 0
	for i := range rows.ticks {
		rows.ticks[i].Value = pixels - rows.ticks[i].Value // rows run downward
	}
	blocks.Add(plotter.NewImage(picture, 0, 0, pixels, pixels))

	canvas := canvases[extension](side+keyWidth, side)
	page := vgdraw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	area := vgdraw.Crop(page, margin, -keyWidth-margin, margin, -margin)
	size := blocks.DataCanvas(area).Size() // made square, as SVG will not stretch the picture
	blocks.Draw(vgdraw.Crop(area, 0, min(0, size.Y-size.X), 0, min(0, size.X-size.Y)))
	colourKey(doublings).Draw(vgdraw.Crop(page, side, -margin, side/4, -side/4))
	_, err := canvas.WriteTo(w)
	return err
}

// diagonalOrder orders the clusters. A column follows the row that holds most of
// its vertices, so that groups which link outward do not look like communities;
// failing that, the row where it most exceeds expectation. The next row is the
// one with most excess in the latest columns.
func diagonalOrder(m *cocluster.Model) (rows, columns []int) {
	const fading = 0.7 // what is left of a column's pull one row later
	excess := func(b cocluster.Block) float64 { return float64(b.Arcs) - m.Expected(b.Source, b.Target) }
	byTarget := make([][]cocluster.Block, len(m.Targets.Sizes))
	for _, b := range m.Blocks {
		byTarget[b.Target] = append(byTarget[b.Target], b)
	}
	followers := make([][]int, len(m.Sources.Sizes))
	for column, leader := range twinRows(m) {
		if leader == cocluster.None {
			leader = slices.MaxFunc(byTarget[column], func(a, b cocluster.Block) int { return cmp.Compare(excess(a), excess(b)) }).Source
		}
		followers[leader] = append(followers[leader], column)
	}
	pull := make([]float64, len(followers))
	for range followers {
		row := slices.Index(pull, slices.Max(pull))
		rows, columns, pull[row] = append(rows, row), append(columns, followers[row]...), math.Inf(-1)
		for other := range pull {
			pull[other] *= fading
		}
		for _, column := range followers[row] {
			for _, b := range byTarget[column] {
				pull[b.Source] += max(0, excess(b))
			}
		}
	}
	return rows, columns
}

// twinRows gives each target cluster the source cluster that holds more than
// half of its vertices, or None.
func twinRows(m *cocluster.Model) []int {
	twins, shared := slices.Repeat([]int{cocluster.None}, len(m.Targets.Sizes)), map[[2]int32]int{}
	for v, column := range m.Targets.Cluster {
		if column == cocluster.None {
			continue
		}
		row := m.Sources.Cluster[v]
		both := [2]int32{row, column}
		if shared[both]++; 2*shared[both] > m.Targets.Sizes[column] {
			twins[column] = int(row)
		}
	}
	return twins
}

// bands are the rows or the columns of the picture: each is one cluster, or
// several that begin in the same pixel.
type bands struct {
	of     []int     // each cluster's band
	shares []float64 // of all arcs
	edges  []int     // band i covers the pixels from edges[i] to edges[i+1]
	ticks  plot.ConstantTicks
}

func layBands(order []int, volumes []int64, arcs int64, labelPixels int) bands {
	b := bands{of: make([]int, len(order))}
	var before int64
	for _, cluster := range order {
		start, share := int(before*pixels/arcs), float64(volumes[cluster])/float64(arcs)
		if len(b.edges) == 0 || start > b.edges[len(b.edges)-1] {
			b.edges, b.shares = append(b.edges, start), append(b.shares, 0)
		}
		b.of[cluster] = len(b.shares) - 1
		b.shares[b.of[cluster]] += share
		middle := float64(start) + share*pixels/2
		if len(b.ticks) == 0 || middle >= b.ticks[len(b.ticks)-1].Value+float64(labelPixels) {
			b.ticks = append(b.ticks, plot.Tick{Value: middle, Label: strconv.Itoa(cluster)})
		}
		before += volumes[cluster]
	}
	b.edges = append(b.edges, pixels)
	return b
}

// paintBlocks returns the picture, and the log2 of the ratio at which its colours saturate.
func paintBlocks(m *cocluster.Model, rows, columns bands) (picture *image.RGBA, doublings float64) {
	ratios := make([]float64, len(rows.shares)*len(columns.shares))
	for _, b := range m.Blocks {
		row, column := rows.of[b.Source], columns.of[b.Target]
		ratios[row*len(columns.shares)+column] += float64(b.Arcs) / (float64(m.Arcs) * rows.shares[row] * columns.shares[column])
	}
	doublings = 1
	for _, ratio := range ratios {
		doublings = max(doublings, math.Ceil(math.Log2(ratio)))
	}
	picture = image.NewRGBA(image.Rect(0, 0, pixels, pixels))
	for i, ratio := range ratios {
		row, column := i/len(columns.shares), i%len(columns.shares)
		block := image.Rect(columns.edges[column], rows.edges[row], columns.edges[column+1], rows.edges[row+1])
		colour := emptyColour
		if ratio > 0 {
			colour = levelColour(math.Log2(ratio) / doublings)
		}
		draw.Draw(picture, block, image.NewUniform(colour), image.Point{}, draw.Src)
	}
	return picture, doublings
}

// levelColour runs from blue at -1 through white to dark red at 1.
func levelColour(level float64) color.RGBA {
	end := color.RGBA{R: 165, G: 15, B: 21}
	if level < 0 {
		end = color.RGBA{R: 49, G: 120, B: 189}
	}
	blend := func(channel uint8) uint8 { return 255 - uint8(float64(255-channel)*min(1, math.Abs(level))) }
	return color.RGBA{R: blend(end.R), G: blend(end.G), B: blend(end.B), A: 255}
}

// colourKey returns the scale of colours.
func colourKey(doublings float64) *plot.Plot {
	const ticksEachWay = 4
	ticks := plot.ConstantTicks{{Value: 0, Label: "1"}}
	for level := doublings; level > 0; level -= math.Ceil(doublings / ticksEachWay) {
		ratio := strconv.FormatFloat(math.Exp2(level), 'f', 0, 64)
		ticks = append(ticks, plot.Tick{Value: level, Label: ratio}, plot.Tick{Value: -level, Label: "1/" + ratio})
	}
	key := plot.New()
	key.HideX()
	key.Y.Label.Text, key.Y.Tick.Marker, key.Y.Padding = "observed / expected arcs", ticks, 0
	key.Y.Min, key.Y.Max = -doublings, doublings
	key.Add(colourScale{})
	return key
}

// colourScale fills a plot with the colours, from the bottom up.
type colourScale struct{}

func (colourScale) Plot(c vgdraw.Canvas, _ *plot.Plot) {
	const steps = 65
	for step := range steps {
		c.SetColor(levelColour(2*float64(step)/(steps-1) - 1))
		rest := vgdraw.Crop(c, 0, 0, c.Size().Y*vg.Length(step)/steps, 0) // overlaps leave no seams
		c.Fill(rest.Path())
	}
}
