package csr_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/plv"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// spellOut returns all that a caller can learn about g.
func spellOut(g *csr.Graph) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%d %d %d %t %t %d\n", g.Vertices(), g.Edges(), g.SelfLoops(), g.Directed(), g.Weighted(), g.Sides())
	for v := range g.Vertices() {
		neighbours, weights := g.Row(v)
		fmt.Fprintf(&text, "%q %v %v %v\n", g.Name(v), g.Loop(v), neighbours, weights)
	}
	return text.String()
}

func plvBytes(tb testing.TB, g *csr.Graph) []byte {
	tb.Helper()
	var file bytes.Buffer
	if err := g.WritePLV(tb.Context(), &file); err != nil {
		tb.Fatal(err)
	}
	return file.Bytes()
}

func openPLV(t *testing.T, path string) (*csr.Graph, error) {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	g, err := csr.ReadPLV(t.Context(), file, 3)
	if err == nil {
		t.Cleanup(func() { _ = g.Close() })
	}
	return g, errors.Join(err, file.Close())
}

// everySection is the graph of testdata/version1.plv.
func everySection(tb testing.TB) *csr.Graph {
	return testgraph.Parse(tb, "0-1:0.5 1-2:3 0-3 2-2:7", csr.Options{
		Names: csr.TextNames([]string{"007", "Zoë", "", "a\tb", "alone"}), Sides: []uint8{0, 1, 0, 1, 1},
	})
}

func TestPLVRoundTrip(t *testing.T) {
	for name, g := range map[string]*csr.Graph{
		"empty":         testgraph.Parse(t, "", csr.Options{}),
		"only a loop":   testgraph.Parse(t, "0-0:2", csr.Options{Names: csr.TextNames([]string{""})}),
		"every section": everySection(t),
		"directed":      testgraph.Parse(t, "0-1 1-2 2-1 1-1", csr.Options{Directed: true, Names: csr.NumberedFrom(1)}),
		"integers":      testgraph.Parse(t, "0-1", csr.Options{Names: csr.IntegerNames([]int64{math.MinInt64, 7})}),
		"consecutive":   testgraph.Parse(t, "0-1", csr.Options{Names: csr.IntegerNames([]int64{-1, 0})}),
		"many tasks":    testgraph.Build(t, testgraph.WithWeights(testgraph.Planted(9000, 150_000, 9, 0.3, 1), 1), csr.Options{}),
	} {
		t.Run(name, func(t *testing.T) {
			data, path := plvBytes(t, g), filepath.Join(t.TempDir(), "g.plv")
			if err := os.WriteFile(path, data, 0o600); err != nil {
				t.Fatal(err)
			}
			streamed, streamErr := csr.ReadPLV(t.Context(), bytes.NewReader(data), 1)
			mapped, mapErr := openPLV(t, path)
			if err := errors.Join(streamErr, mapErr); err != nil {
				t.Fatal(err)
			}
			if want := spellOut(g); spellOut(streamed) != want || spellOut(mapped) != want {
				t.Error("the graph changed")
			}
			if streamed.Mapped() || runtime.GOOS == "linux" && !mapped.Mapped() {
				t.Error("files must be mapped, and only files")
			}
		})
	}
}

// The fixture is never regenerated: every release must open it.
func TestPLVVersion1(t *testing.T) {
	g, err := openPLV(t, "testdata/version1.plv")
	if err != nil {
		t.Fatal(err)
	}
	want := `5 4 1 false true [0 1 0 1 1]
"007" 0 [1 3] [0.5 1]
"Zoë" 0 [0 2] [0.5 3]
"" 7 [1] [3]
"a\tb" 0 [0] [1]
"alone" 0 [] []
`
	if got := spellOut(g); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestPLVRefusesEveryCutAndFlippedBit(t *testing.T) {
	data := plvBytes(t, everySection(t))
	spoilt := [][]byte{append(slices.Clone(data), 0), slices.Concat(data, data)}
	for bit := range 8 * len(data) {
		flipped := slices.Clone(data)
		flipped[bit/8] ^= 1 << (bit % 8)
		spoilt = append(spoilt, flipped, data[:bit/8])
	}
	for _, file := range spoilt {
		if _, err := csr.ReadPLV(t.Context(), bytes.NewReader(file), 1); err == nil || !strings.Contains(err.Error(), ".plv file") {
			t.Fatalf("got %v for %x", err, file)
		}
	}
}

func TestPLVRefusesCraftedFiles(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(*plv.Arrays)
		cause string
	}{
		"first offset":    {func(a *plv.Arrays) { a.Offsets[0] = 1 }, "offsets"},
		"wild offset":     {func(a *plv.Arrays) { a.Offsets[1] = 1 << 62 }, "offsets"},
		"last offset":     {func(a *plv.Arrays) { a.Offsets[3] = 5 }, "offsets"},
		"wild target":     {func(a *plv.Arrays) { a.Targets[0] = 3 }, "out of range"},
		"own neighbour":   {func(a *plv.Arrays) { a.Targets[0] = 0 }, "out of range"},
		"repeated target": {func(a *plv.Arrays) { a.Targets[2] = 0 }, "out of order"},
		"no mirror":       {func(a *plv.Arrays) { a.Targets[0] = 2 }, "two ends"},
		"lighter mirror":  {func(a *plv.Arrays) { a.Weights[0] = 1 }, "two ends"},
		"crossed weights": {func(a *plv.Arrays) { a.Weights = []float64{2, 3, 3, 2} }, "two ends"},
		"NaN":             {func(a *plv.Arrays) { a.Weights[0] = math.NaN() }, "weighs NaN"},
		"zero":            {func(a *plv.Arrays) { a.Weights[0], a.Weights[1] = 0, 0 }, "weighs 0"},
		"negative loop":   {func(a *plv.Arrays) { a.Loops[1] = -1 }, "self-loop"},
		"heavy loop":      {func(a *plv.Arrays) { a.Weights, a.Loops[1] = nil, 2 }, "self-loop"},
		"third side":      {func(a *plv.Arrays) { a.Sides[2] = 2 }, "side 2"},
		"negative end":    {func(a *plv.Arrays) { a.Names.Ends[0] = -1 }, "names"},
		"name past text":  {func(a *plv.Arrays) { a.Names.Ends[2] = 4 }, "names"},
	} {
		path := plv.Arrays{ // a - b - c
			Offsets: []int64{0, 1, 3, 4}, Targets: []uint32{1, 0, 2, 1}, Weights: []float64{2, 2, 3, 3},
			Loops: make([]float64, 3), Sides: make([]uint8, 3), Names: plv.Names{Text: []byte("abc"), Ends: []int64{1, 2, 3}},
		}
		c.spoil(&path)
		var file bytes.Buffer
		if err := path.Write(t.Context(), &file); err != nil {
			t.Fatal(err)
		}
		if _, err := csr.ReadPLV(t.Context(), &file, 2); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%s: got %v, want %q", name, err, c.cause)
		}
	}
}

// signed returns data with a right checksum.
func signed(data []byte) io.Reader {
	data = slices.Clone(data)
	if end := len(data) - 12; end >= 0 {
		binary.LittleEndian.PutUint32(data[end:], crc32.ChecksumIEEE(data[:end]))
	}
	return bytes.NewReader(data)
}

func TestPLVRefusesLyingSizes(t *testing.T) {
	for field := range 3 {
		for _, excess := range []uint64{8, 1 << 30, 1 << 61, 1 << 62, 1 << 63} {
			data := plvBytes(t, everySection(t))
			size := data[len(data)-48+8*field:]
			binary.LittleEndian.PutUint64(size, binary.LittleEndian.Uint64(size)+excess)
			if _, err := csr.ReadPLV(t.Context(), signed(data), 1); err == nil || !strings.Contains(err.Error(), "not the size") {
				t.Errorf("field %d plus %d: got %v", field, excess, err)
			}
		}
	}
}

func TestPLVStopsWhenCancelled(t *testing.T) {
	g := everySection(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, readErr := csr.ReadPLV(ctx, bytes.NewReader(plvBytes(t, g)), 1)
	if writeErr := g.WritePLV(ctx, io.Discard); !errors.Is(readErr, context.Canceled) || !errors.Is(writeErr, context.Canceled) {
		t.Errorf("got %v and %v", readErr, writeErr)
	}
}

func TestPLVCutWhileMappedIsAnError(t *testing.T) {
	path := filepath.Join(t.TempDir(), "g.plv")
	if err := os.WriteFile(path, plvBytes(t, everySection(t)), 0o600); err != nil {
		t.Fatal(err)
	}
	g, err := openPLV(t, path)
	if err != nil {
		t.Fatal(err)
	}
	if runtime.GOOS != "linux" {
		t.Skip("only Linux promises a fault beyond the end of a mapped file")
	}
	if err := os.Truncate(path, 0); err != nil {
		t.Fatal(err)
	}
	if _, err := g.Contract(t.Context(), make([]uint32, g.Vertices()), 2); err == nil {
		t.Error("a vanished graph was contracted")
	}
}

func TestViews(t *testing.T) {
	g := testgraph.Parse(t, "0-1:2 1-1:3", csr.Options{})
	before := spellOut(g)
	for edges, view := range map[string]*csr.Graph{"0-1:2": g.WithoutLoops(), "0-1 1-1": g.WithoutWeights()} {
		if got, want := spellOut(view), spellOut(testgraph.Parse(t, edges, csr.Options{})); got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
	if spellOut(g) != before {
		t.Error("a view changed its graph")
	}
}

// Whatever is accepted must be the graph that the builder makes of its edges.
func FuzzReadPLV(f *testing.F) {
	f.Add(plvBytes(f, everySection(f)))
	f.Add(plvBytes(f, testgraph.Parse(f, "0-1 1-2 2-1", csr.Options{Directed: true})))
	f.Fuzz(func(t *testing.T, data []byte) {
		g, err := csr.ReadPLV(t.Context(), signed(data), 1)
		if err != nil {
			if !strings.Contains(err.Error(), ".plv file") {
				t.Fatal(err)
			}
			return
		}
		var arcs csr.Batch
		for v := range g.Vertices() {
			neighbours, _ := g.Row(v)
			for _, u := range neighbours {
				arcs.Edges = append(arcs.Edges, csr.Edge{From: uint32(v), To: u})
			}
		}
		rebuilt := testgraph.Build(t, arcs, csr.Options{Vertices: g.Vertices(), Directed: g.Directed(), Names: g.Names(), Sides: g.Sides()})
		if got, want := spellOut(g.WithoutLoops().WithoutWeights()), spellOut(rebuilt); got != want {
			t.Errorf("accepted\n%sbut its edges make\n%s", got, want)
		}
	})
}
