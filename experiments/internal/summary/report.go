package summary

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/experiments/internal/record"
)

// Headline returns the main sections as Markdown. It compares speed with the modes
// in against or, if there is none, with every peer.
func (s Study) Headline(against []string) string {
	var d Document
	if len(s.tags) > 1 {
		d = append(d, s.settings())
	}
	return append(append(d, s.mainTables(against)...), s.findings()).Markdown()
}

// Report returns the whole report.
func (s Study) Report(against []string) Document {
	_, projections := s.projectionTables()
	return slices.Concat(Document{s.findings(), s.settings(), s.graphs()}, s.mainTables(against), Document{s.lossTable()}, projections, s.details())
}

func (s Study) findings() table { return findings(append(s.largestLosses(), s.warnings()...)) }

func (s Study) mainTables(against []string) Document {
	d := Document{s.overview()}
	for _, rival := range GroupBy(s.Cells, func(c Cell) string { return c.Mode }) {
		if slices.Contains(against, rival[0].Mode) || len(against) == 0 && rival[0].Peer {
			d = append(d, s.speedAgainst(rival))
		}
	}
	projections, _ := s.projectionTables()
	return slices.Concat(d, Document{s.strongScaling(), s.weakScaling(), s.acrossRanks()}, projections, Document{s.unfinished()})
}

func (s Study) graphs() table {
	t := table{"Graphs", "Mixing is the measured share of the weight that joins different true communities.",
		[][]string{{"Graph", "Vertices", "Edges", "Mixing", "Synthetic, from"}}}
	for _, rows := range GroupBy(s.Rows, func(r record.Row) string { return r.Graph }) {
		r := slices.MaxFunc(rows, func(a, b record.Row) int { return cmp.Compare(a.Vertices, b.Vertices) })
		if r.Vertices == 0 && r.Status == record.Failed { // it could not be read
			continue
		}
		t.rows = append(t.rows, []string{
			r.Graph, strconv.Itoa(r.Vertices), strconv.Itoa(r.Edges), fixed(Known(r.Mixing), 3), cmp.Or(r.Synthetic, unknown),
		})
	}
	return t
}

// crossTable has a row for each problem and a column for each solver among cells.
func crossTable(cells []Cell, text func(Cell) string) [][]string {
	header := []string{"Graph"}
	solvers := bySolver(cells)
	for _, solver := range solvers {
		header = append(header, solver[0].Solver()+solver[0].crowding())
	}
	rows := [][]string{header}
	for _, solved := range GroupBy(cells, Cell.Problem) {
		row := append([]string{solved[0].Problem()}, slices.Repeat([]string{unknown}, len(solvers))...)
		for _, c := range solved {
			row[1+slices.IndexFunc(solvers, func(solver []Cell) bool { return solver[0].Solver() == c.Solver() })] = text(c)
		}
		rows = append(rows, row)
	}
	return rows
}

// upright turns a cross table that is too wide to read, as with many thread counts, if that narrows it.
func upright(rows [][]string) [][]string {
	const mostColumns = 10
	if len(rows[0]) <= max(mostColumns, len(rows)) {
		return rows
	}
	turned := make([][]string, len(rows[0]))
	for i := range turned {
		turned[i] = mapped(rows, func(row []string) string { return row[i] })
	}
	turned[0][0] = "Mode"
	return turned
}

// bySolver groups cells variant by variant, each by increasing workers.
func bySolver(cells []Cell) (solvers [][]Cell) {
	for _, variant := range GroupBy(cells, Cell.Variant) {
		slices.SortStableFunc(variant, ByWorkers)
		solvers = append(solvers, GroupBy(variant, Cell.Solver)...)
	}
	return solvers
}

// unlessUnfinished returns text, or how the cell's runs ended if they gave no figure.
func (c Cell) unlessUnfinished(text string) string {
	if c.Status != record.Done {
		return string(c.Status)
	}
	return text
}

func (c Cell) crowding() string {
	if c.Oversubscribed {
		return " oversubscribed"
	}
	return ""
}

func (c Cell) markedQ() string {
	if !c.Checked && finite(c.Q) {
		return fixed(c.Q, 4) + "†"
	}
	return fixed(c.Q, 4)
}

func (s Study) overview() table {
	caption := "Median modularity / median seconds, with the graph in memory. Threads are in brackets."
	if slices.ContainsFunc(s.Cells, func(c Cell) bool { return !c.Checked }) {
		caption += "\n† is the peer's own figure: it gives no partition to check."
	}
	return table{"Modularity and time", caption, upright(crossTable(s.Cells, func(c Cell) string {
		return c.unlessUnfinished(c.markedQ() + " / " + Brief(c.Seconds))
	}))}
}

// ratios is a cross table of speed ratios, with their geometric mean and least.
func ratios(cells []Cell, logRatio func(Cell) estimate, text func(Cell) string) [][]string {
	rows := crossTable(cells, text)
	cases := len(rows) - 1
	if cases < 2 {
		return upright(rows)
	}
	means, least := []string{"**geometric mean**"}, []string{"**least**"}
	for _, solver := range bySolver(cells) {
		estimates := mapped(solver, logRatio)
		mean := meanOf(estimates).exp().format(twoDecimals)
		if mean != unknown && len(solver) < cases {
			mean += fmt.Sprintf(" (of %d)", len(solver))
		}
		values := mapped(estimates, func(e estimate) float64 { return math.Exp(e.value) })
		means, least = append(means, mean), append(least, twoDecimals(slices.Min(values)))
	}
	return upright(append(rows, means, least))
}

// speedAgainst compares at equal threads, or with a serial rival's one thread.
func (s Study) speedAgainst(rivals []Cell) table {
	mode := rivals[0].Mode
	serial := !slices.ContainsFunc(rivals, func(c Cell) bool { return c.Threads > 1 })
	rival := func(c Cell) Cell {
		if serial {
			return s.find(c, mode, 1)
		}
		return s.find(c, mode, c.Workers())
	}
	logRatio := func(c Cell) estimate { return rival(c).logTime.minus(c.logTime) }
	cells := Filter(s.Cells, func(c Cell) bool { return !c.Peer && c.Mode != mode && rival(c).Status == record.Done })
	caption := "Its median time over ours (above 1 is a win), and our modularity less its own.\n"
	if serial {
		caption += "It ran on one thread only. "
	}
	return table{"Speed against " + mode, caption + intervalCaption,
		ratios(cells, logRatio, func(c Cell) string {
			return c.unlessUnfinished(logRatio(c).exp().format(twoDecimals) + " / " + difference(c.Q-rival(c).Q))
		})}
}

// overBase names the base of a figure, unless that is one thread.
func (c Cell) overBase() string {
	if c.Base == nil || c.Base.Workers() == 1 {
		return ""
	}
	return fmt.Sprintf(" over %d", c.Base.Workers())
}

const baseCaption = "The base is one thread, or the fewest that finished, as in \"over 4\". " + intervalCaption

func (s Study) strongScaling() table {
	cells := Filter(s.Cells, func(c Cell) bool { return c.Scaled() && !c.Weak })
	return table{"Speed-up", "The base's median time over that on more threads.\n" + baseCaption,
		ratios(cells, Cell.logSpeed, func(c Cell) string { return c.unlessUnfinished(c.SpeedUp().format(twoDecimals) + c.overBase()) })}
}

func (s Study) weakScaling() table {
	cells := Filter(s.Cells, func(c Cell) bool { return c.Scaled() && c.Weak })
	return table{"Weak-scaling efficiency", "The base's median time over that on more threads, whose graph is as many times larger. 1 is ideal.\n" + baseCaption,
		ratios(cells, Cell.logSpeed, func(c Cell) string { return c.unlessUnfinished(c.Efficiency().format(twoDecimals) + c.overBase()) })}
}

func (s Study) acrossRanks() table {
	t := table{"Across ranks", "Medians. Bytes are those of all ranks, and the peak is the largest rank's.",
		[][]string{{"Graph", "Ranks", "Threads each", "Seconds", "Rounds", "MB sent", "Peak MB"}}}
	for _, c := range Filter(s.Cells, func(c Cell) bool { return c.Ranks > 0 && c.Status == record.Done }) {
		t.rows = append(t.rows, []string{
			c.Case() + bracketed(c.Tag), strconv.Itoa(c.Ranks) + c.crowding(), strconv.Itoa(c.Threads),
			Brief(c.Seconds), fixed(c.Rounds, 0), Brief(c.BytesSent / 1e6), fixed(c.PeakBytes/1e6, 0),
		})
	}
	return t
}

func (s Study) unfinished() table {
	t := table{"Unfinished runs", "After a timeout, the other seeds and repeats of a configuration are left out.",
		[][]string{{"Graph", "Modes", "Status", "Cause"}}}
	cause := func(r record.Row) [3]string {
		return [3]string{Cell{Config: r.Config}.Case(), string(r.Status), r.Error}
	}
	for _, rows := range GroupBy(Filter(s.Rows, func(r record.Row) bool { return r.Status != record.Done }), cause) {
		solver := func(r record.Row) string { return Cell{Config: r.Config, Tag: s.Tag(r)}.Solver() }
		what := cause(rows[0])
		t.rows = append(t.rows, []string{what[0], strings.Join(Distinct(rows, solver), ", "), what[1], what[2]})
	}
	return t
}

func (s Study) details() Document {
	cost := table{"Cost", "Medians. Sweeps is the time as a multiple of one bare read of every neighbour's community.\n" + intervalCaption,
		[][]string{{"Graph", "Mode", "Runs", "Seconds", "Process seconds", "M edges/s", "Sweeps", "Peak MB", "Bytes/edge"}}}
	quality := table{"Quality", "Medians, but for the most disconnected communities in any run.",
		[][]string{{"Graph", "Mode", "Modularity", "Range", "Less sequential", "NMI", "Communities", "Disconnected"}}}
	parallel := table{"Parallelism", "Speed-up over the same mode on its fewest threads, and over the sequential algorithm.",
		[][]string{{"Graph", "Mode", "Speed-up", "Over sequential", "Efficiency", "Karp–Flatt"}}}
	phases := table{"Phases", "Median seconds.", [][]string{append([]string{"Graph", "Mode"}, record.PhaseNames[:]...)}}
	for _, c := range Filter(s.Cells, func(c Cell) bool { return c.Status == record.Done }) {
		add := func(t *table, cells ...string) {
			t.rows = append(t.rows, append([]string{c.Case(), c.Solver() + c.crowding()}, cells...))
		}
		edges := float64(c.Edges)
		add(&cost, strconv.Itoa(c.Runs), c.Time().format(Brief), Brief(c.ProcessSeconds),
			Brief(edges/c.Seconds/1e6), Brief(c.Sweeps), fixed(c.PeakBytes/1e6, 0), Brief(c.PeakBytes/edges))
		add(&quality, c.markedQ(), between(fixed(c.LowestQ, 6), fixed(c.HighestQ, 6)), difference(c.QOverSequential),
			fixed(c.NMI, 4), fixed(c.Communities, 0), fixed(c.MostDisconnected, 0))
		if c.Mode != Sequential && (finite(c.OverSequential) || c.Scaled()) {
			add(&parallel, twoDecimals(c.SpeedUp().Value)+c.overBase(), twoDecimals(c.OverSequential), percent(c.Efficiency().Value), fixed(c.KarpFlatt(), 3))
		}
		if c.HasPhases() {
			add(&phases, mapped(c.Phases[:], func(seconds float64) string { return Brief(positive(seconds)) })...)
		}
	}
	return Document{cost, quality, parallel, phases}
}

// WriteCSV writes a line of figures for each timed configuration.
func (s Study) WriteCSV(w io.Writer) error {
	lines := [][]string{slices.Concat(strings.Fields(`graph mode status oversubscribed threads resolution vertices edges runs
		seconds seconds_min seconds_max process_seconds peak_rss_bytes edges_per_second sweeps
		modularity modularity_min modularity_max nmi speedup speedup_over_sequential efficiency karp_flatt`),
		record.PhaseNames[:], strings.Fields(`ranks base_workers seconds_low seconds_high speedup_low speedup_high
		cpu_seconds page_faults waiting_share serial_share extra_share outside_share setting label pin`))}
	for _, c := range s.Cells {
		seconds, speedUp := c.Time(), c.SpeedUp()
		shares := slices.Repeat([]float64{math.NaN()}, causeKinds)
		for cause := 0; cause < causeKinds && c.explained() && c.Scaled(); cause++ {
			shares[cause] = c.losses().total(cause)
		}
		lines = append(lines, slices.Concat(
			[]string{c.Graph, c.Mode, string(c.Status), strconv.FormatBool(c.Oversubscribed)},
			csvFigures(float64(c.Threads), c.Resolution, float64(c.Vertices), float64(c.Edges), float64(c.Runs),
				c.Seconds, c.Fastest, c.Slowest, c.ProcessSeconds, c.PeakBytes, float64(c.Edges)/c.Seconds, c.Sweeps,
				c.Q, c.LowestQ, c.HighestQ, c.NMI, speedUp.Value, c.OverSequential, c.Efficiency().Value, c.KarpFlatt()),
			csvFigures(c.Phases[:]...),
			csvFigures(float64(c.Ranks), float64(c.Workers())/c.MoreWorkers(), seconds.Low, seconds.High, speedUp.Low, speedUp.High, c.CPUSeconds, c.PageFaults),
			csvFigures(shares...),
			[]string{c.Tag, c.origin.Label, c.Pin},
		))
	}
	return csv.NewWriter(w).WriteAll(lines)
}
