package summary

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/experiments/internal/record"
)

func TestAnIntervalIsStudents(t *testing.T) {
	// The deviation is 1, and t is 4.302653 with two degrees of freedom.
	got, margin := estimateMedian([]float64{3, 1, 2}).interval(), 4.302653*math.Sqrt(math.Pi/2/3)
	if got.Value != 2 || math.Abs(got.High-2-margin) > 1e-5 || math.Abs(2-got.Low-margin) > 1e-5 {
		t.Errorf("got %+v, want 2 ± %v", got, margin)
	}
	if text := (Interval{0.5, 1e-30, 2e28}).format(Brief); text != "0.500 [1e-30, 2e+28]" {
		t.Errorf("a wide interval is %s", text)
	}
	if single := estimateMedian([]float64{7}).interval(); single.Value != 7 || finite(single.Low) {
		t.Errorf("one run gives %+v", single)
	}
}

func TestIntervalsOfRatiosHoldTheTruth(t *testing.T) {
	const trials = 1000
	random := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{3, 10} {
		sample := func(median, noise float64) estimate {
			return estimateLogMedian(mapped(make([]int, n), func(int) float64 { return median * math.Exp(noise*random.NormFloat64()) }))
		}
		ratio := func() estimate { return sample(6, 0.2).minus(sample(2, 0.05)) }
		for name, draw := range map[string]func() estimate{"ratio": ratio, "mean": func() estimate { return meanOf([]estimate{ratio(), ratio(), ratio()}) }} {
			held := 0
			for range trials {
				if i := draw().exp(); i.Low <= 3 && 3 <= i.High {
					held++
				}
			}
			if held < 0.925*trials || held > 0.99*trials {
				t.Errorf("%s of %d runs: %d of %d intervals hold the truth", name, n, held, trials)
			}
		}
	}
}

func TestTheSmallestCountIsTheBase(t *testing.T) {
	// 100 s on one thread, with a fifth serial.
	s := study(runs("g", "default", 16, 0.5, 25), runs("g", "default", 4, 0.5, 40), runs("alone", "default", 4, 0.5, 1))
	if c := s.Cells[1]; !near(c.SpeedUp().Value, 1.6) || !near(c.Efficiency().Value, 0.4) || !near(c.KarpFlatt(), 0.2) {
		t.Errorf("speed-up %v, efficiency %v, Karp-Flatt %v", c.SpeedUp(), c.Efficiency(), c.KarpFlatt())
	}
	if alone := s.Cells[2]; finite(alone.Efficiency().Value) {
		t.Errorf("a single count has the efficiency %v", alone.Efficiency())
	}
	requireAll(t, s.Headline(nil), "| g | 1.60 over 4 |")
}

func TestWeakScalingEfficiency(t *testing.T) {
	weak := func(r *record.Row) { r.Weak, r.Family = true, "web" }
	s := study(with(runs("web ×2", "default", 2, 0.5, 3), weak), with(runs("web ×8", "default", 8, 0.5, 4), weak))
	requireAll(t, s.Headline(nil), "Weak-scaling efficiency", "| web × threads | 0.75 over 2 |")
	if c := s.Cells[1]; !near(c.SpeedUp().Value, 3) || strings.Contains(s.Headline(nil), "## Speed-up") {
		t.Errorf("the scaled speed-up is %v in %s", c.SpeedUp(), s.Headline(nil))
	}
}

func TestSettingsAreKeptApart(t *testing.T) {
	for tag, change := range map[string]func(*record.Row){
		"new": func(r *record.Row) { r.Label = "new" }, "machine 2": func(r *record.Row) { r.Machine = "other" },
		"64 cores": func(r *record.Row) { r.Cores = 64 }, "abc": func(r *record.Row) { r.Commit, r.Build = "abc", "1" },
		"build 1": func(r *record.Row) { r.Build = "1" }, "spread": func(r *record.Row) { r.Pin = "spread" },
	} {
		s := study(runs("g", "default", 1, 0.5, 8), runs("g", "default", 2, 0.5, 4), with(runs("g", "default", 2, 0.5, 1), change))
		if len(s.Cells) != 3 || s.Cells[2].Tag != tag || s.Cells[2].Base != nil || !near(s.Cells[1].SpeedUp().Value, 2) {
			t.Errorf("%s: %+v", tag, s.Cells)
		}
		requireAll(t, s.Headline(nil), "kept apart", "default ["+tag+"] (2)")
	}
}

func TestTheLargestLossIsNamed(t *testing.T) {
	base := with(runs("g", "default", 1, 0.5, 10), func(r *record.Row) { r.Usage.Move.Serial, r.Usage.Contract.Serial, r.Usage.Move.Arcs = 6, 4, 100 })
	// Each takes 4 s on four threads, and loses 6 of its 16 s.
	for want, usage := range map[string]record.Usage{
		"waiting at barriers, which takes 37.5% of the workers' time on g, most of all in the phase contract (25.0%).": {
			Move: record.Counts{Working: 6, Waiting: 2}, Contract: record.Counts{Working: 4, Waiting: 4},
		},
		"time outside the phases, which takes 37.5% of the workers' time on g.":    {Move: record.Counts{Working: 6}, Contract: record.Counts{Working: 4}},
		"serial code, which takes 37.5%":                                           {Move: record.Counts{Working: 6}, Contract: record.Counts{Working: 2, Serial: 2}},
		"| 62.5% | 0.0% | 0.0% | 37.5% | 0.0% | 2.00 | extra working time: move |": {Move: record.Counts{Working: 12, Arcs: 200}, Contract: record.Counts{Working: 4}},
	} {
		four := with(runs("g", "default", 4, 0.5, 4), func(r *record.Row) { r.Usage = usage })
		requireAll(t, study(base, four).Report(nil).Markdown(), "The largest loss of default on 4 threads is", want)
	}
}

func TestABusyMachineIsToldOf(t *testing.T) {
	for _, c := range []struct {
		seconds, others float64
		busy            bool
	}{{2, 3, true}, {2, 0.1, false}, {0.004, 0.01, false}} {
		rows := with(runs("g", "default", 2, 0.5, 1), func(r *record.Row) {
			r.Cores, r.ProcessSeconds, r.ProcessCPUSeconds, r.MachineCPUSeconds = 4, c.seconds, 2*c.seconds, 2*c.seconds+c.others
		})
		if text := Of(rows).Headline(nil); strings.Contains(text, "the machine was busy. Other programs took 1.5 of its cores") != c.busy || strings.Contains(text, "busy") != c.busy {
			t.Errorf("%+v: %s", c, text)
		}
	}
}

func TestAComparison(t *testing.T) {
	old := Side{"old", study(runs("g", "default", 2, 0.5, 3.9, 4, 4.1), runs("h", "default", 2, 0.5, 0.9, 1, 1.1), runs("h", "fast", 2, 0.5, 1)).Rows}
	young := Side{"new", study(runs("g", "default", 2, 0.6, 0.99, 1, 1.01), runs("h", "default", 2, 0.5, 0.9, 1, 1.1)).Rows}
	c, err := Compare(old, young)
	if err != nil {
		t.Fatal(err)
	}
	requireAll(t, c.Report().Markdown(), "| g | default (2) | 4.00 | 1.00 | 4.00 [3.7", "new is faster | +0.1000", "no clear difference",
		"| **geometric mean** | default (2) | | | 2.00 [", "only one side has them: 1 configuration")

	c, err = Compare(young, Side{"coloured", runs("g", "colour", 2, 0.6, 2)})
	if err != nil {
		t.Fatal(err)
	}
	requireAll(t, c.Report().Markdown(), "| default against colour (2) | 1.00 | 2.00 | 0.50 | too few runs |")

	mixed := append(runs("g", "default", 2, 0.5, 1), with(runs("g", "default", 2, 0.5, 1), func(r *record.Row) { r.Label = "x" })...)
	for want, rows := range map[string][]record.Row{"several settings (unlabelled; x)": mixed, "share no graph": runs("other", "default", 2, 0.5, 1)} {
		if _, err := Compare(old, Side{"b", rows}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestLaTeXIsEscapedAndFitsThePage(t *testing.T) {
	d := Document{{"T", "95% sure", [][]string{{"Graph", "Q"}, {"[a_b] & γ", "-0.5†"}, {"**least**", "1"}}}}
	requireAll(t, d.LaTeX(), `\caption{T. 95\% sure}`, `{lr}`, `\relax[a\_b] \& $\gamma$ & $-$0.5$^\dagger$ \\ \textbf{least} & 1 \\`)
	wide := strings.Repeat("x", 100)
	d = Document{{"T", "", [][]string{{"Graph", "Mode", "A", "B"}, {"g", "m", wide, wide}}}}
	requireAll(t, d.LaTeX(), `Graph & Mode & A \\`, `T, continued.`, `Graph & Mode & B \\`)
}
