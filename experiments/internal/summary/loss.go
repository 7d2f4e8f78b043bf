package summary

import (
	"fmt"
	"slices"

	"github.com/plouvain/plouvain/experiments/internal/record"
)

// The causes for which a run's workers do not speed it up.
const (
	waiting  = iota // The workers wait at barriers.
	idling          // The others idle while one worker runs serial code.
	moreWork        // They work for longer than the base did, because they read more or each read is slower.
	outside         // Time passes outside the phases, as in starting the workers. It counts under the first phase.
	causeKinds
)

var causeNames = [causeKinds]string{"waiting at barriers", "serial code", "extra working time", "time outside the phases"}

// Losses holds the share of the workers' time, threads × seconds, that each cause took in each phase.
type Losses [len(record.PhaseNames)][causeKinds]float64

// PhaseUsage holds the medians of a phase's [record.Counts].
type PhaseUsage struct{ Working, Waiting, Serial, Arcs float64 }

func usageOf(rows []record.Row) (phases [len(record.PhaseNames)]PhaseUsage) {
	for i := range phases {
		phases[i] = PhaseUsage{
			Working: median(rows, func(r record.Row) float64 { return r.Usage.List()[i].Working }),
			Waiting: median(rows, func(r record.Row) float64 { return r.Usage.List()[i].Waiting }),
			Serial:  median(rows, func(r record.Row) float64 { return r.Usage.List()[i].Serial }),
			Arcs:    median(rows, func(r record.Row) float64 { return float64(r.Usage.List()[i].Arcs) }),
		}
	}
	return phases
}

// totalUsage sums the phases.
func (c Cell) totalUsage() (total PhaseUsage) {
	for _, u := range c.Usage {
		total = PhaseUsage{total.Working + u.Working, total.Waiting + u.Waiting, total.Serial + u.Serial, total.Arcs + u.Arcs}
	}
	return total
}

// explained reports whether the cell has several workers, a core for each, and their usage.
// Searches that ran side by side, as under the best effort, add up to far more than the run's time.
func (c Cell) explained() bool {
	const mostCounted = 1.5
	return c.Threads > 1 && !c.Oversubscribed && c.counted() > 0 && c.counted() < mostCounted*c.Seconds
}

// counted returns the seconds that the usage accounts for.
func (c Cell) counted() float64 {
	total := c.totalUsage()
	return total.Serial + (total.Working+total.Waiting)/float64(c.Threads)
}

// uncounted returns the workers' time that the usage does not account for.
func (c Cell) uncounted() float64 { return (c.Seconds - c.counted()) * float64(c.Workers()) }

// losses counts only waiting and serial code if the cell has no base.
func (c Cell) losses() (l Losses) {
	workers := float64(c.Workers())
	for phase, u := range c.Usage {
		l[phase][waiting] = u.Waiting / (workers * c.Seconds)
		l[phase][idling] = u.Serial * (workers - 1) / (workers * c.Seconds)
		if c.Scaled() {
			base := c.Base.Usage[phase]
			l[phase][moreWork] = (u.Working + u.Serial - c.growth()*(base.Working+base.Serial)) / (workers * c.Seconds)
		}
	}
	if c.Scaled() {
		l[0][outside] = (c.uncounted() - c.growth()*c.Base.uncounted()) / (workers * c.Seconds)
	}
	return l
}

func (l Losses) total(cause int) (share float64) {
	for _, phase := range l {
		share += phase[cause]
	}
	return share
}

// largest returns the cause that took most, and the phase in which it did.
func (l Losses) largest() (cause, phase int) {
	for other := range causeKinds {
		if l.total(other) > l.total(cause) {
			cause = other
		}
	}
	for other := range l {
		if l[other][cause] > l[phase][cause] {
			phase = other
		}
	}
	return cause, phase
}

// largestLosses has a sentence for each mode that was run on several thread counts, about the
// highest. If there is no such mode, it has one for the first that had several threads.
func (s Study) largestLosses() (sentences []string) {
	cells := Filter(s.Cells, Cell.explained)
	modes := GroupBy(Filter(cells, Cell.Scaled), func(c Cell) string { return fmt.Sprint(c.Variant(), c.Weak) })
	if len(modes) == 0 && len(cells) > 0 {
		modes = GroupBy(cells, Cell.Variant)[:1]
	}
	for _, mode := range modes {
		most := slices.MaxFunc(mode, ByWorkers).Workers()
		sentences = append(sentences, largestLoss(Filter(mode, func(c Cell) bool { return c.Workers() == most })))
	}
	return sentences
}

// largestLoss describes the mean losses of one solver's cells.
func largestLoss(cells []Cell) string {
	var mean Losses
	for _, c := range cells {
		for phase, shares := range c.losses() {
			for cause, share := range shares {
				mean[phase][cause] += share / float64(len(cells))
			}
		}
	}
	where := "on " + cells[0].Case()
	if len(cells) > 1 {
		where = fmt.Sprintf("in the mean over %d graphs", len(cells))
	}
	if cells[0].Weak {
		where += " under weak scaling"
	}
	cause, phase := mean.largest()
	if cause != outside {
		where += fmt.Sprintf(", most of all in the phase %s (%s)", record.PhaseNames[phase], percent(mean[phase][cause]))
	}
	return fmt.Sprintf("The largest loss of %s on %d threads is %s, which takes %s of the workers' time %s.",
		cells[0].Variant(), cells[0].Workers(), causeNames[cause], percent(mean.total(cause)), where)
}

func (s Study) lossTable() table {
	t := table{"Why scaling stops",
		"Shares of the workers' time, threads × seconds. Serial is the others' idling while one runs. Extra is the working time beyond\n" +
			"that on the fewest threads: more work where the arcs that were read grew too, and otherwise slower work, as from memory.",
		[][]string{{"Graph", "Mode", "Efficiency", "Waiting", "Serial", "Extra", "Outside phases", "Growth of arcs", "Largest loss", "CPU seconds", "Page faults"}}}
	for _, c := range Filter(s.Cells, func(c Cell) bool { return c.explained() && c.Scaled() }) {
		l := c.losses()
		cause, phase := l.largest()
		largest := causeNames[cause]
		if cause != outside {
			largest += ": " + record.PhaseNames[phase]
		}
		t.rows = append(t.rows, []string{
			c.Case(), c.Solver(), percent(c.Efficiency().Value), percent(l.total(waiting)), percent(l.total(idling)), percent(l.total(moreWork)),
			percent(l.total(outside)), twoDecimals(c.totalUsage().Arcs / c.Base.totalUsage().Arcs / c.growth()), largest, Brief(c.CPUSeconds), fixed(c.PageFaults, 0),
		})
	}
	return t
}
