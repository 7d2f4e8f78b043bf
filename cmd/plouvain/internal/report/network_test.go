package report

import (
	"fmt"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/layers"
)

// timeContent has a ring of vertices in each window, in which community gives a vertex's.
func timeContent(t *testing.T, vertices, windows int, community func(vertex, window int) int) Content {
	edges, starts := &csr.Layered{Vertices: vertices}, []string{}
	for window := range windows {
		for v := range vertices {
			edges.Edges, edges.Times = append(edges.Edges, csr.Edge{From: uint32(v), To: uint32((v + 1) % vertices)}), append(edges.Times, float64(window))
		}
		starts = append(starts, fmt.Sprint("<day ", window))
	}
	network, err := layers.Build(t.Context(), edges, layers.Options{})
	must(t, err)
	content := contentOf(t, network.Graph(), func(v int) int { return community(network.At(v)) })
	content.Network, content.Starts = network, starts
	return content
}

// exploreTime follows six vertices that start together. Two leave on the second day, and a third joins them.
func exploreTime(b browser) {
	b.load(render(b.t, timeContent(b.t, 6, 3, func(vertex, window int) int { return vertex / []int{6, 4, 3}[window] })))
	b.expectTexts(".figures div:not(:last-child) dd", "6", "6", "3", "2")
	b.expectTexts(".times text", "<day 0", "<day 1", "<day 2")
	b.expectTexts(".band", "4 vertices from 0 to 0", "2 vertices from 0 to 1", "3 vertices from 0 to 0", "1 vertex from 0 to 1", "2 vertices from 1 to 1")
	b.expect(`[...document.querySelectorAll("#flow rect")].map((bar) => bar.height.baseVal.value / 70).join()`, "6,4,2,3,3")
	b.click(`#flow [data-group="c1"] rect`)
	b.expectTexts("#members tbody th", "3", "4", "5")
}

func TestAFlowKeepsToItsLimits(t *testing.T) {
	page := render(t, timeContent(t, 100, 60, func(vertex, window int) int { return vertex * (window + 1) % 101 % 30 }))
	requireTexts(t, page, "48 evenly spaced windows of 60.", "Smaller communities at &lt;day 59", "thinner bands.", "Q by window")
}

func TestNegativeEdgesAreNotDrawn(t *testing.T) {
	// A path 0-1-2-3 of friends, and enemies 0-2, 0-3 and 1-3.
	batch := csr.Batch{
		Edges:   []csr.Edge{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 3}, {From: 0, To: 2}, {From: 0, To: 3}, {From: 1, To: 3}},
		Weights: []float64{2, 1, 2, -4, -4, -4},
	}
	network, err := layers.Build(t.Context(), &csr.Layered{Vertices: 4, Batch: batch}, layers.Options{})
	must(t, err)
	content := contentOf(t, network.Graph(), func(v int) int { return v / 2 })
	content.Network = network
	requireTexts(t, render(t, content), "Some weights are negative.", "<dt>positive edges</dt><dd>3</dd>", "<dd>80.0%</dd>")
}
