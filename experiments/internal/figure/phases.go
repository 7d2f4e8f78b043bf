package figure

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/experiments/internal/summary"
)

func phaseShare(c cell, phase int) float64 {
	var total float64
	for _, seconds := range c.Phases {
		total += seconds
	}
	return c.Phases[phase] / total
}

// phaseShares draws a bar for each solver of a case.
func phaseShares(cells []cell) *Figure {
	const barWidth, barPitch, frameHeight = 8, 11, 64
	f := &Figure{Name: "phases", caption: "Each phase's share of the time, from medians. Threads are in brackets."}
	for _, bars := range summary.GroupBy(summary.Filter(withOwnCores(cells), cell.HasPhases), cell.Case) {
		slices.Reverse(bars) // the axis runs upwards
		p := newPlot(bars[0].Case())
		var below *plotter.BarChart
		for phase, name := range record.PhaseNames {
			chart := &plotter.BarChart{Width: barWidth, Color: rgb(phaseColours[phase]), Horizontal: true}
			for _, c := range bars {
				chart.Values = append(chart.Values, 100*phaseShare(c, phase))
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
		p.X.Label.Text, p.X.Max, p.X.Tick.Marker = "per cent of the time", 100, plot.TickerFunc(linearTicks)
		f.panels, f.height = append(f.panels, p), max(f.height, frameHeight+vg.Length(len(bars))*barPitch)
	}
	return f
}

// leastShare is the share of the time below which a phase's speed-up says nothing.
const leastShare = 0.02

// phaseSpeedUp draws a panel for each case and variant, and in it a line for each phase.
func phaseSpeedUp(cells []cell) *Figure {
	f := &Figure{Name: "phase-speed-up", caption: fmt.Sprintf("From medians. %s A phase that never takes %g%% of the time is left out.", baseCaption, 100*leastShare)}
	title := func(c cell) string { return c.Case() + ": " + c.Variant() }
	for _, counts := range summary.GroupBy(summary.Filter(withOwnCores(cells), cell.HasPhases), title) {
		most := slices.MaxFunc(counts, summary.ByWorkers)
		if !most.Scaled() {
			continue
		}
		f.addPanel(title(most), threadsAxis, speedUpAxis, func(p *panel) {
			for phase, name := range record.PhaseNames {
				if slices.ContainsFunc(counts, func(c cell) bool { return phaseShare(c, phase) >= leastShare }) {
					look := style{colour: rgb(phaseColours[phase]), marker: markers[phase%len(markers)]}
					p.add(name, look, curve, pointsOf(fastestSplits(counts), func(c cell) point {
						return at(float64(c.Workers()), c.Base.Phases[phase]/c.Phases[phase])
					}))
				}
			}
			p.addIdeal(most, linear)
		})
	}
	return f
}
