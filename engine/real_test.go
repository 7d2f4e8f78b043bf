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

// wantMedian holds the median of five seeds to a floor. It runs on one thread,
// where every schedule repeats.
func wantMedian(t *testing.T, g *csr.Graph, options Options, floor float64) {
	t.Helper()
	options.Threads = 1
	var scores []float64
	for options.Seed = range 5 {
		result := must(Detect(t.Context(), g, options))
		scores = append(scores, must(options.Quality.Score(t.Context(), g, result.Communities, 0)))
		if options.Seed == 0 {
			verify(t, g, options, result.Communities)
		}
	}
	if slices.Sort(scores); scores[2] < floor {
		t.Errorf("%s: median of %.4f is below %.4f", modeName(options), scores, floor)
	}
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
			if testing.Short() {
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

// The figures are those of NetworKit's PLMR, GVE-Louvain and igraph's Leiden, less a margin.
func TestQualityOnLargeRealGraphs(t *testing.T) {
	if testing.Short() {
		t.Skip("graphs of a million edges")
	}
	for _, c := range []struct {
		name                   string
		standard, fast, leiden float64
	}{
		{"web-NotreDame.txt.gz", 0.9354, 0.9346, 0.9415},
		{"cnr-2000.txt.gz", 0.9109, 0.9108, 0.9111},
		{"soc-Slashdot0902.txt.gz", 0.3279, 0.320, 0.350},
	} {
		t.Run(c.name, func(t *testing.T) {
			g := realGraph(t, c.name)
			wantMedian(t, g, Options{}, c.standard)
			wantMedian(t, g, Options{Schedule: Colour}, c.standard-0.001)
			wantMedian(t, g, Options{Effort: Fast}, c.fast)
			wantMedian(t, g, Options{Method: Leiden}, c.leiden)
		})
	}
}

func TestTraceOnRealGraph(t *testing.T) {
	const want = "0.54519 0.66316 0.68074 0.68395 0.68454 0.68481 0.68497 0.68497"
	if got := sweepTrace(t, realGraph(t, "cond-mat.txt.gz")); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
