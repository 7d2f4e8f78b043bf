package figure

import (
	"bytes"
	"fmt"
	"image/png"
	"io"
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
				weak.Graph, weak.Weak = fmt.Sprint(row.Graph, "×", threads), true
				metered.Metered, metered.Projected = true, []float64{seconds, seconds / 2}
				rows = append(rows, row, weak, metered)
			}
		}
	}
	return rows
}

func TestStrongScalingEndsAtTheCores(t *testing.T) {
	var svg strings.Builder
	if err := All(summary.Of(madeUp(1)))[0].Write(&svg, "svg"); err != nil || strings.Contains(svg.String(), ">128<") || !strings.Contains(svg.String(), "left out") {
		t.Errorf("oversubscribed runs are on the axis, or the caption does not tell of them; error %v", err)
	}
}

func TestEveryPlotIsDrawnAndLabelled(t *testing.T) {
	want := map[string]string{
		"strong-scaling": "ideal", "weak-scaling": "ideal", "projection": "not a measurement", "phases": "move",
		"quality-time": "leiden (2)", "time-size": "constant time per edge", "nmi-mixing": "synthetic lfr",
	}
	figures := All(summary.Of(madeUp(1)))
	if len(figures) != len(want) {
		t.Fatalf("%d figures, want %d", len(figures), len(want))
	}
	for _, f := range figures {
		var svg strings.Builder
		if err := f.Write(&svg, "svg"); err != nil || !strings.Contains(svg.String(), want[f.Name]) || strings.Contains(svg.String(), "NaN") {
			t.Errorf("%s lacks %q or holds NaN; error %v", f.Name, want[f.Name], err)
		}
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
