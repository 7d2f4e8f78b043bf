// Package summary turns the rows of a study into medians, speed-ups and tables.
// A figure that is unknown or undefined is NaN.
package summary

import (
	"fmt"
	"math"
	"slices"

	"github.com/plouvain/plouvain/experiments/internal/record"
)

// Sequential is the mode that parallel speed-up is measured against.
const Sequential = "sequential"

// Cell sums up the runs of one configuration, over all seeds and repeats. Its
// figures are medians unless their names say otherwise.
type Cell struct {
	record.Config
	record.Input
	// Status is TimedOut if any run did, since the median of the others would flatter.
	Status                        record.Status
	Runs                          int
	Peer, Checked, Oversubscribed bool

	Seconds, Fastest, Slowest float64
	ProcessSeconds, PeakBytes float64
	Phases                    [len(record.PhaseNames)]float64
	Q, LowestQ, HighestQ      float64
	NMI, MostDisconnected     float64
	Communities               float64
	Rounds, BytesSent         float64 // between ranks

	SpeedUp         float64 // over the same mode on one thread
	OverSequential  float64
	QOverSequential float64 // a difference
	Sweeps          float64 // Seconds as a multiple of a bare sweep over the edges

	SerialShare float64      // of a metered run, outside parallel loops
	Projected   []Projection // by increasing cores
}

// Case names the problem that the cell solves: its graph and resolution.
func (c Cell) Case() string {
	if c.Resolution == 1 {
		return c.Graph
	}
	return fmt.Sprintf("%s, γ = %g", c.Graph, c.Resolution)
}

// Solver names what solved it: the mode and its threads, or its ranks × threads.
func (c Cell) Solver() string {
	switch {
	case c.Metered:
		return c.Mode
	case c.Ranks > 0:
		return fmt.Sprintf("%s (%d×%d)", c.Mode, c.Ranks, c.Threads)
	}
	return fmt.Sprintf("%s (%d)", c.Mode, c.Threads)
}

// Efficiency is the speed-up for each thread.
func (c Cell) Efficiency() float64 { return c.SpeedUp / float64(c.Workers()) }

// KarpFlatt is the serial fraction that would explain the speed-up by Amdahl's law.
func (c Cell) KarpFlatt() float64 {
	if c.Workers() == 1 || c.Oversubscribed {
		return math.NaN()
	}
	p := float64(c.Workers())
	return (1/c.SpeedUp - 1/p) / (1 - 1/p)
}

// Study is the summary of a set of rows.
type Study struct {
	Rows []record.Row
	// Cells holds the timed runs and Metered the others, graph by graph.
	Cells, Metered []Cell
}

// Of summarises rows, one for each run.
func Of(rows []record.Row) Study {
	s := Study{Rows: rows}
	for _, runs := range configurations(rows) {
		if cell := summarise(runs); cell.Metered {
			s.Metered = append(s.Metered, cell)
		} else {
			s.Cells = append(s.Cells, cell)
		}
	}
	for i := range s.Cells {
		c := &s.Cells[i]
		sequential := s.find(*c, Sequential, 1)
		c.SpeedUp = s.find(*c, c.Mode, 1).Seconds / c.Seconds
		c.OverSequential, c.QOverSequential = sequential.Seconds/c.Seconds, c.Q-sequential.Q
		c.Sweeps = c.Seconds / s.sweepSeconds(*c)
	}
	return s
}

// configurations groups the rows. Rounds are shuffled, so it gives every graph's
// modes in the order in which the study first met them.
func configurations(rows []record.Row) [][]record.Row {
	groups := GroupBy(rows, func(r record.Row) record.Config { return r.Config })
	graphs := GroupBy(groups, func(runs []record.Row) string { return runs[0].Graph })
	setting := func(runs []record.Row) record.Config {
		config := runs[0].Config
		config.Graph = ""
		return config
	}
	rank := map[record.Config]int{}
	for i, same := range GroupBy(groups, setting) {
		rank[setting(same[0])] = i
	}
	for _, graph := range graphs {
		slices.SortFunc(graph, func(a, b []record.Row) int { return rank[setting(a)] - rank[setting(b)] })
	}
	return slices.Concat(graphs...)
}

func summarise(runs []record.Row) Cell {
	first := runs[0]
	c := Cell{Config: first.Config, Input: first.Input, Peer: first.Peer, Status: record.Done}
	done := Filter(runs, func(r record.Row) bool { return r.Status == record.Done })
	if slices.ContainsFunc(runs, func(r record.Row) bool { return r.Status == record.TimedOut }) {
		c.Status, done = record.TimedOut, nil
	} else if len(done) == 0 {
		c.Status = record.Failed
	}
	c.Runs = len(done)
	c.Checked = !slices.ContainsFunc(done, func(r record.Row) bool { return !r.Checked })
	c.Oversubscribed = slices.ContainsFunc(runs, func(r record.Row) bool { return r.Oversubscribed })

	c.Fastest, c.Seconds, c.Slowest = spread(done, func(r record.Row) float64 { return r.Seconds })
	c.LowestQ, c.Q, c.HighestQ = spread(done, func(r record.Row) float64 { return Known(r.Modularity) })
	_, _, c.MostDisconnected = spread(done, func(r record.Row) float64 { return Known(r.Disconnected) })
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

// find returns the cell of another mode and thread count on c's case, in one process.
func (s Study) find(c Cell, mode string, threads int) Cell {
	c.Mode, c.Threads = mode, threads
	for _, other := range s.Cells {
		if c.Ranks = min(other.Ranks, 1); other.Config == c.Config {
			return other
		}
	}
	return Cell{Seconds: math.NaN(), Q: math.NaN()}
}

// sweepSeconds pools the bare sweeps made on c's graph and threads, by any mode.
func (s Study) sweepSeconds(c Cell) float64 {
	alike := Filter(s.Rows, func(r record.Row) bool { return r.Graph == c.Graph && r.Threads == c.Threads })
	return median(alike, func(r record.Row) float64 { return positive(r.SweepSeconds) })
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

// spread returns the least, median and greatest of the known values.
func spread(rows []record.Row, value func(record.Row) float64) (low, middle, high float64) {
	var values []float64
	for _, row := range rows {
		if x := value(row); finite(x) {
			values = append(values, x)
		}
	}
	n := len(values)
	if n == 0 {
		return math.NaN(), math.NaN(), math.NaN()
	}
	slices.Sort(values)
	return values[0], (values[(n-1)/2] + values[n/2]) / 2, values[n-1]
}

func median(rows []record.Row, value func(record.Row) float64) float64 {
	_, middle, _ := spread(rows, value)
	return middle
}

// geometricMean is NaN if any value is, so that a missing graph cannot improve it.
func geometricMean(values []float64) float64 {
	sum := 0.0
	for _, value := range values {
		sum += math.Log(value)
	}
	return math.Exp(sum / float64(len(values)))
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

// Filter returns a new slice of the items to keep.
func Filter[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}
