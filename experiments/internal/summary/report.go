package summary

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/experiments/internal/record"
)

// Headline returns the main tables as Markdown. It compares speed with the modes
// in against or, if there is none, with every peer.
func (s Study) Headline(against []string) string {
	var out strings.Builder
	s.overview().writeMarkdown(&out)
	for _, rival := range GroupBy(s.Cells, func(c Cell) string { return c.Mode }) {
		if slices.Contains(against, rival[0].Mode) || len(against) == 0 && rival[0].Peer {
			s.speedAgainst(rival).writeMarkdown(&out)
		}
	}
	s.scaling().writeMarkdown(&out)
	s.acrossRanks().writeMarkdown(&out)
	projections, _ := s.projectionTables()
	for _, t := range projections {
		t.writeMarkdown(&out)
	}
	s.unfinished().writeMarkdown(&out)
	return out.String()
}

// Markdown returns the whole report.
func (s Study) Markdown(against []string) string {
	var out strings.Builder
	out.WriteString("# Results\n")
	s.settings().writeMarkdown(&out)
	s.graphs().writeMarkdown(&out)
	out.WriteString(s.Headline(against))
	_, projections := s.projectionTables()
	for _, t := range append(projections, s.details()...) {
		t.writeMarkdown(&out)
	}
	return out.String()
}

func (s Study) settings() table {
	t := table{"Setting", "Every run is a process of its own. Cores are those that the study could use.",
		[][]string{{"Machine", "Cores", "Sockets", "NUMA nodes", "Threads a core", "Huge pages", "Commit", "Go", "Peers", "From", "Runs"}}}
	count := func(n int) string { return fixed(positive(float64(n)), 0) }
	place := func(r record.Row) [8]string {
		return [...]string{
			r.Machine, count(r.Cores), count(r.Sockets), count(r.NUMANodes), count(r.ThreadsPerCore), cmp.Or(r.HugePages, unknown), r.Commit, r.Go,
		}
	}
	for _, rows := range GroupBy(s.Rows, place) {
		var peers []string
		for _, row := range rows {
			if row.PeerVersion != "" && !slices.Contains(peers, row.PeerVersion) {
				peers = append(peers, row.PeerVersion)
			}
		}
		where := place(rows[0])
		t.rows = append(t.rows, append(where[:], cmp.Or(strings.Join(peers, ", "), unknown), rows[0].Started, strconv.Itoa(len(rows))))
	}
	return t
}

func (s Study) graphs() table {
	t := table{"Graphs", "Mixing is the measured share of the weight that joins different true communities.",
		[][]string{{"Graph", "Vertices", "Edges", "Mixing", "Synthetic, from"}}}
	for _, rows := range GroupBy(s.Rows, func(r record.Row) string { return r.Graph }) {
		r := rows[0]
		t.rows = append(t.rows, []string{
			r.Graph, strconv.Itoa(r.Vertices), strconv.Itoa(r.Edges), fixed(Known(r.Mixing), 3), cmp.Or(r.Synthetic, unknown),
		})
	}
	return t
}

// crossTable has a row for each case and a column for each solver among cells.
func crossTable(cells []Cell, text func(Cell) string) [][]string {
	header := []string{"Graph"}
	solvers := GroupBy(cells, Cell.Solver)
	for _, solver := range solvers {
		header = append(header, solver[0].Solver()+solver[0].crowding())
	}
	rows := [][]string{header}
	for _, solved := range GroupBy(cells, Cell.Case) {
		row := append([]string{solved[0].Case()}, slices.Repeat([]string{unknown}, len(solvers))...)
		for _, c := range solved {
			row[1+slices.IndexFunc(solvers, func(solver []Cell) bool { return solver[0].Solver() == c.Solver() })] = text(c)
		}
		rows = append(rows, row)
	}
	return rows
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
	return table{"Modularity and time", caption, crossTable(s.Cells, func(c Cell) string {
		if c.Status != record.Done {
			return string(c.Status)
		}
		return c.markedQ() + " / " + Brief(c.Seconds)
	})}
}

// ratios is a cross table of speed ratios, with their geometric mean and least.
func ratios(cells []Cell, ratio func(Cell) float64, text func(Cell) string) [][]string {
	rows := crossTable(cells, text)
	cases := len(rows) - 1
	if cases < 2 {
		return rows
	}
	means, least := []string{"**geometric mean**"}, []string{"**least**"}
	for _, solver := range GroupBy(cells, Cell.Solver) {
		var values []float64
		for _, c := range solver {
			values = append(values, ratio(c))
		}
		mean := fixed(geometricMean(values), 2)
		if mean != unknown && len(values) < cases {
			mean += fmt.Sprintf(" (of %d)", len(values))
		}
		means, least = append(means, mean), append(least, fixed(slices.Min(values), 2))
	}
	return append(rows, means, least)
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
	ratio := func(c Cell) float64 { return rival(c).Seconds / c.Seconds }
	cells := Filter(s.Cells, func(c Cell) bool { return !c.Peer && c.Mode != mode && rival(c).Status == record.Done })
	return table{"Speed against " + mode, "Its median time over ours (above 1 is a win), and our modularity less its own.",
		ratios(cells, ratio, func(c Cell) string {
			if c.Status != record.Done {
				return string(c.Status)
			}
			return fixed(ratio(c), 2) + " / " + difference(c.Q-rival(c).Q)
		})}
}

func (s Study) scaling() table {
	cells := Filter(s.Cells, func(c Cell) bool { return c.Workers() > 1 && finite(c.SpeedUp) })
	return table{"Speed-up", "Median time on one thread over that on more.",
		ratios(cells, func(c Cell) float64 { return c.SpeedUp }, func(c Cell) string { return fixed(c.SpeedUp, 2) })}
}

func (s Study) acrossRanks() table {
	t := table{"Across ranks", "Medians. Bytes are those of all ranks, and the peak is the largest rank's.",
		[][]string{{"Graph", "Ranks", "Threads each", "Seconds", "Rounds", "MB sent", "Peak MB"}}}
	for _, c := range Filter(s.Cells, func(c Cell) bool { return c.Ranks > 0 && c.Status == record.Done }) {
		t.rows = append(t.rows, []string{
			c.Case(), strconv.Itoa(c.Ranks) + c.crowding(), strconv.Itoa(c.Threads),
			Brief(c.Seconds), fixed(c.Rounds, 0), Brief(c.BytesSent / 1e6), fixed(c.PeakBytes/1e6, 0),
		})
	}
	return t
}

func (s Study) unfinished() table {
	t := table{"Unfinished runs", "After a timeout, the other seeds and repeats of a configuration are left out.",
		[][]string{{"Graph", "Mode", "Threads", "Status", "Cause"}}}
	rows := Filter(s.Rows, func(r record.Row) bool { return r.Status != record.Done })
	for _, alike := range GroupBy(rows, func(r record.Row) record.Config { return r.Config }) {
		r := alike[0]
		t.rows = append(t.rows, []string{Cell{Config: r.Config}.Case(), r.Mode, strconv.Itoa(r.Workers()), string(r.Status), r.Error})
	}
	return t
}

func (s Study) details() []table {
	cost := table{"Cost", "Medians. Sweeps is the time as a multiple of one bare read of every neighbour's community.",
		[][]string{{"Graph", "Mode", "Runs", "Seconds", "Range", "Process seconds", "M edges/s", "Sweeps", "Peak MB", "Bytes/edge"}}}
	quality := table{"Quality", "Medians, but for the most disconnected communities in any run.",
		[][]string{{"Graph", "Mode", "Modularity", "Range", "Less sequential", "NMI", "Communities", "Disconnected"}}}
	parallel := table{"Parallelism", "Speed-up over the same mode on one thread, and over the sequential algorithm.",
		[][]string{{"Graph", "Mode", "Over one thread", "Over sequential", "Efficiency", "Karp–Flatt"}}}
	phases := table{"Phases", "Median seconds.", [][]string{append([]string{"Graph", "Mode"}, record.PhaseNames[:]...)}}
	for _, c := range Filter(s.Cells, func(c Cell) bool { return c.Status == record.Done }) {
		add := func(t *table, cells ...string) {
			t.rows = append(t.rows, append([]string{c.Case(), c.Solver() + c.crowding()}, cells...))
		}
		edges := float64(c.Edges)
		add(&cost, strconv.Itoa(c.Runs), Brief(c.Seconds), between(Brief(c.Fastest), Brief(c.Slowest)), Brief(c.ProcessSeconds),
			Brief(edges/c.Seconds/1e6), Brief(c.Sweeps), fixed(c.PeakBytes/1e6, 0), Brief(c.PeakBytes/edges))
		add(&quality, c.markedQ(), between(fixed(c.LowestQ, 6), fixed(c.HighestQ, 6)), difference(c.QOverSequential),
			fixed(c.NMI, 4), fixed(c.Communities, 0), fixed(c.MostDisconnected, 0))
		if c.Mode != Sequential && (finite(c.OverSequential) || c.Workers() > 1 && finite(c.SpeedUp)) {
			add(&parallel, fixed(c.SpeedUp, 2), fixed(c.OverSequential, 2), percent(c.Efficiency()), fixed(c.KarpFlatt(), 3))
		}
		if c.HasPhases() {
			var seconds []string
			for _, phase := range c.Phases {
				seconds = append(seconds, Brief(positive(phase)))
			}
			add(&phases, seconds...)
		}
	}
	return []table{cost, quality, parallel, phases}
}

// WriteCSV writes a line of figures for each timed configuration.
func (s Study) WriteCSV(w io.Writer) error {
	lines := [][]string{slices.Concat(strings.Fields(`graph mode status oversubscribed threads resolution vertices edges runs
		seconds seconds_min seconds_max process_seconds peak_rss_bytes edges_per_second sweeps
		modularity modularity_min modularity_max nmi speedup speedup_over_sequential efficiency karp_flatt`),
		record.PhaseNames[:], []string{"ranks"})}
	for _, c := range s.Cells {
		line := []string{c.Graph, c.Mode, string(c.Status), strconv.FormatBool(c.Oversubscribed)}
		for _, figure := range append([]float64{
			float64(c.Threads), c.Resolution, float64(c.Vertices), float64(c.Edges), float64(c.Runs),
			c.Seconds, c.Fastest, c.Slowest, c.ProcessSeconds, c.PeakBytes, float64(c.Edges) / c.Seconds, c.Sweeps,
			c.Q, c.LowestQ, c.HighestQ, c.NMI, c.SpeedUp, c.OverSequential, c.Efficiency(), c.KarpFlatt(),
		}, c.Phases[:]...) {
			text := ""
			if finite(figure) {
				text = strconv.FormatFloat(figure, 'g', 12, 64)
			}
			line = append(line, text)
		}
		lines = append(lines, append(line, strconv.Itoa(c.Ranks)))
	}
	return csv.NewWriter(w).WriteAll(lines)
}
