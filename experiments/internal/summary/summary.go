// Package summary turns the rows of a study into medians, speed-ups and tables.
// A figure that is unknown or undefined is NaN.
package summary

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/plouvain/plouvain/experiments/internal/record"
)

// Sequential is the mode that parallel speed-up is measured against.
const Sequential = "sequential"

// Cell sums up the runs of one configuration in one setting, over all seeds and repeats.
// Its figures are medians unless their names say otherwise.
type Cell struct {
	record.Config
	record.Input
	// Tag names the setting, if the study has several.
	Tag string
	// Status is TimedOut if any run did, since the median of the others would flatter.
	Status                        record.Status
	Runs                          int
	Peer, Checked, Oversubscribed bool

	Seconds, Fastest, Slowest float64
	ProcessSeconds, PeakBytes float64
	CPUSeconds, PageFaults    float64
	Phases                    [len(record.PhaseNames)]float64
	Usage                     [len(record.PhaseNames)]PhaseUsage
	Q, LowestQ, HighestQ      float64
	NMI, MostDisconnected     float64
	Communities               float64
	Rounds, BytesSent         float64 // between ranks

	// Base is the cell of the same problem and mode that finished on the fewest workers. It is nil
	// if those are several and no other count was run.
	Base            *Cell
	OverSequential  float64
	QOverSequential float64 // a difference
	Sweeps          float64 // Seconds as a multiple of a bare sweep over the edges

	SerialShare float64      // of a metered run, outside parallel loops
	Projected   []Projection // by increasing cores

	origin           record.Origin
	logTime, quality estimate
}

// Case names the problem that the cell solves: its graph and resolution.
func (c Cell) Case() string {
	if c.Resolution == 1 {
		return c.Graph
	}
	return fmt.Sprintf("%s, γ = %g", c.Graph, c.Resolution)
}

// Problem is the Case or, of a graph that grows with the threads, that of its family.
func (c Cell) Problem() string {
	if c.Weak {
		c.Graph = c.Family + " × threads"
	}
	return c.Case()
}

// Variant names the mode and its setting.
func (c Cell) Variant() string { return c.Mode + bracketed(c.Tag) }

// Solver names what solved it: the variant and its threads, or its ranks × threads.
func (c Cell) Solver() string {
	switch {
	case c.Metered:
		return c.Variant()
	case c.Ranks > 0:
		return fmt.Sprintf("%s (%d×%d)", c.Variant(), c.Ranks, c.Threads)
	}
	return fmt.Sprintf("%s (%d)", c.Variant(), c.Threads)
}

// ByWorkers orders cells by their number of workers.
func ByWorkers(a, b Cell) int { return cmp.Compare(a.Workers(), b.Workers()) }

// Time is Seconds with its interval.
func (c Cell) Time() Interval { return c.logTime.exp() }

// Quality is Q with its interval.
func (c Cell) Quality() Interval { return c.quality.interval() }

// Scaled reports whether the cell has more workers than its base.
func (c Cell) Scaled() bool { return c.Base != nil && c.Workers() > c.Base.Workers() }

// MoreWorkers is the cell's workers over its base's.
func (c Cell) MoreWorkers() float64 {
	if c.Base == nil {
		return math.NaN()
	}
	return float64(c.Workers()) / float64(c.Base.Workers())
}

// growth is the size of the cell's graph over that of its base's.
func (c Cell) growth() float64 {
	if c.Weak {
		return c.MoreWorkers()
	}
	return 1
}

// logSpeed estimates the logarithm of the base's time over the cell's.
func (c Cell) logSpeed() estimate {
	switch {
	case c.Base == nil:
		return noEstimate
	case c.Base.Config == c.Config:
		return estimate{}
	}
	return c.Base.logTime.minus(c.logTime)
}

// SpeedUp is over the base. Under weak scaling it counts the growth of the graph.
func (c Cell) SpeedUp() Interval { return c.logSpeed().exp().Times(c.growth()) }

// Efficiency is the speed-up over the growth in workers.
func (c Cell) Efficiency() Interval { return c.SpeedUp().Times(1 / c.MoreWorkers()) }

// KarpFlatt is the serial fraction of one thread's time that would explain the speed-up by Amdahl's law.
func (c Cell) KarpFlatt() float64 {
	if !c.Scaled() || c.Oversubscribed || c.Weak {
		return math.NaN()
	}
	s, p, base := c.SpeedUp().Value, float64(c.Workers()), float64(c.Base.Workers())
	return (1/base - s/p) / (s*(1-1/p) - (1 - 1/base))
}

// Study is the summary of a set of rows.
type Study struct {
	Rows []record.Row
	// Cells holds the timed runs and Metered the others, graph by graph.
	Cells, Metered []Cell

	tags map[setting]string
}

// Of summarises rows, one for each run.
func Of(rows []record.Row) Study {
	s := Study{Rows: rows, tags: tagsOf(rows)}
	for _, runs := range configurations(rows) {
		cell := summarise(runs)
		cell.Tag = s.Tag(runs[0])
		if cell.Metered {
			s.Metered = append(s.Metered, cell)
		} else {
			s.Cells = append(s.Cells, cell)
		}
	}
	bases, sweeps := basesOf(s.Cells), sweepSeconds(rows)
	for i := range s.Cells {
		c := &s.Cells[i]
		sequential := s.find(*c, Sequential, 1)
		c.Base = bases[c.line()]
		c.OverSequential, c.QOverSequential = sequential.Seconds/c.Seconds, c.Q-sequential.Q
		c.Sweeps = c.Seconds / positive(sweeps[sweepKey{c.Graph, c.Threads, c.origin}])
	}
	return s
}

// line is shared by the cells that differ only in their workers.
func (c Cell) line() [2]string { return [2]string{c.Problem(), c.Variant()} }

func basesOf(cells []Cell) map[[2]string]*Cell {
	bases := map[[2]string]*Cell{}
	for _, line := range GroupBy(Filter(cells, func(c Cell) bool { return c.Status == record.Done }), Cell.line) {
		if base := slices.MinFunc(line, ByWorkers); len(line) > 1 || base.Workers() == 1 {
			bases[base.line()] = &base
		}
	}
	return bases
}

// configurations groups the rows. Rounds are shuffled, so it gives every graph's
// modes in the order in which the study first met them, each by increasing workers.
func configurations(rows []record.Row) [][]record.Row {
	type configuration struct {
		record.Config
		record.Origin
	}
	groups := GroupBy(rows, func(r record.Row) configuration { return configuration{r.Config, r.Origin()} })
	graphs := GroupBy(groups, func(runs []record.Row) string { return runs[0].Graph })
	variant := func(runs []record.Row) configuration {
		config := runs[0].Config
		config.Graph, config.Threads, config.Ranks = "", 0, 0
		return configuration{config, runs[0].Origin()}
	}
	rank := map[configuration]int{}
	for i, same := range GroupBy(groups, variant) {
		rank[variant(same[0])] = i
	}
	for _, graph := range graphs {
		slices.SortStableFunc(graph, func(a, b []record.Row) int {
			return cmp.Or(rank[variant(a)]-rank[variant(b)], a[0].Workers()-b[0].Workers())
		})
	}
	return slices.Concat(graphs...)
}

func summarise(runs []record.Row) Cell {
	first := runs[0]
	c := Cell{Config: first.Config, Input: first.Input, Peer: first.Peer, Status: record.Done, origin: first.Origin()}
	done := Filter(runs, func(r record.Row) bool { return r.Status == record.Done })
	if slices.ContainsFunc(runs, func(r record.Row) bool { return r.Status == record.TimedOut }) {
		c.Status, done = record.TimedOut, nil
	} else if len(done) == 0 {
		c.Status = record.Failed
	}
	c.Runs = len(done)
	c.Checked = !slices.ContainsFunc(done, func(r record.Row) bool { return !r.Checked })
	c.Oversubscribed = slices.ContainsFunc(runs, func(r record.Row) bool { return r.Oversubscribed })

	seconds := known(done, func(r record.Row) float64 { return r.Seconds })
	modularities := known(done, func(r record.Row) float64 { return Known(r.Modularity) })
	c.Fastest, c.Seconds, c.Slowest = spread(seconds)
	c.LowestQ, c.Q, c.HighestQ = spread(modularities)
	c.logTime, c.quality = estimateLogMedian(seconds), estimateMedian(modularities)
	_, _, c.MostDisconnected = spread(known(done, func(r record.Row) float64 { return Known(r.Disconnected) }))
	c.CPUSeconds = median(done, func(r record.Row) float64 { return positive(r.CPUSeconds) })
	c.PageFaults = median(done, func(r record.Row) float64 { return positive(float64(r.MinorFaults + r.MajorFaults)) })
	c.Usage = usageOf(done)
	c.ProcessSeconds = median(done, func(r record.Row) float64 { return r.ProcessSeconds })
	c.PeakBytes = median(done, func(r record.Row) float64 { return positive(float64(r.PeakBytes)) })
	c.NMI = median(done, func(r record.Row) float64 { return Known(r.NMI) })
	c.Communities = median(done, func(r record.Row) float64 { return Known(r.Communities) })
	for i := range c.Phases {
		c.Phases[i] = median(done, func(r record.Row) float64 { return r.List()[i] })
	}
	c.SerialShare = median(done, func(r record.Row) float64 { return r.SerialSeconds / r.Seconds })
	c.Rounds = median(done, func(r record.Row) float64 { return float64(r.Rounds) })
	c.BytesSent = median(done, func(r record.Row) float64 { return float64(r.BytesSent) })
	c.Projected = projections(done)
	return c
}

// HasPhases reports whether the cell's time is divided into phases.
func (c Cell) HasPhases() bool { return slices.Max(c.Phases[:]) > 0 }

// find returns the cell of another mode and thread count on c's case, in one process. It prefers
// c's own setting. Failing that, the pinning may differ, and for a peer our build and label too.
func (s Study) find(c Cell, mode string, threads int) Cell {
	found := Cell{Seconds: math.NaN(), Q: math.NaN(), logTime: noEstimate}
	for i := range s.Cells {
		switch other := &s.Cells[i]; {
		case other.Mode != mode || other.Threads != threads || other.Ranks > 1 || other.Graph != c.Graph || other.Resolution != c.Resolution:
		case other.Tag == c.Tag:
			return *other
		case other.origin == c.origin, other.Peer && other.origin.Machine == c.origin.Machine && other.origin.Cores == c.origin.Cores:
			found = *other
		}
	}
	return found
}

type sweepKey struct {
	graph   string
	threads int
	origin  record.Origin
}

// sweepSeconds pools the bare sweeps made on each graph and number of threads, by any mode.
func sweepSeconds(rows []record.Row) map[sweepKey]float64 {
	key := func(r record.Row) sweepKey { return sweepKey{r.Graph, r.Threads, r.Origin()} }
	seconds := map[sweepKey]float64{}
	for _, alike := range GroupBy(rows, key) {
		seconds[key(alike[0])] = median(alike, func(r record.Row) float64 { return positive(r.SweepSeconds) })
	}
	return seconds
}

// Known returns the value, or NaN if there is none.
func Known[T int | float64](value *T) float64 {
	if value == nil {
		return math.NaN()
	}
	return float64(*value)
}

func positive(x float64) float64 {
	if x > 0 {
		return x
	}
	return math.NaN()
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// known returns the values that the rows have.
func known(rows []record.Row, value func(record.Row) float64) []float64 {
	return Filter(mapped(rows, value), finite)
}

// spread returns the least, median and greatest of some values.
func spread(values []float64) (low, median, high float64) {
	if len(values) == 0 {
		return math.NaN(), math.NaN(), math.NaN()
	}
	return slices.Min(values), middle(values), slices.Max(values)
}

func median(rows []record.Row, value func(record.Row) float64) float64 {
	return middle(known(rows, value))
}

func mapped[T, U any](items []T, value func(T) U) []U {
	values := make([]U, len(items))
	for i, item := range items {
		values[i] = value(item)
	}
	return values
}

// GroupBy gathers the items that share a key, in order of first appearance.
func GroupBy[T any, K comparable](items []T, key func(T) K) (groups [][]T) {
	position := map[K]int{}
	for _, item := range items {
		i, seen := position[key(item)]
		if !seen {
			i = len(groups)
			position[key(item)], groups = i, append(groups, nil)
		}
		groups[i] = append(groups[i], item)
	}
	return groups
}

// Distinct returns the different keys of some items, in order of first appearance.
func Distinct[T any, K comparable](items []T, key func(T) K) []K {
	return mapped(GroupBy(items, key), func(alike []T) K { return key(alike[0]) })
}

// Filter returns a new slice of the items to keep.
func Filter[T any](items []T, keep func(T) bool) (kept []T) {
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}
