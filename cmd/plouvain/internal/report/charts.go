package report

import (
	"cmp"
	"context"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/partition"
)

// A chart's rows, in the units of its SVG: labels end where bars start.
const (
	barPitch  = 22
	barStart  = 170
	barLength = 205
	// maxOwnBars is the number of communities that get a bar each.
	maxOwnBars = 12
	// maxOverlap is the number of rows and columns of the overlap table.
	maxOverlap = 16
	// minorFactor is how much smaller than the largest a community with a row may be.
	minorFactor = 100
)

// addScores charts a partition's quality, and compares it with the truth.
func (p *page) addScores(ctx context.Context) (err error) {
	switch {
	case p.Cover != nil:
		return nil
	case p.Network != nil:
		p.Profile, err = layerChart(p.Content)
	default:
		p.Profile, err = levelChart(ctx, p.Content)
	}
	if p.Truth != nil {
		p.Overlap = overlapOf(p.Content, p.Communities.Members())
	}
	return err
}

func (p *page) addSizes(root *split) {
	if p.Paths == nil {
		p.Sizes = sizeChart(root.members, root.shown)
		return
	}
	p.Sizes = lengthChart("Sizes", "How many of the innermost communities have each number of vertices.", p.Communities.Members())
}

// chart is a list of horizontal bars.
type chart struct {
	Heading, Caption string
	Bars             []bar
}

type bar struct {
	Label, Figure string
	Colour        int // -1 for the neutral one
	value         float64

	Y, Start, Length, End int
}

// Height returns the chart's height in the units of its SVG.
func (c chart) Height() int { return len(c.Bars) * barPitch }

func newChart(heading, caption string, bars []bar) chart {
	var longest float64
	for _, b := range bars {
		if b.value > longest {
			longest = b.value
		}
	}
	for i := range bars {
		b := &bars[i]
		if b.Y, b.Start = i*barPitch, barStart; b.value > 0 {
			b.Length = max(1, round(barLength*b.value/longest))
		}
		b.End = b.Start + b.Length
	}
	return chart{heading, caption, bars}
}

// sizeChart takes all the communities, largest first, and the parts of the first few.
func sizeChart(communities [][]uint32, parts []part) chart {
	var bars []bar
	if len(communities) <= maxOwnBars {
		for _, p := range parts {
			bars = append(bars, bar{Label: "Community " + clip(p.Label, 9), Figure: grouped(p.Vertices), Colour: p.Colour, value: float64(p.Vertices)})
		}
		return newChart("Sizes", "The number of vertices in each community.", bars)
	}
	return lengthChart("Sizes", "How many communities have each number of vertices.", communities)
}

// lengthChart counts the lists of length 0, 1, 2 to 3, 4 to 7 and so on.
func lengthChart(heading, caption string, lists [][]uint32) chart {
	var counts [bits.UintSize]int
	lowest, highest := len(counts), 0
	for _, list := range lists {
		bin := bits.Len(uint(len(list)))
		counts[bin], lowest, highest = counts[bin]+1, min(lowest, bin), max(highest, bin)
	}
	var bars []bar
	for bin := lowest; bin <= highest; bin++ {
		label := grouped(1<<bin - 1)
		if bin > 1 {
			label = grouped(1<<(bin-1)) + "–" + label
		}
		bars = append(bars, bar{Label: label, Figure: grouped(counts[bin]), Colour: -1, value: float64(counts[bin])})
	}
	return newChart(heading, caption, bars)
}

func layerChart(content *Content) (chart, error) {
	scores, err := content.Network.LayerScores(content.Quality.Resolution, content.Communities)
	var bars []bar
	for _, score := range spreadOut(scores, maxWindows) {
		label := score.Layer
		if content.Starts != nil {
			label = strings.TrimSpace(content.Starts[score.Window] + " " + label)
		}
		bars = append(bars, bar{Label: clip(cmp.Or(label, "All edges"), maxWindowLabel), Figure: decimal(4, score.Modularity), Colour: -1, value: score.Modularity})
	}
	noun := "layer"
	if content.Starts != nil {
		noun = "window"
	}
	caption := "The modularity of each " + noun + " by itself."
	if len(bars) < len(scores) {
		caption += fmt.Sprintf(" These are %d evenly spaced ones of %s.", len(bars), grouped(len(scores)))
	}
	return newChart("Q by "+noun, caption, bars), err
}

func levelChart(ctx context.Context, content *Content) (_ chart, err error) {
	levels, caption := content.Levels, "Each level joins communities of the one before; their number is in brackets."
	switch {
	case content.Paths != nil:
		levels = nestedLevels(content)
	case levels == nil:
		if levels, err = innerLevels(ctx, content); err != nil {
			return chart{}, err
		}
		caption += " The partition came without levels: any finer ones were found inside its communities."
	}
	var bars []bar
	for i, level := range levels {
		score, err := content.Quality.Score(ctx, content.Graph, level, content.Threads)
		if err != nil {
			return chart{}, err
		}
		label := fmt.Sprintf("Level %d (%s)", i+1, grouped(level.Count()))
		bars = append(bars, bar{Label: label, Figure: decimal(4, score), Colour: -1, value: score})
	}
	return newChart("Q by level", caption, bars), nil
}

// innerLevels detects without the edges between communities, so that the levels
// nest in the partition, which ends them.
func innerLevels(ctx context.Context, content *Content) (partition.Hierarchy, error) {
	g, parts, count := content.Graph, content.Communities, content.Communities.Count()
	var batch csr.Batch
	for u := range uint32(len(parts)) {
		for v, weight := range edgesAt(g, u) {
			if parts[u] == parts[v] && (u < v || g.Directed()) {
				batch.Edges = append(batch.Edges, csr.Edge{From: u, To: v})
				if g.Weighted() {
					batch.Weights = append(batch.Weights, weight)
				}
			}
		}
	}
	inner, _, err := csr.Build(ctx, []csr.Batch{batch}, csr.Options{Vertices: len(parts), Threads: content.Threads})
	if err != nil || inner.Edges() == 0 {
		return partition.Hierarchy{parts}, err
	}
	levels, err := content.Detect(ctx, inner, content.Threads)
	levels = slices.DeleteFunc(levels, func(level partition.Partition) bool { return level.Count() <= count })
	return append(levels, parts), err
}

// overlap is the contingency table of the largest communities and true groups.
// A last row or column may stand for all the others.
type overlap struct {
	Columns []string
	Rows    []overlapRow
}

type overlapRow struct {
	Label  string
	Colour int
	Cells  []overlapCell
}

// overlapCell has a Shade from 0 to 4, for its share of the row.
type overlapCell struct{ Count, Shade int }

func overlapOf(content *Content, members [][]uint32) *overlap {
	truth, ownRows := content.Truth, 0
	for ownRows < min(len(members), maxOverlap) && len(members[ownRows])*minorFactor >= len(members[0]) {
		ownRows++
	}
	var counts [maxOverlap + 1][maxOverlap + 1]int
	var columns []int
	for v, group := range truth.Communities {
		if column := min(int(group), maxOverlap); truth.Labels[group] != "" {
			if counts[min(int(content.Communities[v]), ownRows)][column]++; !slices.Contains(columns, column) {
				columns = append(columns, column)
			}
		}
	}
	// Each true group goes under the community that has most of it: agreement is a diagonal.
	home := func(column int) (best int) {
		for row := range counts {
			if counts[row][column] > counts[best][column] {
				best = row
			}
		}
		return best
	}
	slices.SortFunc(columns, func(a, b int) int {
		return cmp.Or(cmp.Compare(a/maxOverlap, b/maxOverlap), cmp.Compare(home(a), home(b)), cmp.Compare(a, b))
	})

	table := &overlap{}
	for _, column := range columns {
		label := "others"
		if column < maxOverlap {
			label = clip(truth.Labels[column], maxLabel)
		}
		table.Columns = append(table.Columns, label)
	}
	for i := range min(len(members), ownRows+1) {
		row := overlapRow{Label: "others", Colour: -1, Cells: shaded(counts[i][:], columns)}
		if i < ownRows {
			row.Label = clipName(content.label(i))
		}
		if i < ownRows && content.Paths == nil && content.Starts == nil { // else the drawings colour other groups
			row.Colour = i % colours
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

func shaded(counts, columns []int) (cells []overlapCell) {
	total := 0
	for _, count := range counts {
		total += count
	}
	for _, column := range columns {
		cells = append(cells, overlapCell{counts[column], min(4, 5*counts[column]/max(total, 1))})
	}
	return cells
}
