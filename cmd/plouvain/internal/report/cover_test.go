package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

func coverContent(t *testing.T, g *csr.Graph, cover partition.Cover, labels ...string) Content {
	measures, err := partition.MeasureCover(t.Context(), g, cover, 0)
	must(t, err)
	return Content{Title: "test", Graph: g, Cover: cover, Labels: labels, Measures: measures, Detect: detect}
}

// exploreCover shows a bow tie with a tail, whose knot has a name that looks like markup.
func exploreCover(b browser) {
	names := csr.TextNames([]string{"a", "b", "<b>knot</b>", "d", "Zoë", "tail"})
	g := testgraph.Parse(b.t, "0-1 0-2 1-2 2-3 2-4 3-4 4-5", csr.Options{Names: names})
	b.load(render(b.t, coverContent(b.t, g, partition.Cover{{0, 1, 2}, {2, 3, 4}}, "left", "1")))
	b.expectTexts(".figures dd", "6", "7", "2", "5", "1", "85.7%")
	b.expectTexts("#vertices tbody :is(th, .number, .tag)", "<b>knot</b>", "2", "left", "1")
	b.expectTexts("#pairs tbody :is(.tag, td)", "left", "1", "1", "<b>knot</b>")
	b.expectTexts(".dot:has(.slice) title", "<b>knot</b>, in 2 communities: left, 1")
	b.click(".dot.k-2")
	b.expectTexts("#found", "tail is in no community.")
	b.expectSaved("vertices.csv", "vertex,community\n<b>knot</b>,left\n<b>knot</b>,1\nZoë,1\na,left\nb,left\nd,1\ntail,\n")

	b.click("#pairs .tag:last-child")
	b.expectTexts("#members tbody th", "<b>knot</b>", "Zoë", "d")
	b.expectTexts(".ties a :is(b, span:last-child)", "left", "1", "left", "2")
	b.search("<b>knot</b>")
	b.keys("Enter")
	b.expectTexts("#found", "<b>knot</b> is in communities left, 1, ringed in orange.")
}

func TestACoverPageKeepsToItsLimits(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	const vertices, communities = 480, 700
	source, cover, labels := random.New(1), make(partition.Cover, communities), make([]string, communities)
	for c := range cover {
		for v := source.Below(4); v < vertices; v += 1 + source.Below(4+c/50) {
			cover[c] = append(cover[c], uint32(v))
		}
		labels[c] = fmt.Sprint(c, strings.Repeat("<", 100))
	}
	g := testgraph.Build(t, testgraph.Ring(4, vertices/4), csr.Options{})
	page := render(t, coverContent(t, g, cover.Canonical(), labels...))
	requireTexts(t, page, "the 60 largest of 700 communities", "lists the 500 largest", "Of 124,750 pairs", "Of 480 vertices in several")
	if len(page) > maxPage {
		t.Errorf("the page has %d bytes", len(page))
	}
}
