package main

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/internal/testgraph"
)

// outcome is what a run's summary says, or why there is none.
type outcome struct {
	Vertices, Edges int
	Modularity      float64
	refused         bool
	messages        string
}

func summarize(t *testing.T, arguments ...string) (o outcome) {
	t.Helper()
	summary := filepath.Join(t.TempDir(), "summary.json")
	var messages strings.Builder
	command := exec.CommandContext(t.Context(), "plouvain", append(arguments, "--summary", summary)...)
	command.Stderr, command.Env = &messages, append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	err := command.Run()
	o.messages = messages.String()
	var exit *exec.ExitError
	if o.refused = errors.As(err, &exit) && exit.ExitCode() == 1; o.refused {
		return o
	} else if err != nil {
		t.Fatalf("%v: %s", err, o.messages)
	}
	text, err := os.ReadFile(summary)
	if err = errors.Join(err, json.Unmarshal(text, &o)); err != nil {
		t.Fatal(err)
	}
	return o
}

// doubtfulFiles are those that the catalogues allow to be refused, and that are. Each has a phrase of
// its refusal, and the flags in it that lead to the right graph, if any do.
var doubtfulFiles = map[string]struct{ phrase, flags string }{
	"pandas-index-noheader.csv":   {"in doubt", "--source 2 --target 3"},
	"contacts-time-first.csv":     {"in doubt", "--source 2 --target 3"},
	"layer-first_multiplex.edges": {"in doubt", "--source 2 --target 3 --weight 4"},
	"bike-trips-undocked.csv":     {"missing", "--missing drop"},
	"r-na-end.csv":                {"missing", "--missing drop"},
	"r-na-weight.csv":             {"missing", "--missing drop"},
	"pandas-empty-end.csv":        {"missing", "--missing drop"},
	"pandas-crosstab.csv":         {"same names", "--format adjacency"},
	"edges.feather":               {"Arrow", ""},
	"citations-and-papers.zip":    {`"citations.csv", "papers.csv"`, ""},
}

// Every sample of the data folder gives the vertices, edges and modularity that its catalogue states.
func TestSamplesGiveWhatIsExpected(t *testing.T) {
	for _, folder := range []string{"cases", "tables"} {
		catalogue, err := os.ReadFile(testgraph.DataFile(t, folder+"/EXPECTED.tsv"))
		if err != nil {
			t.Fatal(err)
		}
		for _, row := range strings.Split(strings.TrimSpace(string(catalogue)), "\n")[1:] {
			cells := strings.Split(row, "\t")
			t.Run(folder+"/"+cells[0], func(t *testing.T) { checkSample(t, folder, cells) })
		}
	}
}

func checkSample(t *testing.T, folder string, cells []string) {
	file, flags, vertices, edges, modularity, inDoubt := cells[0], cells[1], cells[2], cells[3], cells[4], cells[5] == "yes"
	arguments := append([]string{"detect", testgraph.DataFile(t, folder+"/"+file), "--seed", "1"}, strings.Fields(flags)...)
	got := summarize(t, arguments...)
	if doubt, listed := doubtfulFiles[file]; listed && inDoubt {
		if !got.refused || !strings.Contains(got.messages, doubt.phrase) || !strings.Contains(got.messages, doubt.flags) {
			t.Fatalf("want a refusal with %q, got %+v", doubt, got)
		} else if doubt.flags == "" {
			return
		}
		got = summarize(t, append(arguments, strings.Fields(doubt.flags)...)...)
	}
	if got.refused != (vertices == "-") {
		t.Fatalf("want %s vertices, got %+v", vertices, got)
	}
	want, err := strconv.ParseFloat(modularity, 64)
	if !got.refused && (strconv.Itoa(got.Vertices) != vertices || strconv.Itoa(got.Edges) != edges || err == nil && math.Abs(got.Modularity-want) > 1e-6) {
		t.Errorf("want %s vertices, %s edges and modularity %s, got %+v", vertices, edges, modularity, got)
	}
}

func TestSamplePartitionsAreReadOrTheirColumnsListed(t *testing.T) {
	score := func(file string, flags ...string) outcome {
		return summarize(t, append([]string{"score", testgraph.DataFile(t, "tables/partitions/graph.csv"), testgraph.DataFile(t, "tables/partitions/"+file)}, flags...)...)
	}
	const doubtful = "scanpy-obs-with-group.csv"
	if got := score(doubtful); !got.refused || !strings.Contains(got.messages, `"group", "leiden"`) {
		t.Errorf("%s: got %+v", doubtful, got)
	}
	for _, got := range []outcome{score("right.csv"), score("representative-first.tsv"), score("seurat-meta.csv"), score(doubtful, "--column", "leiden")} {
		if math.Abs(got.Modularity-11.0/26) > 1e-9 {
			t.Errorf("got %+v", got)
		}
	}
}
