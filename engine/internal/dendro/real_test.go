package dendro_test

import (
	"testing"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/testgraph"
)

func readSimple(tb testing.TB, file string) *csr.Graph {
	tb.Helper()
	g, _, err := graphio.ReadFile(tb.Context(), testgraph.DataFile(tb, "graphs/"+file), graphio.Options{Unweighted: true, DropLoops: true})
	if err != nil {
		tb.Fatal(err)
	}
	return g
}

// igraphModularity is what igraph 0.10.2 reaches; 0 where it was not measured.
var igraphModularity = []struct {
	file                        string
	walktrap, cnm, girvanNewman float64
}{
	{"karate.graph", 0.353222, 0.380671, 0.401298},
	{"dolphins.gml", 0.488845, 0.495491, 0.519382},
	{"polbooks.gml", 0.506972, 0.498288, 0.516801},
	{"football.gml", 0.602914, 0.556404, 0.599629},
	{"jazz.graph", 0.438421, 0.438908, 0.405099},
	{"celegans_metabolic.graph", 0.348784, 0.405497, 0.401100},
	{"polblogs.graph", 0, 0.426929, 0},
	{"netscience.gml.gz", 0, 0.955506, 0},
	{"power.graph", 0.830962, 0.933511, 0},
	{"PGPgiantcompo.graph.gz", 0.789420, 0.852488, 0},
	{"hep-th.graph", 0, 0.811410, 0},
	{"cond-mat.txt.gz", 0, 0.777242, 0},
	{"astro-ph.graph.gz", 0, 0.623950, 0},
	{"as-22july06.graph.gz", 0.586234, 0.626152, 0},
	{"airfoil1.graph", 0.878249, 0.824021, 0},
	{"4elt.graph.gz", 0.918282, 0.846288, 0},
	{"nasa4704.mtx.gz", 0.760896, 0.676103, 0},
	{"bcsstk15.mtx.gz", 0.736516, 0.616406, 0},
}

// On these meshes igraph's CNM often passes over the best merge, by far more than a
// tie, and ends higher for it. The exact method is held to networkx 2.8.8 there, and
// the balanced one to igraph.
var exactCNM = map[string]float64{"airfoil1.graph": 0.797391, "4elt.graph.gz": 0.811772, "bcsstk15.mtx.gz": 0.560673}

func TestModularityKeepsUpWithIgraph(t *testing.T) {
	rows := igraphModularity
	if testing.Short() || !testgraph.Large() {
		rows = rows[:4] // the others take minutes under the race detector
	}
	for _, row := range rows {
		t.Run(row.file, func(t *testing.T) {
			g := readSimple(t, row.file)
			theirs := map[string]float64{"walktrap": row.walktrap, "cnm": row.cnm, "girvan-newman": row.girvanNewman}
			if exact, differs := exactCNM[row.file]; differs {
				theirs["cnm"], theirs["balanced"] = exact, row.cnm
			}
			for _, m := range methods {
				if theirs[m.name] == 0 {
					continue
				}
				_, q := best(t, m.run(t, g, 0), g)
				t.Logf("%s: Q = %.6f, the reference %.6f", m.name, q, theirs[m.name])
				if q < theirs[m.name]-0.02 {
					t.Errorf("%s is more than 0.02 below the reference", m.name)
				}
			}
		})
	}
}

func TestEstimatesTellHoursFromSeconds(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	// Through the hub, each of half a million walks or searches crosses millions of edges.
	const n = 500_000
	batch := testgraph.Planted(n, 6*n, 50, 0.3, 1)
	for v := range uint32(n) {
		batch.Edges = append(batch.Edges, csr.Edge{From: n, To: v})
	}
	small, large := testgraph.Build(t, testgraph.Ring(5, 100), csr.Options{}), testgraph.Build(t, batch, csr.Options{})
	forEachMethod(t, func(t *testing.T, m method) {
		if estimate := m.estimate(small); estimate <= 0 || estimate > 10*time.Second {
			t.Errorf("a small graph would take %v", estimate)
		}
		if estimate := m.estimate(large); (m.name == "walktrap" || m.name == "girvan-newman") && estimate < time.Hour {
			t.Errorf("a large graph would take %v", estimate)
		}
	})
}

func BenchmarkCluster(b *testing.B) {
	files := map[string][]string{
		"walktrap":      {"PGPgiantcompo.graph.gz", "as-22july06.graph.gz"},
		"cnm":           {"astro-ph.graph.gz", "as-22july06.graph.gz"},
		"balanced":      {"web-NotreDame.txt.gz"},
		"girvan-newman": {"jazz.graph", "celegans_metabolic.graph"},
		"spectral":      {"4elt.graph.gz"},
	}
	for _, m := range methods {
		for _, file := range files[m.name] {
			b.Run(m.name+"/"+file, func(b *testing.B) {
				g := readSimple(b, file)
				b.ReportAllocs()
				for b.Loop() {
					m.run(b, g, 0)
				}
			})
		}
	}
}
