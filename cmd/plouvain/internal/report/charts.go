package report

import (
	"cmp"
	"context"
	"fmt"
	"math/bits"
	"slices"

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

// chart is a list of horizontal bars.
type chart struct {
	Caption string
	Bars    []bar
}

type bar struct {
	Label, Figure string
	Colour        int // -1 for the neutral one
	value         float64

	Y, Start, Length, End int
}

// Height returns the chart's height in the units of its SVG.
func (c chart) Height() int { return len(c.Bars) * barPitch }

func newChart(caption string, bars []bar) chart {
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
	return chart{caption, bars}
}

// sizeChart takes all the communities, largest first, and the parts of the first few.
func sizeChart(communities [][]uint32, parts []part) chart {
	var bars []bar
	if len(communities) <= maxOwnBars {
		for _, p := range parts {
			bars = append(bars, bar{Label: "Community " + clip(p.Label, 9), Figure: grouped(p.Vertices), Colour: p.Colour, value: float64(p.Vertices)})
		}
		return newChart("The number of vertices in each community.", bars)
	}
	return lengthChart("How many communities have each number of vertices.", communities)
}

// lengthChart counts the lists of length 0, 1, 2 to 3, 4 to 7 and so on.
func lengthChart(caption string, lists [][]uint32) chart {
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
	return newChart(caption, bars)
}

func levelChart(ctx context.Context, root *split, content *Content) (_ chart, err error) {
	levels, caption := content.Levels, "Each level joins communities of the one before; their number is in brackets."
	if levels == nil {
		if levels, err = innerLevels(ctx, root, content); err != nil {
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
	return newChart(caption, bars), nil
}

// innerLevels detects without the edges between communities, so that the levels
// nest in the partition, which ends them.
func innerLevels(ctx context.Context, root *split, content *Content) (partition.Hierarchy, error) {
	var batch csr.Batch
	for _, members := range root.members {
		root.addInnerEdges(&batch, members, func(v uint32) uint32 { return v })
	}
	inner, _, err := csr.Build(ctx, []csr.Batch{batch}, csr.Options{Vertices: len(root.parts), Threads: content.Threads})
	if err != nil || inner.Edges() == 0 {
		return partition.Hierarchy{root.parts}, err
	}
	levels, err := content.Detect(ctx, inner, content.Threads)
	levels = slices.DeleteFunc(levels, func(level partition.Partition) bool { return level.Count() <= len(root.members) })
	return append(levels, root.parts), err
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

func overlapOf(root *split, truth *Truth) *overlap {
	if truth == nil {
		return nil
	}
	ownRows := 0
	for ownRows < min(len(root.members), maxOverlap) && len(root.members[ownRows])*minorFactor >= len(root.members[0]) {
		ownRows++
	}
	var counts [maxOverlap + 1][maxOverlap + 1]int
	var columns []int
	for v, group := range truth.Communities {
		if column := min(int(group), maxOverlap); truth.Labels[group] != "" {
			if counts[min(int(root.parts[v]), ownRows)][column]++; !slices.Contains(columns, column) {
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
	for i := range min(len(root.members), ownRows+1) {
		row := overlapRow{Label: "others", Colour: -1, Cells: shaded(counts[i][:], columns)}
		if i < ownRows {
			row.Label, row.Colour = root.child(i).label, root.colour(i)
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
