package figure

import (
	"cmp"
	"slices"

	"github.com/plouvain/plouvain/experiments/internal/summary"
)

// relativeSpeed places c by the time that one thread took over its own.
func relativeSpeed(c cell, oneThread float64) point {
	p := at(float64(c.Workers()), oneThread/c.Seconds)
	p.lowY, p.highY = oneThread/c.Slowest, oneThread/c.Fastest
	return p
}

// fastestSplits keeps, for each number of workers, the best division into ranks and threads.
func fastestSplits(cells []cell) (kept []cell) {
	for _, splits := range summary.GroupBy(cells, cell.Workers) {
		kept = append(kept, slices.MinFunc(splits, func(a, b cell) int { return cmp.Compare(a.Seconds, b.Seconds) }))
	}
	return kept
}

// scalingPanels draws a panel for each mode, and in it a line for each group of cells that
// was run on one thread and on more, with a core for each. ideal gives the best possible value.
func (f *Figure) scalingPanels(cells []cell, y axis, group func(cell) string, ideal func(threads float64) float64) {
	if slices.ContainsFunc(cells, func(c cell) bool { return c.Oversubscribed }) {
		f.caption += "\nRuns with more threads than cores (oversubscribed) are left out."
	}
	for _, mode := range summary.GroupBy(summary.Filter(cells, func(c cell) bool { return !c.Oversubscribed }), byMode) {
		f.addPanel(mode[0].Mode, threadsAxis, y, func(p *panel) {
			for _, line := range summary.GroupBy(mode, group) {
				if one := slices.MinFunc(line, byThreads); one.Workers() == 1 && len(line) > 1 {
					p.addSeries(group(one), pointsOf(fastestSplits(line), func(c cell) point { return relativeSpeed(c, one.Seconds) }), true)
				}
			}
			if most := float64(slices.MaxFunc(mode, byThreads).Workers()); p.drawn {
				p.addGuide("ideal", at(1, ideal(1)), at(most, ideal(most)))
			}
		})
	}
}

func strongScaling(cells []cell) *Figure {
	f := &Figure{Name: "strong-scaling", caption: "Strong scaling. " + rangeCaption}
	f.scalingPanels(cells, speedUpAxis, cell.Case, func(threads float64) float64 { return threads })
	return f
}

func weakScaling(cells []cell) *Figure {
	f := &Figure{Name: "weak-scaling", caption: "Weak scaling: synthetic graphs that grow with the threads.\n" + rangeCaption}
	weak := summary.Filter(cells, func(c cell) bool { return c.Weak })
	f.scalingPanels(weak, axis{label: "efficiency, T(1) / T(threads)"}, family, func(float64) float64 { return 1 })
	for _, p := range f.panels {
		p.Y.Min = 0
	}
	return f
}

// measuredPoints are relative to the timed one-thread runs or, without any, to the metered one.
func measuredPoints(s summary.Study, metered cell) []point {
	cells, oneThread := s.Measured(metered), metered.Seconds
	if i := slices.IndexFunc(cells, func(c cell) bool { return c.Threads == 1 }); i >= 0 {
		cells, oneThread = slices.Concat(cells[:i], cells[i+1:]), cells[i].Seconds
	}
	return pointsOf(cells, func(c cell) point { return relativeSpeed(c, oneThread) })
}

// projection draws each graph's projected line, and in its colour the points that were measured.
func projection(s summary.Study) *Figure {
	f := &Figure{Name: "projection", caption: "Hollow markers are projected, and filled ones measured.\n" + s.ModelCaption()}
	for _, mode := range summary.GroupBy(s.Metered, byMode) {
		f.addPanel(mode[0].Mode, axis{"cores", 2}, speedUpAxis, func(p *panel) {
			most := 1.0
			for _, c := range mode {
				if len(c.Projected) == 0 {
					continue
				}
				projected := []point{at(1, 1)}
				for _, on := range c.Projected {
					projected = append(projected, at(float64(on.Cores), on.SpeedUp))
				}
				measured := measuredPoints(s, c)
				for _, q := range slices.Concat(projected, measured) {
					most = max(most, q.x)
				}
				p.addSeries(c.Case(), projected, true).fill(false)
				p.addSeries(c.Case(), measured, false).fill(true)
			}
			p.addGuide("ideal", at(1, 1), at(most, most))
		})
	}
	return f
}
