package figure

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/experiments/internal/summary"
)

type cell = summary.Cell

// All returns the figures for which a study has data.
func All(s summary.Study) []*Figure {
	done := summary.Filter(s.Cells, func(c cell) bool { return c.Status == record.Done })
	fixedSize := summary.Filter(done, func(c cell) bool { return !c.Weak })
	fullSpeed := onMostCores(fixedSize)
	return summary.Filter([]*Figure{
		strongScaling(fixedSize), weakScaling(done), projection(s), phases(fixedSize),
		qualityAgainstTime(fullSpeed), timeAgainstSize(fullSpeed), nmiAgainstMixing(fullSpeed),
	}, func(f *Figure) bool { return len(f.panels) > 0 })
}

func byMode(c cell) string { return c.Mode }

// onMostCores keeps, of each mode on each case, the most threads that had a core each.
func onMostCores(cells []cell) (kept []cell) {
	cells = summary.Filter(cells, func(c cell) bool { return !c.Oversubscribed })
	for _, alike := range summary.GroupBy(cells, func(c cell) [2]string { return [2]string{c.Case(), c.Mode} }) {
		kept = append(kept, slices.MaxFunc(alike, byThreads))
	}
	return kept
}

func byThreads(a, b cell) int { return cmp.Compare(a.Workers(), b.Workers()) }

func pointsOf(cells []cell, place func(cell) point) (points []point) {
	for _, c := range cells {
		points = append(points, place(c))
	}
	return points
}

const rangeCaption = "Medians; bars span the runs."

// withoutLimit drops a mode's time limit, so that an anytime search makes one line.
func withoutLimit(c cell) string {
	words := strings.Split(c.Mode, "+")
	c.Mode = strings.Join(slices.DeleteFunc(words, func(word string) bool { return word != "" && word[0] <= '9' }), "+")
	return c.Solver()
}

func qualityAgainstTime(cells []cell) *Figure {
	f := &Figure{Name: "quality-time", caption: "Up and left is better. Threads are in brackets. " + rangeCaption}
	for _, solved := range summary.GroupBy(cells, cell.Case) {
		if len(solved) < 2 {
			continue
		}
		f.addPanel(solved[0].Case(), secondsAxis, axis{label: "modularity"}, func(p *panel) {
			for _, line := range summary.GroupBy(solved, withoutLimit) {
				p.addSeries(withoutLimit(line[0]), pointsOf(line, func(c cell) point {
					return point{c.Seconds, c.Q, c.Fastest, c.Slowest, c.LowestQ, c.HighestQ}
				}), true)
			}
		})
	}
	return f
}

// family names the cases that differ from c's only in size.
func family(c cell) string {
	c.Graph = cmp.Or(c.Family, "various graphs")
	return c.Case()
}

func timeAgainstSize(cells []cell) *Figure {
	f := &Figure{Name: "time-size", caption: "Threads are in brackets. " + rangeCaption}
	sizes := map[string]int{}
	for _, graph := range summary.GroupBy(cells, cell.Case) {
		sizes[family(graph[0])]++
	}
	cells = slices.Clone(cells)
	for i, c := range cells {
		if sizes[family(c)] == 1 {
			cells[i].Family = ""
		}
	}
	for _, graphs := range summary.GroupBy(cells, family) {
		byEdges := func(a, b cell) int { return cmp.Compare(a.Edges, b.Edges) }
		small, large := slices.MinFunc(graphs, byEdges), slices.MaxFunc(graphs, byEdges)
		if large.Edges <= small.Edges*3/2 {
			continue
		}
		title := family(small)
		if stem, _, scaled := strings.Cut(small.Case(), " ×"); scaled && small.Resolution == 1 {
			title = stem
		}
		f.addPanel(title, axis{"million edges", 10}, secondsAxis, func(p *panel) {
			place := func(c cell) point {
				q := at(float64(c.Edges)/1e6, c.Seconds)
				q.lowY, q.highY = c.Fastest, c.Slowest
				return q
			}
			for _, line := range summary.GroupBy(graphs, cell.Solver) {
				p.addSeries(line[0].Solver(), pointsOf(line, place), small.Family != "")
			}
			if from, to := place(small), place(large); small.Family != "" && from.x > 0 && from.y > 0 {
				p.addGuide("constant time per edge", at(from.x, from.y), at(to.x, from.y*to.x/from.x))
			}
		})
	}
	return f
}

func nmiAgainstMixing(cells []cell) *Figure {
	const leastGraphs = 3
	f := &Figure{Name: "nmi-mixing", caption: "Recovery of the true communities. Medians; threads are in brackets."}
	title := func(c cell) string {
		kind, _, _ := strings.Cut(c.Synthetic, ":")
		c.Graph = fmt.Sprintf("synthetic %s, %d vertices", kind, c.Vertices)
		return c.Case()
	}
	planted := summary.Filter(cells, func(c cell) bool { return c.Mixing != nil && c.Synthetic != "" })
	for _, graphs := range summary.GroupBy(planted, title) {
		if len(summary.GroupBy(graphs, cell.Case)) < leastGraphs {
			continue
		}
		f.addPanel(title(graphs[0]), axis{label: "measured mixing"}, axis{label: "NMI"}, func(p *panel) {
			for _, line := range summary.GroupBy(graphs, cell.Solver) {
				p.addSeries(line[0].Solver(), pointsOf(line, func(c cell) point { return at(*c.Mixing, c.NMI) }), true)
			}
			p.Y.Min, p.Y.Max = 0, 1
		})
	}
	return f
}

func phases(cells []cell) *Figure {
	const barWidth, frameHeight = 9, 70
	f := &Figure{Name: "phases", caption: "Median seconds in each phase. Threads are in brackets."}
	// The sequential algorithm would dwarf the bars of interest, and a search runs to its limit.
	cells = summary.Filter(cells, func(c cell) bool {
		return c.HasPhases() && c.Mode != summary.Sequential && !strings.Contains(c.Mode, "best") && !c.Oversubscribed
	})
	for _, bars := range summary.GroupBy(cells, cell.Case) {
		slices.Reverse(bars) // the axis runs upwards
		p := newPlot(bars[0].Case())
		var below *plotter.BarChart
		for phase, name := range record.PhaseNames {
			chart := &plotter.BarChart{Width: barWidth, Color: palette[phase], Horizontal: true}
			chart.LineStyle.Color = chart.Color
			for _, c := range bars {
				chart.Values = append(chart.Values, c.Phases[phase])
			}
			if slices.Max(chart.Values) == 0 {
				continue
			}
			if below != nil {
				chart.StackOn(below)
			}
			below = chart
			f.explain(name, chart)
			p.Add(chart)
		}
		var names []string
		for _, c := range bars {
			names = append(names, c.Solver())
		}
		p.NominalY(names...)
		p.Y.Min, p.Y.Max, p.Y.Padding = -0.7, float64(len(bars))-0.5, margin/2
		p.X.Label.Text, p.X.Tick.Marker = "seconds", plot.TickerFunc(linearTicks)
		f.panels, f.height = append(f.panels, p), max(f.height, frameHeight+vg.Length(len(bars))*lineHeight)
	}
	return f
}
