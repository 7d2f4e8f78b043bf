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
// bytes an edge, or 48 with weights, in folder.
func (m *Model) WritePLV(ctx context.Context, w io.Writer, folder string, threads int) (edges int, err error) {
	builder := spill.NewBuilder(spill.Options{Folder: folder, Threads: threads})
	defer builder.Close()
	if err := m.Batches(ctx, threads, func(batch csr.Batch) error { return spill.Add(ctx, builder, batch.Edges, batch.Weights) }); err != nil {
		return 0, err
	}
	summary, err := builder.Finish(ctx, w, spill.Vertices{Count: m.vertices})
	return summary.Edges, err
}

// WriteEdgeList streams the edges as lines of two vertex numbers from 0 and any
// weight, with a separator between them, and returns how many there are. Isolated
// vertices do not appear.
func (m *Model) WriteEdgeList(ctx context.Context, w io.Writer, separator byte, threads int) (edges int, err error) {
	return m.writeLines(ctx, w, 0, separator, threads)
}

// WriteMatrixMarket streams the graph with vertices from 1 and returns the number
// of edges. The header needs that number, so the edges are drawn twice.
func (m *Model) WriteMatrixMarket(ctx context.Context, w io.Writer, threads int) (edges int, err error) {
	if err := m.Edges(ctx, threads, func(batch []csr.Edge) error { edges += len(batch); return nil }); err != nil {
		return 0, err
	}
	field := "pattern"
	if m.weigh != nil {
		field = "real"
	}
	const header = "%%%%MatrixMarket matrix coordinate %s symmetric\n%% synthetic: %s\n%d %d %d\n"
	if _, err := fmt.Fprintf(w, header, field, m.description, m.vertices, m.vertices, edges); err != nil {
		return 0, err
	}
	return m.writeLines(ctx, w, 1, ' ', threads)
}

func (m *Model) writeLines(ctx context.Context, w io.Writer, first uint64, separator byte, threads int) (int, error) {
	if err := m.prepareOnce(ctx, threads); err != nil {
		return 0, err
	}
	counts := make([]int, m.blocks)
	buffers := sync.Pool{New: func() any { return new(csr.Batch) }}
	err := inOrder(ctx, threads, m.blocks, func(text []byte, block int) []byte {
		batch := buffers.Get().(*csr.Batch)
		defer buffers.Put(batch)
		*batch = m.drawBlock(*batch, block)
		text, counts[block] = text[:0], len(batch.Edges)
		for i, e := range batch.Edges {
			if text = appendPair(text, first+uint64(e.From), separator, first+uint64(e.To)); m.weigh != nil {
				text = strconv.AppendFloat(append(text, separator), batch.Weights[i], 'g', -1, 64)
			}
			text = append(text, '\n')
		}
		return text
	}, writeTo(w))
	total := 0
	for _, count := range counts {
		total += count
	}
	return total, err
}

// WriteTruth streams the planted communities with a row for each membership,
// and vertices numbered from first.
func (m *Model) WriteTruth(ctx context.Context, w io.Writer, first int, separator byte, threads int) error {
	if !m.HasTruth() {
		return fmt.Errorf("%s has no planted communities", m.description)
	}
	if _, err := fmt.Fprintf(w, "vertex%ccommunity\n", separator); err != nil {
		return err
	}
	const rows = blockEdges
	return inOrder(ctx, threads, (m.vertices+rows-1)/rows, func(text []byte, block int) []byte {
		var communities []int
		text = text[:0]
		for v := block * rows; v < min(m.vertices, (block+1)*rows); v++ {
			communities = m.appendCommunities(communities[:0], v)
			for _, community := range communities {
				text = append(appendPair(text, uint64(first+v), separator, uint64(community)), '\n')
			}
		}
		return text
	}, writeTo(w))
}

func appendPair(text []byte, left uint64, separator byte, right uint64) []byte {
	text = append(strconv.AppendUint(text, left, 10), separator)
	return strconv.AppendUint(text, right, 10)
}

func writeTo(w io.Writer) func([]byte) error {
	return func(text []byte) error {
		_, err := w.Write(text)
		return err
	}
}
