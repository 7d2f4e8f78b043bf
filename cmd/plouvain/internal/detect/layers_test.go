package detect

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli/clitest"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

// The figures are leidenalg's: the best of 30 runs, or under time the highest of three that ran until stable.
func TestLayersReachLeidenalg(t *testing.T) {
	for _, test := range []struct {
		file, flags string
		modularity  float64
		sizes       []int
	}{
		{"aucs.csv", "--layer layer", 0.481030, []int{15, 13, 13, 12, 8}},
		{"aucs.csv", "--layer layer --layer-weights equal", 0.513087, nil},
		{"gahuku-gama.csv", "--negative signed", 0.431034, []int{7, 5, 4}},
		{"school.csv.gz", "--time time --window 1h", 0.6560, nil},
	} {
		t.Run(test.file, func(t *testing.T) {
			if test.file == "school.csv.gz" && !testgraph.Large() {
				t.Skip("slow: set PLOUVAIN_LARGE=1 to run it")
			}
			path, rows := testgraph.DataFile(t, "graphs/layers/"+test.file), filepath.Join(t.TempDir(), "rows.tsv")
			args := append([]string{"detect", path, "--seed", "1", "--effort", "best", "--rounds", "10", "-o", rows, "--summary", "-"}, strings.Fields(test.flags)...)
			summary := parseSummary(t, stdoutOf(t, args...))
			found := float64(summary.Modularity)
			if !(found > test.modularity-1e-6) {
				t.Errorf("%s gives %.6f, below %.6f", test.flags, found, test.modularity)
			}
			if summary.Windows > 0 && (summary.Windows != 20 || summary.Edges != 26351) {
				t.Errorf("there are %d windows and %d edges, not 20 and 26351", summary.Windows, summary.Edges)
			}
			if sizes := sizesIn(t, rows); test.sizes != nil && (math.Abs(found-test.modularity) > 1e-6 || !slices.Equal(sizes, test.sizes)) {
				t.Errorf("got %.6f with the sizes %v; want %.6f with %v", found, sizes, test.modularity, test.sizes)
			}
		})
	}
}

func sizesIn(t *testing.T, path string) []int {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var labels []string
	for line := range strings.Lines(string(text)) {
		labels = append(labels, line[strings.LastIndexByte(line, '\t'):])
	}
	return partition.FromLabels(labels[1:]).Sizes()
}

func TestLayersGiveTheSameBytes(t *testing.T) {
	batch := testgraph.WithWeights(testgraph.Planted(3000, testgraph.Sized(12000, 20000), 20, 0.3, 1), 2)
	text := []byte("source,target,weight,signed,one,three,day\n")
	for i, edge := range batch.Edges {
		text = fmt.Appendf(text, "%d,%d,%v,%v,all,%d,%d\n", edge.From, edge.To, batch.Weights[i], batch.Weights[i]*float64(i%5*2-1), i%3, i%4)
	}
	path := filepath.Join(t.TempDir(), "edges.csv")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	rowsOf := func(path, flags string) string {
		return stdoutOf(t, append([]string{"detect", path, "--seed", "1", "--levels"}, strings.Fields(flags)...)...)
	}
	plain := rowsOf(clitest.EdgeFile(t, batch), "")
	for _, flags := range []string{"--layer one", "--negative signed"} {
		if rowsOf(path, flags) != plain {
			t.Errorf("%s changes the result of a plain graph", flags)
		}
	}
	for _, flags := range testgraph.First(1, "--time day --layer three --weight signed --negative signed", "--layer three", "--weight signed --negative signed") {
		if rowsOf(path, flags+" --threads 1") != rowsOf(path, flags+" --threads 3") {
			t.Errorf("%s gives other bytes on 3 threads", flags)
		}
	}
}
