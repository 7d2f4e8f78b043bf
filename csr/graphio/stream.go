package graphio

import (
	"context"
	"io"

	"github.com/plouvain/plouvain/csr"
)

// streamEdges parses a graph file and hands its edges to visit, one call at a
// time and in an order that does not depend on the threads. visit must not keep
// a batch. Edge tables, Matrix Market and DIMACS need memory only for vertices;
// the other formats are read whole first.
//
// The numbers in the batches are provisional, since the vertices' order is known
// only at the end: renumber of the result makes them final. Its buildOptions
// describe the graph, and its info is complete after noteChanges.
func streamEdges(ctx context.Context, source io.Reader, name string, options Options, visit func(csr.Batch) error) (*reading, error) {
	r := &reading{Options: options, visit: visit}
	defer r.store.Free()
	return r, r.parse(ctx, source, name)
}

// renumber turns provisional numbers into vertices, in place.
func (s *vertexSet) renumber(edges []csr.Edge) {
	if s.asSource == nil {
		return
	}
	for i, edge := range edges {
		edges[i] = csr.Edge{From: s.asSource[edge.From], To: s.asTarget[edge.To]}
	}
}
