package generate

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"sync"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/spill"
)

// WritePLV streams the graph as a .plv file with vertices from 0, and returns the
// number of edges. It sorts them in bounded memory, through temporary files of 16
// bytes an edge in folder.
func (m *Model) WritePLV(ctx context.Context, w io.Writer, folder string, threads int) (edges int, err error) {
	builder := spill.NewBuilder(spill.Options{Folder: folder, Threads: threads})
	defer builder.Close()
	if err := m.Edges(ctx, threads, func(batch []csr.Edge) error { return spill.Add(ctx, builder, batch, nil) }); err != nil {
		return 0, err
	}
	summary, err := builder.Finish(ctx, w, spill.Vertices{Count: m.vertices})
	return summary.Edges, err
}

// WriteEdgeList streams the edges as lines of two vertex numbers from 0, with a
// separator between them, and returns how many there are. Isolated vertices do not appear.
func (m *Model) WriteEdgeList(ctx context.Context, w io.Writer, separator byte, threads int) (edges int, err error) {
	return m.writeLines(ctx, w, 0, separator, threads)
}

// WriteMatrixMarket streams the graph with vertices from 1 and returns the number
// of edges. The header needs that number, so the edges are drawn twice.
func (m *Model) WriteMatrixMarket(ctx context.Context, w io.Writer, threads int) (edges int, err error) {
	if err := m.Edges(ctx, threads, func(batch []csr.Edge) error { edges += len(batch); return nil }); err != nil {
		return 0, err
	}
	const header = "%%%%MatrixMarket matrix coordinate pattern symmetric\n%% synthetic: %s\n%d %d %d\n"
	if _, err := fmt.Fprintf(w, header, m.description, m.vertices, m.vertices, edges); err != nil {
		return 0, err
	}
	return m.writeLines(ctx, w, 1, ' ', threads)
}

func (m *Model) writeLines(ctx context.Context, w io.Writer, first uint64, separator byte, threads int) (int, error) {
	counts := make([]int, m.blocks)
	buffers := sync.Pool{New: func() any { return new([]csr.Edge) }}
	err := inOrder(ctx, threads, m.blocks, func(text []byte, block int) []byte {
		edges := buffers.Get().(*[]csr.Edge)
		defer buffers.Put(edges)
		*edges = m.appendBlock((*edges)[:0], block)
		counts[block] = len(*edges)
		for _, e := range *edges {
			text = appendPair(text, first+uint64(e.From), separator, first+uint64(e.To))
		}
		return text
	}, writeTo(w))
	total := 0
	for _, count := range counts {
		total += count
	}
	return total, err
}

// WriteTruth streams the planted communities as a partition file whose vertices
// are numbered from first.
func (m *Model) WriteTruth(ctx context.Context, w io.Writer, first int, separator byte, threads int) error {
	if !m.HasTruth() {
		return fmt.Errorf("%s has no planted communities", m.description)
	}
	if _, err := fmt.Fprintf(w, "vertex%ccommunity\n", separator); err != nil {
		return err
	}
	const rows = blockEdges
	return inOrder(ctx, threads, (m.vertices+rows-1)/rows, func(text []byte, block int) []byte {
		for v := block * rows; v < min(m.vertices, (block+1)*rows); v++ {
			text = appendPair(text, uint64(first+v), separator, uint64(m.Community(v)))
		}
		return text
	}, writeTo(w))
}

func appendPair(text []byte, left uint64, separator byte, right uint64) []byte {
	text = append(strconv.AppendUint(text, left, 10), separator)
	return append(strconv.AppendUint(text, right, 10), '\n')
}

func writeTo(w io.Writer) func([]byte) error {
	return func(text []byte) error {
		_, err := w.Write(text)
		return err
	}
}
