package figure

import (
	"fmt"
	"math"
	"slices"

	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/experiments/internal/summary"
)

// leastGraphs is the number of graphs from which a plot across graphs is drawn.
const leastGraphs = 3

// sameModularity is the difference below which two modularities tie.
const sameModularity = 1e-4

// profile draws Dolan and Moré's performance profile of time, and one of modularity. It takes
// the cases that every solver was tried on, so that a run that did not finish counts against its solver.
func (d drawing) profile(cells []cell) *Figure {
	solvers := len(summary.GroupBy(cells, cell.Variant))
	cases := summary.Filter(summary.GroupBy(cells, cell.Case), func(tried []cell) bool {
		return len(tried) == solvers && slices.ContainsFunc(tried, finished)
	})
	f := &Figure{Name: "performance-profile", caption: fmt.Sprintf(
		"The share of %d graphs on which a mode's median is within so much of the best mode's. Up and left is better. Threads are in brackets.", len(cases))}
	if solvers < 2 || len(cases) < leastGraphs {
		return f
	}
	shareAxis := axis{label: "share of the graphs", from0: true}
	f.addPanel("time", axis{label: "time over the fastest", base: 2}, shareAxis, func(p *panel) {
		d.addSteps(p, cases, 1, func(c, rival cell) float64 { return c.Seconds / rival.Seconds })
	})
	f.addPanel("modularity", axis{label: "modularity below the highest", base: 10}, shareAxis, func(p *panel) {
		d.addSteps(p, cases, sameModularity, func(c, rival cell) float64 { return max(rival.Q-c.Q, sameModularity) })
	})
	return f
}

func finished(c cell) bool { return c.Status == record.Done }

// addSteps draws, for each variant, the share of the cases in which it lags the best by at most x. even is the lag of a tie.
func (d drawing) addSteps(p *panel, cases [][]cell, even float64, lag func(c, rival cell) float64) {
	lags, greatest := map[string][]float64{}, even
	for _, tried := range cases {
		tried = summary.Filter(tried, finished)
		for _, c := range tried {
			worst := math.Inf(-1)
			for _, rival := range tried {
				worst = max(worst, lag(c, rival))
			}
			if p.x.holds(worst) {
				lags[c.Variant()], greatest = append(lags[c.Variant()], worst), max(greatest, worst)
			}
		}
	}
	if greatest == even {
		return
	}
	for _, c := range cases[0] {
		steps, share := []point{at(even, 0)}, 0.0
		for i, x := range slices.Sorted(slices.Values(lags[c.Variant()])) {
			steps = append(steps, at(x, share))
			share = float64(i+1) / float64(len(cases))
			steps = append(steps, at(x, share))
		}
		p.add(c.Solver(), d.styles[c.Variant()], line, append(steps, at(greatest, share)))
	}
}
