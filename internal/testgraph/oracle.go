package testgraph

import (
	"bytes"
	"encoding/json"
	"os/exec"
	"testing"

	"github.com/plouvain/plouvain/csr"
)

// Python returns a Python that has the modules, written as in "numpy, scipy", and skips the
// test if none has. It does not import them, so one that is installed but broken fails the test.
func Python(tb testing.TB, modules string) string {
	tb.Helper()
	const hasAll = "import importlib.util, sys; sys.exit(not all(map(importlib.util.find_spec, sys.argv[1].split(', '))))"
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.CommandContext(tb.Context(), python, "-c", hasAll, modules).Run() == nil {
			return python
		}
	}
	tb.Skipf("needs Python with %s", modules)
	return ""
}

// Oracle runs a Python script that reads a question and prints an answer, both as
// JSON. It skips the test under -short, and if no [Python] has the modules.
func Oracle[Answer, Question any](tb testing.TB, modules, script string, question Question) (answer Answer) {
	tb.Helper()
	if testing.Short() {
		tb.Skip("starts Python")
	}
	input, err := json.Marshal(question)
	if err != nil {
		tb.Fatal(err)
	}
	var complaints bytes.Buffer
	command := exec.CommandContext(tb.Context(), Python(tb, modules), script)
	command.Stdin, command.Stderr = bytes.NewReader(input), &complaints
	output, err := command.Output()
	if err == nil {
		err = json.Unmarshal(output, &answer)
	}
	if err != nil {
		tb.Fatalf("%s: %v\n%s", script, err, &complaints)
	}
	return answer
}

// EdgeList is a graph in the form that an oracle's script reads.
type EdgeList struct {
	Vertices int         `json:"vertices"`
	Edges    [][2]uint32 `json:"edges"`
	Weights  []float64   `json:"weights"`
}

// List returns each edge or arc of g once, without the self-loops.
func List(g *csr.Graph) EdgeList {
	list := EdgeList{Vertices: g.Vertices(), Edges: [][2]uint32{}, Weights: []float64{}}
	for v := range uint32(g.Vertices()) {
		neighbours, weights := g.Row(int(v))
		for i, u := range neighbours {
			weight := 1.0
			if weights != nil {
				weight = weights[i]
			}
			if g.Directed() || v < u {
				list.Edges, list.Weights = append(list.Edges, [2]uint32{v, u}), append(list.Weights, weight)
			}
		}
	}
	return list
}
