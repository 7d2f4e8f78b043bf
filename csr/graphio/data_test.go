package graphio

import (
	"errors"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// TestRealGraphs loads every graph of the data folder's catalogue, which counts
// distinct edges without self-loops, and arcs for a directed graph. It counts an edge once for each layer that has it.
func TestRealGraphs(t *testing.T) {
	catalogue, err := os.ReadFile(testgraph.DataFile(t, "DATA.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	formats := map[string]string{"snap": "edgelist", "csv": "edgelist"}
	for _, row := range strings.Split(strings.TrimSpace(string(catalogue)), "\n")[1:] {
		cells := strings.Split(row, "\t")
		file, format, notes := cells[0], cells[1], cells[len(cells)-1]
		if format == "labels" {
			continue
		}
		t.Run(file, func(t *testing.T) {
			options := Options{Directed: cells[4] == "yes", DropLoops: !strings.Contains(notes, "count includes self-loops")}
			g, info, err := ReadFile(t.Context(), testgraph.DataFile(t, file), options)
			if fault := (*table.Error)(nil); errors.As(err, &fault) && strings.Contains(fault.Problem, "is negative") {
				options.Unweighted = true
				g, info, err = ReadFile(t.Context(), testgraph.DataFile(t, file), options)
			}
			if err != nil {
				t.Fatal(err)
			}
			t.Log(info.Notes)
			edges := g.Edges()
			if strings.Contains(notes, " layers") {
				edges = edgesWithRepeats(t, file)
			}
			if strconv.Itoa(g.Vertices()) != cells[2] || strconv.Itoa(edges) != cells[3] {
				t.Errorf("%d vertices and %d edges, want %s and %s", g.Vertices(), edges, cells[2], cells[3])
			}
			if string(info.Format) != format && string(info.Format) != formats[format] {
				t.Errorf("format %s, want %s", info.Format, format)
			}
			if weighted := cells[5] == "yes" && !options.Unweighted; g.Weighted() != weighted {
				t.Errorf("weighted is %v, want %v", g.Weighted(), weighted)
			}
		})
	}
}

func edgesWithRepeats(t *testing.T, file string) int {
	g, _, err := ReadFile(t.Context(), testgraph.DataFile(t, file), Options{Duplicates: csr.DuplicatesSum})
	if err != nil {
		t.Fatal(err)
	}
	degrees := 0.0
	for v := range g.Vertices() {
		degrees += g.Degree(v)
	}
	return int(degrees / 2)
}
