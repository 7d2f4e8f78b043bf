package graphio

import (
	"bytes"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// TestOrderOfNames holds the parallel numbering to a map and a serial sort, on
// files that make the interner grow and workers meet new names together.
func TestOrderOfNames(t *testing.T) {
	const vertices = 12_000
	hashed := func(v int) uint64 { return uint64(v+1) * 0x9e3779b97f4a7c15 }
	byValue := func(a, b string) int {
		x, _ := new(big.Int).SetString(a, 10)
		y, _ := new(big.Int).SetString(b, 10)
		return x.Cmp(y)
	}
	for i, kind := range []struct {
		title   string
		name    func(v int) string
		compare func(a, b string) int // nil for first appearance
		options Options
	}{
		{title: "words", name: func(v int) string { return strings.Repeat("é", v%20) + "u" + strconv.Itoa(v) }},
		{title: "one word among numbers", name: func(v int) string { return strings.Replace(strconv.Itoa(v), "11111", "x", 1) }},
		{title: "sorted", name: func(v int) string { return fmt.Sprint("account-", hashed(v)) }, compare: strings.Compare, options: Options{SortNames: true}},
		{title: "32 bits", name: func(v int) string { return fmt.Sprint(hashed(v) >> 32) }, compare: byValue},
		{title: "signed", name: func(v int) string { return fmt.Sprint(int64(hashed(v))) }, compare: byValue},
		{title: "past 63 bits", name: func(v int) string { return fmt.Sprint("-"[:v%2], hashed(v)>>(v%3*10)) }, compare: byValue},
	} {
		edges := 30_000
		if i > 1 { // The first two kinds always fill several chunks.
			edges = testgraph.Sized(3_000, edges)
		}
		random := rand.New(rand.NewPCG(5, 6))
		text, rows, names, vertexOf := []byte("source target\n"), [][2]string{}, []string{}, map[string]uint32{}
		for range edges {
			row := [2]string{kind.name(random.IntN(vertices)), kind.name(random.IntN(vertices))}
			text, rows = fmt.Appendf(text, "%s %s\n", row[0], row[1]), append(rows, row)
			for _, name := range row {
				if _, seen := vertexOf[name]; !seen {
					names, vertexOf[name] = append(names, name), 0
				}
			}
		}
		if kind.compare != nil {
			slices.SortFunc(names, kind.compare)
		}
		for v, name := range names {
			vertexOf[name] = uint32(v)
		}
		var batch csr.Batch
		for _, row := range rows {
			batch.Edges = append(batch.Edges, csr.Edge{From: vertexOf[row[0]], To: vertexOf[row[1]]})
		}
		want := fingerprint(testgraph.Build(t, batch, csr.Options{Names: csr.TextNames(names)}))
		for _, kind.options.Threads = range testgraph.First(1, 3, 1, 16) {
			if g, _, err := Read(t.Context(), bytes.NewReader(text), "g", kind.options); err != nil || !bytes.Equal(fingerprint(g), want) {
				t.Errorf("%s: %d threads give another graph, or %v", kind.title, kind.options.Threads, err)
			}
		}
		if !bytes.Equal(fingerprint(readStreamed(t, string(text), kind.options)), want) {
			t.Errorf("%s: streaming gives another graph", kind.title)
		}
	}
}

func TestNamesAtTheLimits(t *testing.T) {
	longest := strings.Repeat("n", 64<<10)
	checkSamples(t, "g", []sample{
		{title: "int64", text: "9223372036854775807 -9223372036854775808\n", want: "-9223372036854775808 9223372036854775807 | -9223372036854775808-9223372036854775807"},
		{title: "past int64", text: "9223372036854775808 -9223372036854775809\n", want: "-9223372036854775809 9223372036854775808 | -9223372036854775809-9223372036854775808"},
		{title: "longest", text: "a " + longest + "\n" + longest + " b\n", want: "a " + longest + " b | a-" + longest + " " + longest + "-b"},
	})
}
