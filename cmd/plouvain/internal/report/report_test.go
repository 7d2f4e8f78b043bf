package report

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

const maxPage = 5_000_000

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func detect(ctx context.Context, g *csr.Graph, threads int) (partition.Hierarchy, error) {
	result, err := engine.Detect(ctx, g, engine.Options{Schedule: engine.Colour, Threads: threads})
	if err != nil {
		return nil, err
	}
	return result.Hierarchy(ctx)
}

// contentOf puts vertex v in community(v), or detects if that is nil.
func contentOf(tb testing.TB, g *csr.Graph, community func(v int) int) Content {
	tb.Helper()
	c := Content{Title: "test", Graph: g, Detect: detect}
	var err error
	if community == nil {
		c.Levels, err = detect(tb.Context(), g, 0)
		must(tb, err)
		c.Communities = c.Levels[len(c.Levels)-1]
	} else {
		labels := make([]int, g.Vertices())
		for v := range labels {
			labels[v] = community(v)
		}
		c.Communities = partition.FromLabels(labels)
	}
	c.Score, err = c.Quality.Score(tb.Context(), g, c.Communities, 0)
	must(tb, err)
	c.Measures, err = partition.Measure(tb.Context(), g, c.Communities, 0)
	must(tb, err)
	return c
}

func render(tb testing.TB, content Content) string {
	tb.Helper()
	var page strings.Builder
	must(tb, Write(tb.Context(), &page, content))
	return page.String()
}

// filled returns what the page's template is filled from.
func filled(t *testing.T, content Content) *page {
	p := &page{Content: &content}
	must(t, sched.Run(t.Context(), 0, func(team *sched.Team) error { return p.fill(t.Context(), team) }))
	return p
}

func requireTexts(t *testing.T, page string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(page, text) {
			t.Errorf("the page lacks %q", text)
		}
	}
}

func TestFiguresOfTheBarbell(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Barbell, csr.Options{})
	content := contentOf(t, g, nil)
	truth, err := partition.Read(t.Context(), strings.NewReader("0 red\n1 red\n2 blue\n3 blue\n4 blue\n"), "truth", g, partition.ReadOptions{})
	must(t, err)
	content.Truth, content.Null = &Truth{Name: "truth", File: truth}, &Null{Sentence: "Not significant."}
	requireTexts(t, render(t, content), "<dd>0.3571</dd>", "<dd>85.7%</dd>", ">0.143</td>", "Not significant.",
		`<th scope="col"><bdi>red</bdi></th><th scope="col"><bdi>blue</bdi></th>`,
		`<bdi>0</bdi></th><td class="shade3">2</td><td class="shade1">1</td>`,
		`<bdi>1</bdi></th><td></td><td class="shade4">2</td>`, "for want of a label: 1 vertex.")
}

func TestOddGraphsStayOnTheCanvas(t *testing.T) {
	var star csr.Batch
	for v := range testgraph.Sized[uint32](70, 600) {
		star.Edges = append(star.Edges, csr.Edge{To: v + 1})
	}
	together, alone := func(int) int { return 0 }, func(v int) int { return v }
	for name, g := range map[string]*csr.Graph{
		"empty":    testgraph.Parse(t, "", csr.Options{}),
		"loop":     testgraph.Parse(t, "0-0", csr.Options{}),
		"no edges": testgraph.Parse(t, "", csr.Options{Vertices: 70}),
		"arcs":     testgraph.Parse(t, "0-1 1-0 2-1 3-4", csr.Options{Directed: true}),
		"extremes": testgraph.Parse(t, "0-1:1e308 1-2:1e308 0-2:1e308 2-3:1e-300", csr.Options{}),
		"clique":   testgraph.Build(t, testgraph.Ring(testgraph.Sized(25, 90), 1), csr.Options{}),
		"star":     testgraph.Build(t, star, csr.Options{}),
	} {
		for _, community := range []func(int) int{nil, together, alone} {
			content := contentOf(t, g, community)
			if page := render(t, content); strings.Contains(page, "ZgotmplZ") || strings.Contains(page, "NaN<") {
				t.Errorf("%s: an undefined value shows", name)
			}
			v := filled(t, content).Root
			requireInside(t, name, v.Main)
			if v.Inset != nil {
				requireInside(t, name, *v.Inset)
			}
		}
	}
}

func requireInside(t *testing.T, name string, d drawing) {
	t.Helper()
	var discs []disc
	for _, dot := range d.Dots {
		discs = append(discs, dot.disc)
	}
	for _, bubble := range d.Bubbles {
		discs = append(discs, bubble.disc)
	}
	for i, a := range discs {
		if a.R < 1 || a.X < a.R || a.X > d.Width-a.R || a.Y < d.Top+a.R || a.Y > d.Top+d.Height-a.R {
			t.Fatalf("%s: %+v is off the canvas", name, a)
		}
		for _, b := range discs[:i] {
			if length(complex(float64(a.X-b.X), float64(a.Y-b.Y))) < float64(a.R+b.R-1) {
				t.Fatalf("%s: %+v covers %+v", name, a, b)
			}
		}
	}
}

func TestPageIsTheSameAtAnyThreadCount(t *testing.T) {
	n := testgraph.Sized(640, 1600)
	g := testgraph.Build(t, testgraph.WithWeights(testgraph.Planted(n, n*15/4, 8, 0.1, 1), 1), csr.Options{Vertices: n})
	content := contentOf(t, g, func(v int) int { return v % 8 })
	content.Threads = 1
	first := render(t, content)
	if content.Threads = 7; render(t, content) != first {
		t.Error("7 threads gave another page")
	}
	requireTexts(t, first, "The partition came without levels", " (8)</text>")
}

func TestFailuresComeBack(t *testing.T) {
	content, failure := contentOf(t, testgraph.Parse(t, testgraph.Barbell, csr.Options{}), nil), errors.New("no detection")
	content.Detect = func(context.Context, *csr.Graph, int) (partition.Hierarchy, error) { return nil, failure }
	if err := Write(t.Context(), io.Discard, content); !errors.Is(err, failure) {
		t.Errorf("got error %v", err)
	}
}

// Long random names do not compress, and so strain both budgets.
func TestBudgetsHold(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	names, source := make([]string, 90_000), random.New(1)
	for v := range names {
		names[v] = fmt.Sprintf("%x<%x>%x&%x", source.Uint64(), source.Uint64(), source.Uint64(), source.Uint64())
	}
	g := testgraph.Build(t, csr.Batch{}, csr.Options{Names: csr.TextNames(names)})
	content := contentOf(t, g, func(v int) int { return v % 600 })
	content.LookUp, content.Attributes = "Look in the file.", []partition.Attribute{{Name: "copy", Values: names, Of: firstNumbers(len(names))}}
	page := render(t, content)
	if len(page) > maxPage {
		t.Errorf("the page has %d bytes", len(page))
	}
	requireTexts(t, page, "The map shows the 60 largest of 600 communities, with 10.0% of the vertices.",
		"The table lists the 500 largest", "are drawn pale", "of highest degree, out of 90,000. Look in the file.", "no room for 1 attribute: copy.")
}

func realContent(tb testing.TB, name string, options graphio.Options) Content {
	g, _, err := graphio.ReadFile(tb.Context(), testgraph.DataFile(tb, "graphs/"+name), options)
	must(tb, err)
	return contentOf(tb, g, nil)
}

func BenchmarkNotreDame(b *testing.B) {
	content := realContent(b, "web-NotreDame.txt.gz", graphio.Options{})
	for b.Loop() {
		b.ReportMetric(float64(len(render(b, content))), "bytes")
	}
}
