package engine

import (
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/testgraph"
)

func realGraph(tb testing.TB, name string) *csr.Graph {
	tb.Helper()
	g, _, err := graphio.ReadFile(tb.Context(), testgraph.DataFile(tb, "graphs/"+name), graphio.Options{Unweighted: true, DropLoops: true})
	if err != nil {
		tb.Fatal(err)
	}
	return g
}

// medianQuality returns that of some seeds, and holds the first to every promise.
func medianQuality(t *testing.T, g *csr.Graph, options Options, seeds uint64) float64 {
	t.Helper()
	var scores []float64
	for options.Seed = range seeds {
		result := must(Detect(t.Context(), g, options))
		scores = append(scores, must(options.Quality.Score(t.Context(), g, result.Communities, 0)))
		if options.Seed == 0 {
			verify(t, g, options, result.Communities)
		}
	}
	slices.Sort(scores)
	return scores[seeds/2]
}

// wantMedian holds the median of five seeds on two threads to a floor, and returns it. Under the chunk schedule
// five runs fall below the true median by chance now and then, so the median of many more decides before a test fails.
func wantMedian(t *testing.T, g *csr.Graph, options Options, floor float64) float64 {
	t.Helper()
	options.Threads = 2
	median := medianQuality(t, g, options, 5)
	if median < floor && options.Schedule == Chunks {
		median = medianQuality(t, g, options, 31)
	}
	if median < floor {
		t.Errorf("%s: the median of %.4f is below %.4f", modeName(options), median, floor)
	}
	return median
}

// The figures are igraph 0.10.2's medians, and the best known modularity.
func TestQualityOnSmallRealGraphs(t *testing.T) {
	for _, c := range []struct {
		name                  string
		louvain, leiden, best float64
	}{
		{"karate.graph", 0.4188, 0.4198, 0.419790},
		{"dolphins.gml", 0.5233, 0.5201, 0.528519},
		{"polbooks.gml", 0.5268, 0.5269, 0.527237},
		{"football.gml", 0.6043, 0.6046, 0.604570},
		{"jazz.graph", 0.4441, 0.4449, 0.445144},
		{"celegans_metabolic.graph", 0.4376, 0.4405, 0.4530},
		{"polblogs.graph", 0.4268, 0.4269, 0.427105},
		{"netscience.gml.gz", 0.9590, 0.9598, 0.959900},
		{"power.graph", 0.9359, 0.9384, 0.940910},
		{"PGPgiantcompo.graph.gz", 0.8824, 0.8856, 0.886661},
		{"hep-th.graph", 0.8492, 0.8547, 0.857266},
		{"cond-mat.txt.gz", 0.8457, 0.8512, 0.853766},
		{"astro-ph.graph.gz", 0.7321, 0.7394, 0.744651},
		{"as-22july06.graph.gz", 0.6615, 0.6763, 0.678174},
		{"airfoil1.graph", 0.8935, 0.9006, 0.903241},
		{"4elt.graph.gz", 0.9282, 0.9334, 0.935526},
		{"nasa4704.mtx.gz", 0.7999, 0.8098, 0.816122},
		{"bcsstk15.mtx.gz", 0.7578, 0.7615, 0.770340},
	} {
		t.Run(c.name, func(t *testing.T) {
			g := realGraph(t, c.name)
			wantMedian(t, g, Options{}, c.louvain-0.001)
			wantMedian(t, g, Options{Schedule: Colour}, c.louvain-0.001)
			wantMedian(t, g, Options{Method: Leiden}, c.leiden-0.002)
			if testing.Short() || !testgraph.Large() {
				return
			}
			// Larger graphs pass their figure in fewer rounds.
			rounds := min(max(60_000/(g.Vertices()+g.Edges()), 2), 6)
			if _, score := checked(t, g, Options{Effort: Best, Schedule: Colour, Rounds: rounds}); score < c.best-5e-7 {
				t.Errorf("the best effort reached %.6f, not %.6f", score, c.best)
			}
		})
	}
}

// realSuite has the modularity that igraph's Leiden reaches in two iterations, and that of GVE-Louvain.
// The floor of the default is 0.007 below igraph's, or higher where the engine is well above that.
var realSuite = []struct {
	name               string
	igraph, gve, floor float64
}{
	{"real/road-fla.mtx.xz", 0.9950, 0.9947, 0.9940},
	{"real/gowalla.mtx.xz", 0.7138, 0.6930, 0.7120},
	{"real/biogrid.mtx.xz", 0.7219, 0.7206, 0.7200},
	{"real/paradise.mtx.xz", 0.9176, 0.9089, 0.9140},
	{"real/amazon-book.mtx.xz", 0.5189, 0.5062, 0.5150},
	{"real/sat-174.mtx.xz", 0.9381, 0.9380, 0.9311},
	{"real/sat-181.mtx.xz", 0.5315, 0.5179, 0.5245},
	{"real/tags-math.mtx.xz", 0.6979, 0.6675, 0.6950},
	{"real/ego-twitter.mtx.xz", 0.8098, 0.7840, 0.8028},
	{"com-dblp.ungraph.txt.gz", 0.8321, 0.8141, 0.8265},
	{"cnr-2000.txt.gz", 0.9131, 0.9127, 0.9120},
	{"web-NotreDame.txt.gz", 0.9434, 0.9358, 0.9390},
	{"soc-Slashdot0902.txt.gz", 0.3503, 0.3286, 0.3500},
}

func TestQualityOnTheRealSuite(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	var chunks, colour, leiden float64 // the mean leads over igraph
	for _, c := range realSuite {
		g, share := realGraph(t, c.name), 1/float64(len(realSuite))
		t.Run(c.name, func(t *testing.T) {
			chunks += share * (wantMedian(t, g, Options{}, c.floor) - c.igraph)
			colour += share * (wantMedian(t, g, Options{Schedule: Colour}, c.floor) - c.igraph)
			leiden += share * (wantMedian(t, g, Options{Method: Leiden}, c.igraph-0.002) - c.igraph)
			wantMedian(t, g, Options{Effort: Fast}, c.gve-0.002)
		})
	}
	if min(chunks, colour) < -0.001 || leiden < 0.001 {
		t.Errorf("the mean leads over igraph are %.4f under chunks, %.4f under colour and %.4f with Leiden", chunks, colour, leiden)
	}
}

func TestTraceOnRealGraph(t *testing.T) {
	const want = "0.54519 0.66316 0.68074 0.68395 0.68454 0.68481 0.68497 0.68497"
	if got := sweepTrace(t, realGraph(t, "cond-mat.txt.gz")); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
