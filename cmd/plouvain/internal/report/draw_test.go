package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// openFirst opens the largest community.
func openFirst(t *testing.T, content Content) *split {
	root, err := wholeGraph(t.Context(), &content)
	must(t, err)
	s, err := root.child(0).open(t.Context())
	must(t, err)
	return s
}

func TestOnlyClearPartsAreDrawn(t *testing.T) {
	var dense csr.Batch // 84 of 91 edges, with a little more weight inside three parts
	for u := range uint32(14) {
		for v := range u {
			if u-v != 7 {
				dense.Edges, dense.Weights = append(dense.Edges, csr.Edge{From: u, To: v}), append(dense.Weights, map[bool]float64{true: 1.6, false: 1}[u/5 == v/5])
			}
		}
	}
	for name, test := range map[string]struct {
		batch csr.Batch
		parts int
	}{
		"nearly a clique": {dense, 1},
		"random":          {testgraph.Planted(300, 3000, 1, 0, 1), 1},
		"planted":         {testgraph.Planted(300, 3000, 3, 0.3, 1), 3},
		"cliques":         {testgraph.Ring(5, 4), 4},
	} {
		content := contentOf(t, testgraph.Build(t, test.batch, csr.Options{}), func(int) int { return 0 })
		if got := len(openFirst(t, content).members); got != test.parts {
			t.Errorf("%s: %d parts, want %d", name, got, test.parts)
		}
	}
}

func TestArcsCountAsInTheHeadline(t *testing.T) {
	g := testgraph.Parse(t, "0-1 1-0 1-2 2-2 3-0 3-1 2-3 3-4", csr.Options{Directed: true})
	s := openFirst(t, contentOf(t, g, func(v int) int { return v / 3 }))
	if linked := s.ties()[1]; s.graph.Edges() != 4 || linked.Unit != "arcs" || linked.Rows[0].Amount != 3 {
		t.Errorf("%d arcs inside, and ties %+v", s.graph.Edges(), linked)
	}
}

// pointsAlong samples an SVG path of lines and Bézier curves, without its first M.
func pointsAlong(t *testing.T, path string) (samples []complex128) {
	var controls []complex128
	for _, piece := range strings.FieldsFunc(path, unicode.IsLetter) {
		for pair := range slices.Chunk(strings.Fields(piece), 2) {
			var x, y float64
			_, err := fmt.Sscan(pair[0]+" "+pair[1], &x, &y)
			must(t, err)
			controls = append(controls, complex(x, y))
		}
		for step := range 201 {
			points := slices.Clone(controls) // de Casteljau's algorithm
			for ; len(points) > 1; points = points[:len(points)-1] {
				for i := range len(points) - 1 {
					points[i] += scale(points[i+1]-points[i], float64(step)/200)
				}
			}
			samples = append(samples, points[0])
		}
		controls = controls[len(controls)-1:]
	}
	return samples
}

func TestNoLineRunsUnderAnotherDisc(t *testing.T) {
	g := testgraph.Build(t, testgraph.Planted(1200, 6000, 60, 0.4, 1), csr.Options{Vertices: 1200})
	d, all := filled(t, contentOf(t, g, func(v int) int { return int(math.Sqrt(float64(3 * v))) })).Root.Main, ""
	for _, stroke := range d.Strokes {
		all += stroke.Path
	}
	for _, path := range strings.Split(all, "M")[1:] {
		samples := pointsAlong(t, path)
		touched := slices.DeleteFunc(slices.Clone(d.Bubbles), func(b bubble) bool {
			return !slices.ContainsFunc(samples, func(p complex128) bool { return length(p-complex(float64(b.X), float64(b.Y))) < float64(b.R) })
		})
		if len(touched) != 2 {
			t.Errorf("the line %s touches %v", path, touched)
		}
	}
	if !strings.Contains(all, "C") || !strings.Contains(all, "Q") || d.Bridges != nil {
		t.Errorf("got %d curves, %d weaving pieces, and over discs %v", strings.Count(all, "C"), strings.Count(all, "Q"), d.Bridges)
	}
}

func TestLongNamesKeepBothEnds(t *testing.T) {
	if got := clipName("start" + strings.Repeat("-", 90) + "end\u202e"); got != "start--------------…----------------end\ufffd" {
		t.Errorf("got %q", got)
	}
}
