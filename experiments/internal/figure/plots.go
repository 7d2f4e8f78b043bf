package figure

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/experiments/internal/summary"
)

type cell = summary.Cell

// drawing is a study with the styles of its modes.
type drawing struct {
	study  summary.Study
	styles styles
}

// All returns the figures for which a study has data.
func All(s summary.Study) []*Figure {
	d := drawing{s, stylesOf(s)}
	done := summary.Filter(s.Cells, finished)
	fixed, weak := summary.Filter(done, fixedSize), summary.Filter(done, func(c cell) bool { return c.Weak })
	fullSpeed := onMostCores(fixed)
	return drawn(
		d.againstThreads(fixed, timeThreads), d.againstThreads(fixed, modularityThreads), d.againstThreads(fixed, strongScaling),
		d.againstThreads(fixed, efficiencyThreads), d.againstThreads(weak, weakScaling), phaseShares(fixed), phaseSpeedUp(fixed),
		d.projection(), d.profile(onMostCores(summary.Filter(s.Cells, fixedSize))),
		d.qualityAgainstTime(fullSpeed), d.timeAgainstSize(fullSpeed), d.nmiAgainstMixing(fullSpeed),
	)
}

// Compared returns the figure of two sides of a comparison: their times against threads or,
// with one number of threads, against modularity.
func Compared(s summary.Study) []*Figure {
	d := drawing{s, stylesOf(s)}
	fixed := summary.Filter(summary.Filter(s.Cells, finished), fixedSize)
	figures := drawn(d.againstThreads(fixed, timeThreads), d.qualityAgainstTime(onMostCores(fixed)))
	if len(figures) == 0 {
		return nil
	}
	figures[0].Name = "compare"
	return figures[:1]
}

func drawn(figures ...*Figure) []*Figure {
	return summary.Filter(figures, func(f *Figure) bool { return len(f.panels) > 0 })
}

func fixedSize(c cell) bool { return !c.Weak }

// withOwnCores keeps the cells that had a core for each thread.
func withOwnCores(cells []cell) []cell {
	return summary.Filter(cells, func(c cell) bool { return !c.Oversubscribed })
}

// onMostCores keeps, of each variant on each case, the most threads that had a core each.
func onMostCores(cells []cell) (kept []cell) {
	for _, alike := range summary.GroupBy(withOwnCores(cells), func(c cell) [2]string { return [2]string{c.Case(), c.Variant()} }) {
		kept = append(kept, slices.MaxFunc(alike, summary.ByWorkers))
	}
	return kept
}

func pointsOf(cells []cell, place func(cell) point) (points []point) {
	for _, c := range cells {
		points = append(points, place(c))
	}
	return points
}

const intervalCaption = "Medians; bars are 95% confidence intervals."

// qualityAgainstTime joins the time limits of an anytime search into one line.
func (d drawing) qualityAgainstTime(cells []cell) *Figure {
	f := &Figure{Name: "quality-time", caption: "Up and left is better. Threads are in brackets. " + intervalCaption}
	solver := func(c cell) string { return withoutLimit(c).Solver() }
	for _, solved := range summary.GroupBy(cells, cell.Case) {
		if len(solved) < 2 {
			continue
		}
		f.addPanel(solved[0].Case(), secondsAxis, modularityAxis, func(p *panel) {
			for _, limits := range summary.GroupBy(solved, solver) {
				p.add(solver(limits[0]), d.styles[limits[0].Variant()], curve, pointsOf(limits, func(c cell) point { return point{c.Time(), c.Quality()} }))
			}
		})
	}
	return f
}

// family names the cases that differ from c's only in size.
func family(c cell) string {
	c.Graph = c.Family
	return c.Case()
}

func (d drawing) timeAgainstSize(cells []cell) *Figure {
	f := &Figure{Name: "time-size", caption: "Threads are in brackets. " + intervalCaption}
	for _, graphs := range summary.GroupBy(summary.Filter(cells, func(c cell) bool { return c.Family != "" }), family) {
		byEdges := func(a, b cell) int { return cmp.Compare(a.Edges, b.Edges) }
		small, large := slices.MinFunc(graphs, byEdges), slices.MaxFunc(graphs, byEdges)
		if large.Edges <= small.Edges*3/2 {
			continue
		}
		title := family(small)
		if stem, _, scaled := strings.Cut(small.Case(), " ×"); scaled && small.Resolution == 1 {
			title = stem
		}
		f.addPanel(title, axis{label: "million edges", base: 10}, secondsAxis, func(p *panel) {
			millions := func(c cell) float64 { return float64(c.Edges) / 1e6 }
			for _, sizes := range summary.GroupBy(graphs, cell.Solver) {
				p.add(sizes[0].Solver(), d.styles[sizes[0].Variant()], curve, pointsOf(sizes, func(c cell) point { return point{exactly(millions(c)), c.Time()} }))
			}
			p.addGuide("constant time per edge", at(millions(small), small.Seconds), at(millions(large), small.Seconds*millions(large)/millions(small)))
		})
	}
	return f
}

func (d drawing) nmiAgainstMixing(cells []cell) *Figure {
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
		f.addPanel(title(graphs[0]), axis{label: "measured mixing"}, axis{label: "NMI", from0: true}, func(p *panel) {
			for _, mixings := range summary.GroupBy(graphs, cell.Solver) {
				p.add(mixings[0].Solver(), d.styles[mixings[0].Variant()], curve, pointsOf(mixings, func(c cell) point { return at(*c.Mixing, c.NMI) }))
			}
		})
	}
	return f
}
