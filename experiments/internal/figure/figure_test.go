package figure

import (
	"bytes"
	"fmt"
	"image/color"
	"image/png"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/experiments/internal/summary"
)

// madeUp returns rows for every kind of plot. seconds gives the time on one thread.
func madeUp(seconds float64) (rows []record.Row) {
	for size := 1; size <= 3; size++ {
		for _, mode := range []string{"default", "leiden"} {
			for _, threads := range []int{1, 2, 128} {
				row := record.Row{Status: record.Done}
				row.Config = record.Config{Graph: fmt.Sprint("g", size), Mode: mode, Threads: threads, Resolution: 1}
				row.Input = record.Input{Edges: size * 1000, Synthetic: "lfr:", Family: "lfr", Mixing: new(float64(size) / 4)}
				row.Seconds, row.Move, row.Oversubscribed = seconds*float64(size)/float64(min(threads, 2)), seconds, threads > 2
				row.Modularity, row.NMI = new(0.5), new(1.0)
				weak, metered := row, row
				weak.Graph, weak.Family, weak.Weak = fmt.Sprint(row.Graph, "×", threads), row.Graph, true
				metered.Metered, metered.Projected = true, []float64{seconds, seconds / 2}
				rows = append(rows, row, weak, metered)
				if row.Mode == "leiden" && threads == 1 {
					row.Mode, row.Seconds = "sequential", 3*row.Seconds
					rows = append(rows, row)
				}
			}
		}
	}
	return rows
}

func TestScalingEndsAtTheCores(t *testing.T) {
	if svg := svgOf(t, All(summary.Of(madeUp(1)))[0]); strings.Contains(svg, ">128<") || !strings.Contains(svg, "oversubscribed") {
		t.Error("oversubscribed runs are on the axis, or the caption does not tell of them")
	}
}

func svgOf(t *testing.T, f *Figure) string {
	t.Helper()
	var svg strings.Builder
	if err := f.Write(&svg, "svg"); err != nil {
		t.Fatal(err)
	}
	return svg.String()
}

func TestAModeKeepsItsColour(t *testing.T) {
	colours := func(modes ...string) styles {
		var rows []record.Row
		for _, mode := range modes {
			rows = append(rows, record.Row{Key: record.Key{Config: record.Config{Mode: mode, Threads: 1}}, Status: record.Done})
		}
		return stylesOf(summary.Of(rows))
	}
	one, other := colours("default", "colour", "best+1s", "cnm"), colours("cnm", "best+5s", "leiden", "colour")
	if one["colour"].colour != other["colour"].colour || one["cnm"].colour != other["cnm"].colour || one["best+1s"].colour != other["best+5s"].colour {
		t.Errorf("%v and %v differ", one, other)
	}
	rules := strings.Fields("default no-way-down no-early-contraction no-caution no-discount no-skip-joined no-growth no-division random-order")
	seen := map[color.Color]bool{}
	for _, look := range colours(rules...) {
		seen[look.colour] = true
	}
	if len(seen) != len(rules) {
		t.Errorf("%d colours for %d modes", len(seen), len(rules))
	}
}

func TestSequentialIsALevelLine(t *testing.T) {
	f := All(summary.Of(madeUp(1)))[0]
	forms := map[string]form{}
	for _, e := range f.legend {
		forms[e.label] = e.sample.(*series).form
	}
	if want := map[string]form{"default": curve, "leiden": curve, "sequential": level}; f.Name != "time-threads" || len(f.panels) != 3 || !maps.Equal(forms, want) {
		t.Errorf("%s has %d panels, and the series %v", f.Name, len(f.panels), forms)
	}
}

func TestAProfileCountsATimeoutAgainstItsMode(t *testing.T) {
	var rows []record.Row
	for i, seconds := range []float64{1, 4, 2, 1, 0, 1} { // default and leiden on three graphs
		row := record.Row{Status: record.Done}
		row.Config = record.Config{Graph: fmt.Sprint(i / 2), Mode: []string{"default", "leiden"}[i%2], Threads: 2, Resolution: 1}
		row.Seconds = seconds
		if seconds == 0 {
			row.Status = record.TimedOut
		}
		rows = append(rows, row)
	}
	study := summary.Of(rows)
	var got []string
	for _, q := range (drawing{study, stylesOf(study)}).profile(study.Cells).legend[0].sample.(*series).points {
		got = append(got, fmt.Sprintf("%g:%.2f", q.x.Value, q.y.Value))
	}
	if steps, want := strings.Join(got, " "), "1:0.00 1:0.00 1:0.33 2:0.33 2:0.67 4:0.67"; steps != want {
		t.Errorf("got %s, want %s", steps, want)
	}
}

func TestEveryPlotIsDrawnAndLabelled(t *testing.T) {
	want := map[string]string{
		"time-threads": "sequential", "modularity-threads": "modularity", "efficiency-threads": "ideal", "strong-scaling": "ideal",
		"weak-scaling": "ideal", "projection": "a bound from load balance", "phases": "move", "phase-speed-up": "g1: leiden",
		"performance-profile": "time over the fastest", "quality-time": "leiden (2)", "time-size": "constant time per edge", "nmi-mixing": "synthetic lfr",
	}
	figures := All(summary.Of(madeUp(1)))
	if len(figures) != len(want) {
		t.Fatalf("%d figures, want %d", len(figures), len(want))
	}
	for _, f := range figures {
		if svg := svgOf(t, f); !strings.Contains(svg, want[f.Name]) || strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
			t.Errorf("%s lacks %q, or holds what is no number", f.Name, want[f.Name])
		}
	}
	var document bytes.Buffer
	if err := figures[4].Write(&document, "pdf"); err != nil || !bytes.HasPrefix(document.Bytes(), []byte("%PDF")) {
		t.Errorf("%s is no PDF; error %v", figures[4].Name, err)
	}
	var image bytes.Buffer
	if err := figures[0].Write(&image, "png"); err != nil {
		t.Fatal(err)
	}
	if size, err := png.DecodeConfig(&image); err != nil || size.Width < 1000 {
		t.Errorf("the PNG is %d wide; error %v", size.Width, err)
	}
}

// A peer's clock can read 0 on a tiny graph, which no logarithmic axis can hold.
func TestZeroTimesAreLeftOut(t *testing.T) {
	figures := All(summary.Of(madeUp(0)))
	for _, f := range figures {
		if err := f.Write(io.Discard, "svg"); err != nil {
			t.Error(err)
		}
	}
	if slices.ContainsFunc(figures, func(f *Figure) bool { return f.Name == "quality-time" }) {
		t.Error("times of 0 were plotted")
	}
}
