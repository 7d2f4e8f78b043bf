package figure

import (
	"cmp"
	"slices"

	"github.com/plouvain/plouvain/experiments/internal/summary"
)

// fastestSplits keeps, for each number of workers, the best division into ranks and threads.
func fastestSplits(cells []cell) (kept []cell) {
	for _, splits := range summary.GroupBy(cells, cell.Workers) {
		kept = append(kept, slices.MinFunc(splits, func(a, b cell) int { return cmp.Compare(a.Seconds, b.Seconds) }))
	}
	return kept
}

// threadPlot describes a figure with a panel for each problem, and in it a line for each variant.
type threadPlot struct {
	name, caption string
	y             axis
	value         func(cell) summary.Interval
	// ideal gives the best value on so many times the base's workers. It is nil if the values are not relative to a base.
	ideal func(moreWorkers float64) float64
}

func (d drawing) againstThreads(cells []cell, t threadPlot) *Figure {
	f := &Figure{Name: t.name, caption: t.caption + " " + intervalCaption}
	if slices.ContainsFunc(cells, func(c cell) bool { return c.Oversubscribed }) {
		f.caption += " Runs with more threads than cores (oversubscribed) are left out."
	}
	for _, problem := range summary.GroupBy(withOwnCores(cells), cell.Problem) {
		scaled := summary.Filter(problem, cell.Scaled)
		if len(scaled) == 0 {
			continue
		}
		f.addPanel(problem[0].Problem(), threadsAxis, t.y, func(p *panel) {
			for _, variant := range summary.GroupBy(problem, cell.Variant) {
				variant = fastestSplits(variant)
				if len(variant) == 1 && t.ideal != nil {
					continue
				}
				shape := curve
				if len(variant) == 1 && variant[0].Workers() == 1 {
					shape = level
				}
				p.add(variant[0].Variant(), d.styles[variant[0].Variant()], shape, pointsOf(variant, func(c cell) point {
					return point{exactly(float64(c.Workers())), t.value(c)}
				}))
			}
			if t.ideal != nil {
				p.addIdeal(slices.MaxFunc(scaled, summary.ByWorkers), t.ideal)
			}
		})
	}
	return f
}

// addIdeal draws the ideal from a cell's base to its workers.
func (p *panel) addIdeal(c cell, ideal func(moreWorkers float64) float64) {
	p.addGuide("ideal", at(float64(c.Base.Workers()), ideal(1)), at(float64(c.Workers()), ideal(c.MoreWorkers())))
}

func linear(moreWorkers float64) float64 { return moreWorkers }
func constant(float64) float64           { return 1 }

const (
	levelCaption = "A level line ran on one thread only."
	baseCaption  = "The base is the same mode on its fewest threads."
)

var (
	timeThreads = threadPlot{
		name: "time-threads", y: secondsAxis, value: cell.Time,
		caption: "Time from a graph in memory to its partition. The default schedule is chunks. " + levelCaption,
	}
	modularityThreads = threadPlot{name: "modularity-threads", y: modularityAxis, value: cell.Quality, caption: levelCaption}
	strongScaling     = threadPlot{name: "strong-scaling", y: speedUpAxis, value: cell.SpeedUp, ideal: linear, caption: baseCaption}
	efficiencyThreads = threadPlot{
		name: "efficiency-threads", y: efficiencyAxis, value: cell.Efficiency, ideal: constant,
		caption: "Speed-up over the growth in threads. " + baseCaption,
	}
	weakScaling = threadPlot{
		name: "weak-scaling", y: efficiencyAxis, value: cell.Efficiency, ideal: constant,
		caption: "Weak scaling: synthetic graphs that grow with the threads. " + baseCaption,
	}
)

// measuredPoints are relative to the timed one-thread runs or, without any, to the metered one.
func measuredPoints(s summary.Study, metered cell) []point {
	return pointsOf(summary.Filter(s.Measured(metered), func(c cell) bool { return c.Workers() > 1 }), func(c cell) point {
		if c.Base != nil && c.Base.Workers() == 1 {
			return point{exactly(float64(c.Workers())), c.SpeedUp()}
		}
		return at(float64(c.Workers()), metered.Seconds/c.Seconds)
	})
}

// projection draws each mode's projected line, and the points that were measured.
func (d drawing) projection() *Figure {
	f := &Figure{Name: "projection", caption: d.study.ModelCaption()}
	projected := summary.Filter(d.study.Metered, func(c cell) bool { return len(c.Projected) > 0 })
	for _, problem := range summary.GroupBy(projected, cell.Case) {
		f.addPanel(problem[0].Case(), axis{label: "cores", base: 2, whole: true}, speedUpAxis, func(p *panel) {
			most := 1.0
			for _, c := range problem {
				points := []point{at(1, 1)}
				for _, on := range c.Projected {
					points = append(points, at(float64(on.Cores), on.SpeedUp))
					most = max(most, float64(on.Cores))
				}
				look := d.styles[c.Variant()]
				p.add(c.Variant()+", measured", look, scatter, measuredPoints(d.study, c))
				look.marker.hollow = true
				p.add(c.Variant()+", projected", look, curve, points)
			}
			p.addGuide("ideal", at(1, 1), at(most, most))
		})
	}
	return f
}
