package summary

import (
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/experiments/internal/record"
)

// Side is the rows of one build, machine or policy.
type Side struct {
	Name string
	Rows []record.Row
}

// labelled returns the rows under the side's name. If they have several labels, those follow it.
func (s Side) labelled() (rows []record.Row) {
	mixed := len(GroupBy(s.Rows, func(r record.Row) string { return r.Label })) > 1
	for _, row := range s.Rows {
		if mixed {
			row.Label = s.Name + ": " + row.Label
		} else {
			row.Label = s.Name
		}
		rows = append(rows, row)
	}
	return rows
}

// Comparison pairs the configurations that two sides share.
type Comparison struct {
	// Study holds both sides, labelled by their names.
	Study
	a, b     string
	pairs    []pair
	unpaired int
}

type pair struct{ a, b Cell }

// speed estimates the logarithm of a's time over b's, and gain b's modularity less a's.
func (p pair) speed() estimate { return p.a.logTime.minus(p.b.logTime) }
func (p pair) gain() estimate  { return p.b.quality.minus(p.a.quality) }

func (p pair) solver() string {
	c := p.a
	c.Tag = ""
	if p.b.Mode != c.Mode {
		c.Mode += " against " + p.b.Mode
	}
	return c.Solver() + c.crowding()
}

// Compare pairs cells by graph, resolution, workers and mode. If each side has a single mode,
// those two are paired whatever they are.
func Compare(a, b Side) (Comparison, error) {
	var rows []record.Row
	singleModes := true
	for _, side := range []Side{a, b} {
		singleModes = singleModes && len(GroupBy(side.Rows, func(r record.Row) string { return r.Mode })) == 1
		rows = append(rows, side.labelled()...)
	}
	c := Comparison{Study: Of(rows), a: a.Name, b: b.Name}
	problem := func(cell Cell) record.Config {
		cell.Pin = ""
		if singleModes {
			cell.Mode = ""
		}
		return cell.Config
	}
	ofA := map[string]bool{}
	for _, row := range rows[:len(a.Rows)] {
		ofA[row.Label] = true
	}
	for _, alike := range GroupBy(c.Cells, problem) {
		left := Filter(alike, func(cell Cell) bool { return ofA[cell.origin.Label] })
		right := Filter(alike, func(cell Cell) bool { return !ofA[cell.origin.Label] })
		for i, side := range [][]Cell{left, right} {
			if len(side) > 1 {
				mixed := []Side{a, b}[i]
				return c, fmt.Errorf("%s has the same runs from several settings (%s): compare two of them by those names, with -o and their folder",
					mixed.Name, strings.Join(Of(mixed.Rows).Names(), "; "))
			}
		}
		if len(alike) == 2 {
			c.pairs = append(c.pairs, pair{left[0], right[0]})
		} else {
			c.unpaired++
		}
	}
	if len(c.pairs) == 0 {
		return c, fmt.Errorf("%s and %s share no graph, mode and number of threads", a.Name, b.Name)
	}
	return c, nil
}

// Report returns the settings, every pair, and each solver's means over the graphs.
func (c Comparison) Report() Document {
	t := table{
		fmt.Sprintf("%s against %s", c.b, c.a),
		fmt.Sprintf("Median seconds. The ratio is the time of %s over that of %s, so above 1 %[2]s is faster. The change of modularity is from %[1]s to %[2]s.\n", c.a, c.b) +
			intervalCaption + " The verdict names a side only if the ratio's interval leaves out 1.",
		[][]string{{"Graph", "Mode", c.a, c.b, "Ratio", "Verdict", "Change of modularity"}},
	}
	add := func(graph, solver, a, b string, speed, gain estimate) {
		t.rows = append(t.rows, []string{graph, solver, a, b, speed.exp().format(twoDecimals), c.verdict(speed.exp()), gain.interval().format(difference)})
	}
	for _, p := range c.pairs {
		add(p.a.Case(), p.solver(), p.a.unlessUnfinished(Brief(p.a.Seconds)), p.b.unlessUnfinished(Brief(p.b.Seconds)), p.speed(), p.gain())
	}
	for _, pairs := range GroupBy(c.pairs, pair.solver) {
		if len(pairs) > 1 {
			add("**geometric mean**", pairs[0].solver(), "", "", meanOf(mapped(pairs, pair.speed)), meanOf(mapped(pairs, pair.gain)))
		}
	}
	remarks := c.warnings()
	if c.unpaired > 0 {
		remarks = append(remarks, fmt.Sprintf("Left out, as only one side has them: %s.", plural(c.unpaired, "configuration")))
	}
	return Document{c.settings(), t, findings(remarks)}
}

func (c Comparison) verdict(speed Interval) string {
	switch {
	case speed.Low > 1:
		return c.b + " is faster"
	case speed.High < 1:
		return c.a + " is faster"
	case finite(speed.Low):
		return "no clear difference"
	case finite(speed.Value):
		return "too few runs"
	}
	return unknown
}

// WriteCSV writes a line for each pair.
func (c Comparison) WriteCSV(w io.Writer) error {
	lines := [][]string{strings.Fields(`graph a b mode_a mode_b ranks threads resolution runs_a runs_b seconds_a seconds_b
		ratio ratio_low ratio_high modularity_change modularity_change_low modularity_change_high`)}
	for _, p := range c.pairs {
		speed, gain := p.speed().exp(), p.gain().interval()
		lines = append(lines, append([]string{p.a.Graph, c.a, c.b, p.a.Mode, p.b.Mode, strconv.Itoa(p.a.Ranks)}, csvFigures(
			float64(p.a.Threads), p.a.Resolution, float64(p.a.Runs), float64(p.b.Runs), p.a.Seconds, p.b.Seconds,
			speed.Value, speed.Low, speed.High, gain.Value, gain.Low, gain.High)...))
	}
	return csv.NewWriter(w).WriteAll(lines)
}
