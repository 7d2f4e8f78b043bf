package summary

import (
	"math"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/experiments/internal/record"
)

func runs(graph, mode string, threads int, q float64, seconds ...float64) (rows []record.Row) {
	for repeat, s := range seconds {
		row := record.Row{Status: record.Done}
		row.Config = record.Config{Graph: graph, Mode: mode, Threads: threads, Resolution: 1}
		row.Repeat, row.Seconds, row.Modularity, row.SweepSeconds = repeat, s, &q, 0.5
		row.Peer = mode == "rival"
		row.Checked = !row.Peer
		rows = append(rows, row)
	}
	return rows
}

func study(groups ...[]record.Row) Study {
	var rows []record.Row
	for _, group := range groups {
		rows = append(rows, group...)
	}
	return Of(rows)
}

// words drops the padding of tables.
func words(text string) string { return strings.Join(strings.Fields(text), " ") }

func near(a, b float64) bool { return math.Abs(a-b) < 1e-9 }

func requireAll(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(words(text), want) {
			t.Errorf("no %q in %s", want, text)
		}
	}
}

// with returns the rows after a change to each.
func with(rows []record.Row, change func(*record.Row)) []record.Row {
	for i := range rows {
		change(&rows[i])
	}
	return rows
}

func TestFiguresOfACell(t *testing.T) {
	c := study(runs("g", "default", 4, 0.52, 9, 4, 3), runs("g", "default", 1, 0.5, 9, 11), runs("g", Sequential, 1, 0.5, 20)).Cells[1]
	for name, pair := range map[string][2]float64{
		"median": {c.Seconds, 4}, "fastest": {c.Fastest, 3}, "slowest": {c.Slowest, 9},
		"speed-up": {c.SpeedUp().Value, 2.5}, "over sequential": {c.OverSequential, 5}, "gain in Q": {c.QOverSequential, 0.02},
		"efficiency": {c.Efficiency().Value, 0.625}, "sweeps": {c.Sweeps, 8},
		"Karp-Flatt": {c.KarpFlatt(), 0.2}, // 10 s with a fifth serial take 2 + 8/4
	} {
		if !(math.Abs(pair[0]-pair[1]) < 1e-12) {
			t.Errorf("%s is %v, want %v", name, pair[0], pair[1])
		}
	}
}

func TestEveryGraphListsItsModesInOneOrder(t *testing.T) {
	var got []string
	for _, c := range study(runs("g", "fast", 2, 0, 1), runs("g", "best", 2, 0, 1), runs("h", "best", 2, 0, 1), runs("h", "fast", 2, 0, 1)).Cells {
		got = append(got, c.Graph, c.Mode)
	}
	if order, want := strings.Join(got, " "), "g fast g best h fast h best"; order != want {
		t.Errorf("got %q, want %q", order, want)
	}
}

func TestSpeedAgainstAPeer(t *testing.T) {
	text := words(study(
		runs("a", "default", 2, 0.5, 1), runs("a", "rival", 2, 0.4, 8),
		runs("b", "default", 2, 0.5, 2), runs("b", "rival", 2, 0.6, 1),
	).Headline(nil))
	for _, want := range []string{
		"| a | 0.5000 / 1.00 | 0.4000† / 8.00 |", "| a | 8.00 / +0.1000 |", "| b | 0.50 / -0.1000 |",
		"| **geometric mean** | 2.00 |", "| **least** | 0.50 |",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %s", want, text)
		}
	}
}

func TestATimeoutCannotFlatter(t *testing.T) {
	slow := runs("b", "default", 2, 0.5, 1, 1)
	slow[1].Status = record.TimedOut
	text := words(study(runs("a", "default", 2, 0.5, 1), runs("a", "rival", 2, 0.4, 8), slow, runs("b", "rival", 2, 0.6, 1)).Headline(nil))
	if !strings.Contains(text, "| b | timeout | | **geometric mean** | - |") || !strings.Contains(text, "Unfinished runs") {
		t.Error(text)
	}
}

func TestMeteredRunsStayOutOfTheTimes(t *testing.T) {
	metered := runs("g", "default", 1, 0.5, 100)
	metered[0].Metered, metered[0].SerialSeconds, metered[0].Projected = true, 2, []float64{100, 50, 25, 20, 20, 20, 20, 10}
	s := study(runs("g", "default", 1, 0.5, 1), metered)
	if text := words(s.Headline(nil)); s.Cells[0].Seconds != 1 || !strings.Contains(text, "| 2.0% | 2.0 | 4.0 | 5.0 | 5.0 | 5.0 | 5.0 | 10.0 |") {
		t.Error(text)
	}
}

func TestTablesOfTheModel(t *testing.T) {
	metered := func(graph, mode string, on64 float64) []record.Row {
		rows := runs(graph, mode, 1, 0.5, 8)
		rows[0].Metered, rows[0].Modelled = true, []record.Modelled{
			{Cores: 2, Seconds: 4.5, Work: 8, PeakBytes: 100e6},
			{Cores: 64, Seconds: on64, Serial: on64 / 4, Work: 10, Loops: 120, BusiestLine: 9000, PeakBytes: 130e6},
		}
		return rows
	}
	text := words(study(
		metered("a", "default", 0.5), metered("b", "default", 0.125), metered("only default", "default", 8),
		metered("a", "colour", 1), metered("b", "colour", 1), runs("a", "default", 2, 0.5, 5), runs("b", "default", 2, 0.5, 3.75),
	).Report(nil).Markdown())
	for _, want := range []string{
		"| 1.8 | 16.0 |", "| **geometric mean** | 32.00 | 8.00 |", "| a | default | 2 | 4.50 | 5.00 | -10.0% |",
		"| **mean** | | 2 | | | 5.0% | | **mean size** | | 2 | | | 15.0% |",
		"| a | default | 0.500 | 25.0% | 1.25 | 120 | 9000 |", "| a | default | 64 | 1.25 | 100 | 130 | 1.30 |",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %s", want, text)
		}
	}
}

func TestRanksCountAsWorkers(t *testing.T) {
	one, many := runs("g", "distributed", 1, 0.5, 12), runs("g", "distributed", 2, 0.5, 2)
	one[0].Ranks, many[0].Ranks = 1, 4
	if c := study(one, many).Cells[1]; c.Solver() != "distributed (4×2)" || !near(c.SpeedUp().Value, 6) || !near(c.Efficiency().Value, 0.75) {
		t.Errorf("%s: speed-up %v, efficiency %v", c.Solver(), c.SpeedUp(), c.Efficiency())
	}
}
