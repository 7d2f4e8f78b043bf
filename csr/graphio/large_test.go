package graphio

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/gzip"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// largeFile is a text of many chunks and the graph that it must give.
type largeFile struct {
	name, text string
	want       *csr.Graph
}

// largeFiles writes one graph in every format that is read in chunks. Its first
// edges are a path, so numeric order and order of appearance agree.
func largeFiles(tb testing.TB, vertices, edges int) []largeFile {
	var batch csr.Batch
	for v := range uint32(vertices - 1) {
		batch.Edges = append(batch.Edges, csr.Edge{From: v, To: v + 1})
	}
	batch.Edges = append(batch.Edges, testgraph.Planted(vertices, edges-len(batch.Edges), 50, 0.2, 1).Edges...)
	weighted := testgraph.WithWeights(batch, 2)
	file := func(name, head, row string, nameOf func(v uint32) string) largeFile {
		names := make([]string, vertices)
		for v := range names {
			names[v] = nameOf(uint32(v))
		}
		source, text := batch, []byte(head)
		if strings.Contains(row, "%v") {
			source = weighted
		}
		for i, edge := range batch.Edges {
			text = fmt.Appendf(text, row, []any{names[edge.From], names[edge.To], weighted.Weights[i]}[:strings.Count(row, "%")]...)
		}
		return largeFile{name, string(text), testgraph.Build(tb, source, csr.Options{Names: csr.TextNames(names)})}
	}
	times := func(factor int) func(uint32) string {
		return func(v uint32) string { return strconv.Itoa(1 + factor*int(v)) }
	}
	files := []largeFile{
		file("dense.txt", "# comment\n", "%s\t%s\n", times(1)),
		file("gaps.txt", "", "%s %s\r\n", times(3)),
		file("sparse.txt", "", "%s %s\r", times(4e9/vertices)),
		file("long.txt", "", "%s %s\n", times(9e18/vertices)),
		file("weights.csv", "source,target,weight\n", "%s,%s,%v\n", times(1)),
		file("text.csv", "from,to,remark\n", "%s,%s,\"two\nlines, \"\"quoted\"\"\"\n", func(v uint32) string { return fmt.Sprint("user ", v) }),
		file("addresses.txt", "", "%s %s\n", func(v uint32) string { return fmt.Sprint("https://example.org/pages/", v) }),
		file("late.txt", "", "%s %s\n", func(v uint32) string { return strings.TrimPrefix(fmt.Sprint("x", v), "x"[:min(1, vertices-1-int(v))]) }),
		file("pattern.mtx", fmt.Sprintf("%scoordinate pattern symmetric\n%d %[2]d %d\n", banner, vertices, edges), "%s %s\n", times(1)),
		file("real.mtx", fmt.Sprintf("%scoordinate real symmetric\n%d %[2]d %d\n", banner, vertices, edges), "%s %s %v\n", times(1)),
		file("edges.col", fmt.Sprintf("p edge %d %d\n", vertices, edges), "e %s %s\n", times(1)),
	}
	simple := testgraph.Build(tb, batch, csr.Options{Names: csr.NumberedFrom(1), DropLoops: true})
	lists := fmt.Appendf(nil, "%d %d\n", vertices, simple.Edges())
	for v := range vertices {
		neighbours, _ := simple.Row(v)
		for _, u := range neighbours {
			lists = fmt.Appendf(lists, "%d ", u+1)
		}
		lists = append(lists, '\n')
	}
	return append(files, largeFile{"lists", string(lists), simple})
}

// fingerprint is the whole of a graph, with its names as text.
func fingerprint(g *csr.Graph) []byte {
	var text []byte
	for v := range g.Vertices() {
		neighbours, weights := g.Row(v)
		text = strconv.AppendFloat(append(g.AppendName(text, v), ' '), g.Loop(v), 'b', -1, 64)
		for i, u := range neighbours {
			if text = strconv.AppendInt(append(text, ' '), int64(u), 10); weights != nil {
				text = strconv.AppendFloat(append(text, ':'), weights[i], 'b', -1, 64)
			}
		}
		text = append(text, '\n')
	}
	return append(text, g.Sides()...)
}

func TestLargeFilesAtAnyThreadCount(t *testing.T) {
	for _, file := range largeFiles(t, 40_000, 70_000) {
		t.Run(file.name, func(t *testing.T) {
			if !testgraph.Large() && slices.Contains([]string{"gaps.txt", "long.txt", "addresses.txt", "real.mtx"}, file.name) {
				t.Skip("like another file: runs with PLOUVAIN_LARGE=1")
			}
			if len(file.text) < 2*table.ChunkSize {
				t.Fatalf("%d bytes are too few to share out", len(file.text))
			}
			want := fingerprint(file.want)
			for _, threads := range testgraph.First(1, 7, 1, 2, 64) {
				g, _, err := Read(t.Context(), strings.NewReader(file.text), file.name, Options{Threads: threads})
				if err != nil {
					t.Fatal(err)
				} else if !bytes.Equal(fingerprint(g), want) {
					t.Errorf("%d threads give another graph", threads)
				}
			}
			if g := readStreamed(t, file.text, Options{Threads: 3}); !bytes.Equal(fingerprint(g), want) {
				t.Error("streaming gives another graph")
			}
		})
	}
}

func readStreamed(t *testing.T, text string, options Options) *csr.Graph {
	t.Helper()
	var batches []csr.Batch
	r, err := streamEdges(t.Context(), strings.NewReader(text), "g", options, func(batch csr.Batch) error {
		batches = append(batches, csr.Batch{Edges: slices.Clone(batch.Edges), Weights: slices.Clone(batch.Weights)})
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, batch := range batches {
		r.Renumber(batch.Edges)
	}
	g, _, err := csr.Build(t.Context(), batches, r.BuildOptions())
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestFirstFaultIsReported(t *testing.T) {
	for _, ending := range []string{"\n", "\r\n", "\r"} {
		good := strings.Repeat("10 200 3"+ending, 100_000)
		text := good + "# aside" + ending + "1 2 -3" + ending + good + "bad" + ending
		for _, threads := range testgraph.First(1, 2, 1, 64) {
			_, _, err := Read(t.Context(), strings.NewReader(text), "g", Options{Threads: threads})
			if err == nil || !strings.HasPrefix(err.Error(), `g:100002: "1 2 -3"`) {
				t.Errorf("ending %q, %d threads: %v", ending, threads, err)
			}
		}
	}
}

func TestSurprisesBeyondTheSample(t *testing.T) {
	start := strings.Repeat("1 2\n", table.ChunkSize)
	checkSamples(t, "g", []sample{
		{title: "weight", text: start + "2 3 5\n", want: "1 2 3 | 1-2:262144 2-3:5", notes: says("column 3", "without a weight", "summed")},
		{title: "accent", text: start + "2 \xe9\n", want: "1 2 é | 1-2 2-é", notes: says("whole numbers but", "Windows-1252", "collapsed")},
		{title: "leading zero", text: start + "2 02\n", want: "1 2 02 | 1-2 2-02", notes: says("collapsed")},
		{title: "zero bytes", text: start + "2 3\x00\x00", want: `!262145: "2 3\x00\x00": this is binary data`},
		{title: "endless line", text: start + strings.Repeat("9", 2*table.MaxRow), want: `!262145: "999`},
	})
}

func gzipped(tb testing.TB, text string) string {
	var packed strings.Builder
	writer := gzip.NewWriter(&packed)
	if _, err := io.WriteString(writer, text); err != nil || writer.Close() != nil {
		tb.Fatal(err)
	}
	return packed.String()
}

func TestCutStreamsAreRefusedInEveryFormat(t *testing.T) {
	padding := strings.Repeat("\n", 2*table.ChunkSize)
	for _, samples := range [][]sample{{{text: "a b\n"}}, metisSamples, matrixSamples, konectSamples, dimacsSamples, pajekSamples[8:], gmlSamples, graphMLSamples, gexfSamples} {
		packed := gzipped(t, samples[0].text+padding)
		if _, info, err := Read(t.Context(), strings.NewReader(packed), "g", Options{}); err != nil || info.Compression != "gzip" {
			t.Errorf("whole: %v, %v", info, err)
		}
		if _, _, err := Read(t.Context(), strings.NewReader(packed[:len(packed)-3]), "g", Options{}); err == nil || !strings.Contains(err.Error(), "gzip data is cut short") {
			t.Errorf("%.20q cut short: %v", samples[0].text, err)
		}
	}
}

// stall blocks until the test ends, after cancelling the read.
type stall struct {
	cancel func()
	ended  <-chan struct{}
}

func (s stall) Read([]byte) (int, error) {
	s.cancel()
	<-s.ended
	return 0, io.EOF
}

func TestCancelWhileBlocked(t *testing.T) {
	rows := strings.Repeat("1 2\n", table.ChunkSize)
	for _, start := range []string{"", rows, gzipped(t, rows), "*Vertices 2\n*Edges\n" + rows, "<graphml>" + rows} {
		ctx, cancel := context.WithCancel(t.Context())
		source := io.MultiReader(strings.NewReader(start), stall{cancel, t.Context().Done()})
		if _, _, err := Read(ctx, source, "-", Options{Threads: 3}); !errors.Is(err, context.Canceled) {
			t.Errorf("after %.12q: %v", start, err)
		}
	}
}

func TestFailuresToRead(t *testing.T) {
	failure := errors.New("disk on fire")
	source := io.MultiReader(strings.NewReader(strings.Repeat("1 2\n", table.ChunkSize)), iotest.ErrReader(failure))
	if _, _, err := Read(t.Context(), source, "g", Options{}); !errors.Is(err, failure) {
		t.Errorf("failing reader: %v", err)
	}
	if _, _, err := ReadFile(t.Context(), filepath.Join(t.TempDir(), "none"), Options{}); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("missing file: %v", err)
	}
	if _, _, err := ReadFile(t.Context(), t.TempDir(), Options{}); err == nil {
		t.Error("a folder was read")
	}
}

func TestBinaryFilesObeyTheOptions(t *testing.T) {
	var content strings.Builder
	if err := testgraph.Parse(t, "0-1:2 1-0:3 1-1:4", csr.Options{Directed: true}).WritePLV(t.Context(), &content); err != nil {
		t.Fatal(err)
	}
	text := content.String()
	checkSamples(t, "g", []sample{
		{title: "as it is", text: text, options: asArcs, want: "0 1 | 0>1:2 1>1:4 1>0:3"},
		{title: "compressed", text: gzipped(t, text), options: asArcs, want: "0 1 | 0>1:2 1>1:4 1>0:3"},
		{title: "views", text: text, options: Options{Directed: true, Unweighted: true, DropLoops: true}, want: "0 1 | 0>1 1>0", notes: says("self-loop")},
		{title: "undirected", text: text, want: "0 1 | 0-1:5 1-1:4", notes: says("declares arcs", "summed")},
		{title: "no sides", text: text, options: twoSided, want: "! this plv file does not say"},
	})
}

// BenchmarkRead reads and builds a million edges. Allocations grow with the
// chunks, not with the edges.
func BenchmarkRead(b *testing.B) {
	files := largeFiles(b, 100_000, 1_000_000)
	for _, file := range append(files, largeFile{name: "dense.txt.gz", text: gzipped(b, files[0].text)}) {
		b.Run(file.name, func(b *testing.B) {
			b.ReportAllocs()
			b.SetBytes(int64(len(file.text)))
			for b.Loop() {
				if _, _, err := Read(b.Context(), strings.NewReader(file.text), file.name, Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkReadFile reads and builds the file that $PLOUVAIN_GRAPH names.
func BenchmarkReadFile(b *testing.B) {
	path := os.Getenv("PLOUVAIN_GRAPH")
	if path == "" {
		b.Skip("set PLOUVAIN_GRAPH to a graph file")
	}
	b.ReportAllocs()
	for b.Loop() {
		if _, _, err := ReadFile(b.Context(), path, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
