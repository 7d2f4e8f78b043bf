package spill

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/plv"
	"github.com/plouvain/plouvain/internal/testgraph"
)

func build(ctx context.Context, out io.Writer, batches []csr.Batch, options Options, vertices Vertices) (Summary, error) {
	builder := NewBuilder(options)
	defer builder.Close()
	for _, batch := range batches {
		if err := Add(ctx, builder, batch.Edges, batch.Weights); err != nil {
			return Summary{}, err
		}
	}
	return builder.Finish(ctx, out, vertices)
}

func compareWithMemory(t rapid.TB, batches []csr.Batch, options Options, vertices Vertices) {
	ctx := context.Background()
	var got, want bytes.Buffer
	summary, err := build(ctx, &got, batches, options, vertices)
	g, changes, buildErr := csr.Build(ctx, batches, csr.Options{
		Vertices: vertices.Count, Sides: vertices.Sides, Names: csr.NumberedFrom(vertices.Names.First),
		Directed: options.Directed, DropLoops: options.DropLoops, Duplicates: csr.Duplicates(options.Duplicates),
	})
	if err := errors.Join(err, buildErr); err != nil {
		t.Fatal(err)
	}
	if err := g.WritePLV(ctx, &want); err != nil || !bytes.Equal(got.Bytes(), want.Bytes()) {
		t.Fatalf("%+v: the files differ (%v)", options, err)
	}
	if want := (Summary{g.Vertices(), g.Edges(), g.SelfLoops(), g.Weighted(), Changes(changes)}); summary != want {
		t.Fatalf("got %+v, want %+v", summary, want)
	}
	if left, _ := os.ReadDir(options.Folder); len(left) > 0 {
		t.Fatalf("left behind: %v", left)
	}
}

func TestSameBytesAsInMemory(t *testing.T) {
	folder := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 60).Draw(t, "vertices")
		batches := make([]csr.Batch, rapid.IntRange(0, 4).Draw(t, "batches"))
		for i := range batches {
			seed := rapid.Uint64().Draw(t, "seed")
			batches[i] = testgraph.Planted(n, rapid.IntRange(0, 400).Draw(t, "edges"), 3, 0.3, seed)
			if rapid.Bool().Draw(t, "weighted") {
				batches[i] = testgraph.WithWeights(batches[i], seed)
				clear(batches[i].Weights[:len(batches[i].Weights)/20])
			}
		}
		vertices := Vertices{Count: rapid.IntRange(0, 70).Draw(t, "declared"), Names: plv.Names{First: 1}}
		if rapid.Bool().Draw(t, "sides") {
			vertices.Sides = make([]uint8, 71)
		}
		compareWithMemory(t, batches, Options{
			Directed: rapid.Bool().Draw(t, "directed"), DropLoops: rapid.Bool().Draw(t, "drop loops"),
			Duplicates: Duplicates(rapid.IntRange(0, 2).Draw(t, "duplicates")), Threads: rapid.IntRange(1, 3).Draw(t, "threads"),
			Memory: rapid.SampledFrom([]int64{3000, 10_000, 1 << 18}).Draw(t, "memory"), Folder: folder,
		}, vertices)
	})
}

func TestLargeAndSkewedGraphs(t *testing.T) {
	star := testgraph.Planted(100_000, 150_000, 1, 1, 2)
	for i := range star.Edges {
		star.Edges[i].From = 7
	}
	for _, batch := range []csr.Batch{
		testgraph.Planted(100_000, 200_000, 50, 0.3, 1),
		testgraph.Torus(250),
		testgraph.WithWeights(star, 3),
		testgraph.WithWeights(testgraph.Planted(2, 100_000, 1, 1, 4), 5), // one edge outgrows the memory
	} {
		for _, memory := range []int64{1 << 19, 5 << 20} {
			compareWithMemory(t, []csr.Batch{batch}, Options{Memory: memory, Threads: 3, Folder: t.TempDir()}, Vertices{})
		}
	}
}

func TestFailuresNameTheirCause(t *testing.T) {
	twice := []csr.Edge{{From: 0, To: 1}, {From: 1, To: 0}}
	for cause, c := range map[string]struct {
		batch    csr.Batch
		vertices Vertices
		folder   string
	}{
		"weighs NaN":          {batch: csr.Batch{Edges: twice, Weights: []float64{1, math.NaN()}}},
		"have 1 weights":      {batch: csr.Batch{Edges: twice, Weights: []float64{1}}},
		"add up to infinity":  {batch: csr.Batch{Edges: twice, Weights: []float64{1e308, 1e308}}},
		"more than the limit": {batch: csr.Batch{Edges: []csr.Edge{{To: math.MaxUint32}}}},
		"only 1 names":        {batch: csr.Batch{Edges: twice}, vertices: Vertices{Names: plv.Names{Integers: []int64{5}}}},
		"only 1 sides":        {batch: csr.Batch{Edges: twice}, vertices: Vertices{Sides: []uint8{0}}},
		"limit is too low":    {batch: testgraph.Torus(40)},
		"temporary file in":   {batch: testgraph.Torus(10), folder: "missing"},
	} {
		options := Options{Memory: 1, Folder: filepath.Join(t.TempDir(), c.folder)}
		if _, err := build(t.Context(), io.Discard, []csr.Batch{c.batch}, options, c.vertices); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

type cancellingWriter struct{ cancel func() }

func (w cancellingWriter) Write(p []byte) (int, error) { w.cancel(); return len(p), nil }

func TestCancellationLeavesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	options := Options{Memory: 1 << 14, Folder: t.TempDir()}
	_, err := build(ctx, cancellingWriter{cancel}, []csr.Batch{testgraph.Torus(40)}, options, Vertices{})
	if left, _ := os.ReadDir(options.Folder); !errors.Is(err, context.Canceled) || len(left) > 0 {
		t.Errorf("got %v, and %v left behind", err, left)
	}
}

func BenchmarkBuilder(b *testing.B) {
	batch := testgraph.Planted(1<<21, 1<<24, 1000, 0.3, 1)
	for b.Loop() {
		if _, err := build(b.Context(), io.Discard, []csr.Batch{batch}, Options{Memory: 64 << 20, Folder: b.TempDir()}, Vertices{}); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(batch.Edges)), "ns/edge")
}
