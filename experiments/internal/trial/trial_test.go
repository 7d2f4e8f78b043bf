package trial

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

func TestModesHaveOneSpelling(t *testing.T) {
	for text, want := range map[string]string{
		"louvain+default+chunks": "default", "color+leiden": "leiden+colour", "2s+best": "best+2s",
		"balanced+cnm": "cnm+balanced", "walktrap+chunks": "walktrap", "igraph-leiden": "igraph-leiden",
		"linkage+average": "linkage", "single+linkage": "linkage+single", "wu-huberman": "wu-huberman",
	} {
		if m, err := ParseMode(text, Peers{}); err != nil || m.Name != want {
			t.Errorf("%s is %q, %v; want %q", text, m.Name, err, want)
		}
	}
	for text, want := range map[string]string{
		"": "is no method", "quick": "is no method", "best+-1s": "is no method", "fast+best": "exclude each other",
		"fast+2s": "needs the best effort", "leiden+sequential": "cannot run Leiden", "balanced": "only cnm",
		"walktrap+colour": "has no effort", "leiden": "needs a name", "cnm+single": "only linkage",
		"linkage+single+complete": "exclude each other", "linkage+single+fast": "has no effort",
	} {
		if _, err := ParseMode(text, Peers{Commands: map[string]string{"leiden": "x"}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestProjection(t *testing.T) {
	const s = time.Second
	c := cost{2 * s, []sched.LoopCost{{Work: 19 * s, Span: 3 * s}, {Work: 8 * s, Span: 4 * s}}}
	c.lower(cost{s, []sched.LoopCost{{Work: 16 * s, Span: s / 8}, {Work: 9 * s, Span: 5 * s}}})
	if got, want := c.project(), []float64{25, 13, 9, 7, 6, 5.5, 5.25, 5.125}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestGVELogs(t *testing.T) {
	const leiden = `2026-01-01 00:00:00 OMP_NUM_THREADS=2
{0000010.5ms, 0000000.1ms mark, 0008 iters, 0.418803419 modularity, 0/4 disconnected} louvainStaticOmp
{0001250.0ms, 0000000.1ms mark, 0011 iters, 0.402038133 modularity, 0/3 disconnected} leidenStaticOmp
`
	const louvain = "OMP_NUM_THREADS=2\n{002 threads} -> {0000020.0ms, 0000001.0ms mark, 0.500000000 modularity} louvainStaticOmp\n"
	if said, err := parseGVE(leiden, gveLeiden, 2); err != nil || *said.Seconds != 1.25 || *said.Modularity != 0.402038133 {
		t.Errorf("GVE-Leiden: got %+v, %v", said, err)
	}
	if said, err := parseGVE(louvain, gveLouvain, 2); err != nil || *said.Seconds != 0.02 || *said.Modularity != 0.5 {
		t.Errorf("GVE-Louvain: got %+v, %v", said, err)
	}
	if _, err := parseGVE(louvain, gveLouvain, 4); err == nil || !strings.Contains(err.Error(), "compiled for 2 threads, not 4") {
		t.Errorf("other threads: got %v", err)
	}
	if _, err := parseGVE(louvain, gveLeiden, 2); err == nil {
		t.Error("Louvain's line was taken for Leiden's")
	}
}

func TestLargeGraphsAreScoredAsTheCheckerWould(t *testing.T) {
	g := testgraph.Build(t, testgraph.Ring(5, 30), csr.Options{Vertices: 152})
	p := make(partition.Partition, g.Vertices())
	for v := range p {
		p[v] = uint32(v / 5 % 20 * 2) // some in pieces, and gaps in the numbers
	}
	quality := partition.Quality{Resolution: 2}
	want, _ := partition.Check(g, p, quality)
	got, err := checkInParallel(t.Context(), g, p, quality)
	if err != nil || math.Abs(got.Quality-want.Quality) > 1e-12 || got.Communities != 20 || got.Disconnected != want.Disconnected {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}
