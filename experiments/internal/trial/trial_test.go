package trial

import (
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

func TestModesHaveOneSpelling(t *testing.T) {
	for text, want := range map[string]string{
		"louvain+default+chunks": "default", "color+leiden": "leiden+colour", "2s+best": "best+2s",
		"balanced+cnm": "cnm+balanced", "walktrap+chunks": "walktrap", "igraph-leiden": "igraph-leiden",
		"linkage+average": "linkage", "single+linkage": "linkage+single", "wu-huberman": "wu-huberman",
		"cpm+colour": "colour+cpm", "size-50+leiden": "leiden+size-50", "default+whole": "whole",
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
		"size-0": "whole number above 0", "size-": "whole number", "cpm+directed": "exclude each other", "distributed+cpm": "has no effort",
	} {
		if _, err := ParseMode(text, Peers{Commands: map[string]string{"leiden": "x"}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestAFingerprintIgnoresOptionsThatAreNotSet(t *testing.T) {
	const inEarlierRows = "d3427abe3d728997"
	plain, _ := Source{Synthetic: "ring:"}.Fingerprint()
	sorted, _ := Source{Synthetic: "ring:", Read: graphio.Options{SortNames: true}}.Fingerprint()
	if plain != inEarlierRows || sorted == plain {
		t.Errorf("got %s, and %s with an option", plain, sorted)
	}
}

func TestTheCauseIsNotTheLaunchersFrame(t *testing.T) {
	for complaints, want := range map[string]string{
		"plouvain: no MPI\n-----\nPrimary job terminated\n-----\n": "no MPI", "-----\nnot enough slots\n-----\n": "not enough slots", "": "",
	} {
		if got := cause(complaints); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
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

func TestOnlyTheProcessorsOfTheAffinityCount(t *testing.T) {
	root := fstest.MapFS{
		"proc/self/status": {Data: []byte("Name:\tx\nCpus_allowed_list:\t1-2,10\n")},
		"proc/loadavg":     {Data: []byte("4.25 1.95 1.52 14/198 5195\n")},
		"proc/stat": {Data: []byte("cpu  1 9 9 9 9 9 9 9 9 9\ncpu0 5000 0 0 0 0 0 0 0 0 0\ncpu1 1 2 4 9000 9000 8 16 32 0 0\n" +
			"cpu2 100 0 0 0 0 0 0 0 0 0\ncpu3 5000 0 0 0 0 0 0 0 0 0\ncpu10 200 0 0 0 0 0 0 0 0 0\nintr 1 2 3 4 5 6 7 8 9\n")},
	}
	if ticks, load := busyTicks(root, Affinity(root)), loadAverage(root); ticks != 363 || load != 4.25 {
		t.Errorf("got %d ticks and the load %v", ticks, load)
	}
}
