package summary

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/internal/manycore"
)

// Projection is the medians of a metered cell on one number of cores.
type Projection struct {
	Cores                         int
	Seconds, SpeedUp              float64
	SerialShare                   float64 // of Seconds
	Work                          float64
	Loops, BusiestLine, PeakBytes float64
}

// modelledOn returns a row's figures for a number of cores. Those that it lacks are 0.
func modelledOn(r record.Row, cores int) record.Modelled {
	all := passes(r)
	if i := slices.IndexFunc(all, func(m record.Modelled) bool { return m.Cores == cores }); i >= 0 {
		return all[i]
	}
	return record.Modelled{}
}

// passes returns a row's projections. A row without the field modelled has only their seconds.
func passes(r record.Row) []record.Modelled {
	all := r.Modelled
	for i := 1; len(r.Modelled) == 0 && i < len(r.Projected); i++ {
		all = append(all, record.Modelled{Cores: 1 << i, Seconds: r.Projected[i]})
	}
	return all
}

func projections(rows []record.Row) (all []Projection) {
	var counts []int
	for _, r := range rows {
		for _, m := range passes(r) {
			counts = append(counts, m.Cores)
		}
	}
	slices.Sort(counts)
	for _, cores := range slices.Compact(counts) {
		having := Filter(rows, func(r record.Row) bool { return modelledOn(r, cores).Cores == cores })
		of := func(figure func(record.Modelled) float64) float64 {
			return median(Filter(having, func(r record.Row) bool { return len(r.Modelled) > 0 }),
				func(r record.Row) float64 { return figure(modelledOn(r, cores)) })
		}
		all = append(all, Projection{
			Cores:       cores,
			Seconds:     median(having, func(r record.Row) float64 { return modelledOn(r, cores).Seconds }),
			SpeedUp:     median(having, func(r record.Row) float64 { return r.Seconds / modelledOn(r, cores).Seconds }),
			SerialShare: of(func(m record.Modelled) float64 { return m.Serial / m.Seconds }),
			Work:        of(func(m record.Modelled) float64 { return m.Work }),
			Loops:       of(func(m record.Modelled) float64 { return float64(m.Loops) }),
			BusiestLine: of(func(m record.Modelled) float64 { return float64(m.BusiestLine) }),
			PeakBytes:   of(func(m record.Modelled) float64 { return positive(float64(m.PeakBytes)) }),
		})
	}
	return all
}

// on returns the projection for a number of cores, which is all NaN if there is none.
func (c Cell) on(cores int) Projection {
	if i := slices.IndexFunc(c.Projected, func(p Projection) bool { return p.Cores == cores }); i >= 0 {
		return c.Projected[i]
	}
	nan := math.NaN()
	return Projection{cores, nan, nan, nan, nan, nan, nan, nan}
}

// Measured returns the timed cells that a metered one projects: those of its case and
// mode that had a core for each thread.
func (s Study) Measured(metered Cell) []Cell {
	return Filter(s.Cells, func(c Cell) bool {
		return c.Case() == metered.Case() && c.Variant() == metered.Variant() && c.Status == record.Done && !c.Oversubscribed
	})
}

// ModelCaption says what a projection is made of.
func (s Study) ModelCaption() string {
	measured := 1
	for _, c := range s.Cells {
		if c.Status == record.Done && !c.Oversubscribed {
			measured = max(measured, c.Workers())
		}
	}
	caption := fmt.Sprintf("A projection, not a measurement: a bound from load balance. The workers take turns on one core.\n"+
		"A loop costs a barrier (%v on 64 cores), and %v for each atomic write to its busiest cache line.\n"+
		"A fresh huge page costs %v. Memory bandwidth and NUMA are ignored. Nothing in this study was measured past %s.",
		manycore.Barrier(64), manycore.LineTransfer, manycore.PageClearing, plural(measured, "core"))
	if slices.ContainsFunc(s.Rows, func(r record.Row) bool { return len(r.Projected) > 0 && len(r.Modelled) == 0 }) {
		caption += "\nRows without the field modelled count only one thread's work and span."
	}
	return caption
}

// projectionTables returns the tables of the metered cells: the main ones, and the details.
func (s Study) projectionTables() (main, details Document) {
	cells := Filter(s.Metered, func(c Cell) bool { return len(c.Projected) > 0 })
	var counts []int
	for _, c := range cells {
		for _, p := range c.Projected {
			counts = append(counts, p.Cores)
		}
	}
	slices.Sort(counts)
	counts = slices.Compact(counts)
	main = Document{s.projectedSpeedUp(cells, counts)}
	for _, cores := range slices.Backward(counts) {
		if !slices.ContainsFunc(cells, func(c Cell) bool { return !finite(c.on(cores).Seconds) }) {
			main = append(main, modesCompared(cells, cores))
			details = append(details, limits(cells, cores))
			break
		}
	}
	return append(main, s.modelError(cells)), append(details, growth(cells))
}

func (s Study) projectedSpeedUp(cells []Cell, counts []int) table {
	t := table{"Projected speed-up", s.ModelCaption() + "\nEach figure is a one-thread run's time, under the same model, over the projected time.",
		[][]string{{"Graph", "Mode", "Outside parallel loops"}}}
	for _, cores := range counts {
		t.rows[0] = append(t.rows[0], fmt.Sprint(cores, " cores"))
	}
	for _, c := range cells {
		row := []string{c.Case(), c.Variant(), percent(c.SerialShare)}
		for _, cores := range counts {
			row = append(row, fixed(c.on(cores).SpeedUp, 1))
		}
		t.rows = append(t.rows, row)
	}
	return t
}

// modesCompared gives each mode's mean over the same graphs.
func modesCompared(cells []Cell, cores int) table {
	modes := len(GroupBy(cells, Cell.Variant))
	complete := Filter(GroupBy(cells, Cell.Case), func(alike []Cell) bool { return len(alike) == modes })
	if len(complete) < 2 {
		return table{}
	}
	speedUp := func(c Cell) float64 { return c.on(cores).SpeedUp }
	logSpeedUp := func(c Cell) estimate { return estimateLogMedian([]float64{speedUp(c)}) }
	return table{fmt.Sprintf("Projected speed-up on %d cores", cores), "On the graphs that were projected in every mode.",
		ratios(slices.Concat(complete...), logSpeedUp, func(c Cell) string { return fixed(speedUp(c), 1) })}
}

func (s Study) modelError(cells []Cell) table {
	t := table{"Error of the projection", "Projected seconds against measured ones. An error below 0 means that the model flatters.",
		[][]string{{"Graph", "Mode", "Cores", "Projected", "Measured", "Error"}}}
	errorsOn := map[int][]float64{}
	for _, c := range cells {
		for _, measured := range s.Measured(c) {
			projected := c.on(measured.Threads).Seconds
			if off := projected/measured.Seconds - 1; finite(off) {
				errorsOn[measured.Threads] = append(errorsOn[measured.Threads], off)
				t.rows = append(t.rows, []string{
					c.Case(), c.Variant(), strconv.Itoa(measured.Threads), Brief(projected), Brief(measured.Seconds), percent(off),
				})
			}
		}
	}
	for _, cores := range slices.Sorted(maps.Keys(errorsOn)) {
		var sum, size float64
		for _, off := range errorsOn[cores] {
			sum, size = sum+off, size+math.Abs(off)
		}
		n := float64(len(errorsOn[cores]))
		t.rows = append(t.rows, []string{"**mean**", "", strconv.Itoa(cores), "", "", percent(sum / n)},
			[]string{"**mean size**", "", strconv.Itoa(cores), "", "", percent(size / n)})
	}
	return t
}

func limits(cells []Cell, cores int) table {
	t := table{fmt.Sprintf("What limits %d cores", cores),
		"From the model. Loops are those that workers share. Writes are the atomic ones to each loop's busiest\n" +
			"cache line, summed over the loops.",
		[][]string{{"Graph", "Mode", "Projected seconds", "Serial", "Work over one thread's", "Loops", "Busiest-line writes"}}}
	for _, c := range cells {
		p := c.on(cores)
		t.rows = append(t.rows, []string{
			c.Case(), c.Variant(), Brief(p.Seconds), percent(p.SerialShare), fixed(p.Work/c.Seconds, 2), fixed(p.Loops, 0), fixed(p.BusiestLine, 0),
		})
	}
	return t
}

// growth compares the most workers that were modelled with two.
func growth(cells []Cell) table {
	t := table{"Work and memory of many workers",
		"Over those of two workers. Both are measured under the model, where every worker gets its share of the tasks.",
		[][]string{{"Graph", "Mode", "Workers", "Work", "Peak MB of two", "Peak MB", "Memory"}}}
	for _, c := range cells {
		two, most := c.on(2), slices.MaxFunc(c.Projected, func(a, b Projection) int { return cmp.Compare(a.Cores, b.Cores) })
		if most.Cores > 2 && finite(most.Work/two.Work) {
			t.rows = append(t.rows, []string{
				c.Case(), c.Variant(), strconv.Itoa(most.Cores), fixed(most.Work/two.Work, 2),
				fixed(two.PeakBytes/1e6, 0), fixed(most.PeakBytes/1e6, 0), fixed(most.PeakBytes/two.PeakBytes, 2),
			})
		}
	}
	return t
}
