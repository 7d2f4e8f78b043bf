// Package generate makes synthetic graphs of any size.
//
// A graph is a fixed list of blocks of edges, and each block draws from its own
// random stream. So blocks are made in parallel and handed on in order, the edges
// are never all in memory, and the result does not depend on the number of
// threads. Every graph is simple: it has no self-loop and no repeated edge.
package generate

import (
	"context"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

// Model is one synthetic graph, ready to stream. It is safe for concurrent use.
type Model struct {
	layout
	description string
	seed        uint64
	order       *permutation // nil keeps the kind's own numbering
}

// layout is what a kind of graph supplies.
type layout struct {
	vertices int
	blocks   int
	// draw appends the edges of a block, each with From > To.
	draw func(edges []csr.Edge, block int, source *random.Source) []csr.Edge
	// groups is the planted communities, or nil.
	groups groups
}

// The independent random streams under a model's seed.
const (
	setupStream = iota
	orderStream
	edgeStream
)

// New returns the graph of a description: a kind, then optionally a colon and
// settings, as in "lfr:vertices=1e5,mixing=0.4,seed=7". [Kinds] lists both.
func New(description string) (*Model, error) {
	kind, s, err := parse(description)
	if err != nil {
		return nil, err
	}
	source := random.New(random.Derive(s.seed, setupStream))
	m := &Model{description: description, seed: random.Derive(s.seed, edgeStream)}
	if m.layout, err = kind.plan(s, &source); err != nil {
		return nil, err
	}
	if s.shuffle {
		m.order = newPermutation(m.vertices, random.Derive(s.seed, orderStream))
	}
	return m, nil
}

// Vertices returns the number of vertices, isolated ones included.
func (m *Model) Vertices() int { return m.vertices }

// HasTruth reports whether the graph has planted communities.
func (m *Model) HasTruth() bool { return m.groups != nil }

// Community returns the planted community of v in a graph that has them.
func (m *Model) Community(v int) int {
	if m.order != nil {
		v = m.order.backward(v)
	}
	return m.groups.of(v)
}

// Edges passes all edges to yield, a batch at a time and always in the same order,
// with From > To. A batch is valid only during the call. The batches are made on
// the given number of threads; 0 means all cores.
func (m *Model) Edges(ctx context.Context, threads int, yield func([]csr.Edge) error) error {
	return inOrder(ctx, threads, m.blocks, m.appendBlock, yield)
}

func (m *Model) appendBlock(edges []csr.Edge, block int) []csr.Edge {
	source := random.New(random.Derive(m.seed, uint64(block)))
	edges = m.draw(edges, block, &source)
	if m.order != nil {
		for i, e := range edges {
			edges[i] = edge(m.order.forward(int(e.From)), m.order.forward(int(e.To)))
		}
	}
	return edges
}

// blocksPerWorker evens out blocks of unequal cost between two hand-overs.
const blocksPerWorker = 8

// inOrder fills buffers for blocks 0 to blocks-1 in parallel, a wave at a time,
// and yields them in order on the calling goroutine.
func inOrder[T any](ctx context.Context, threads, blocks int, fill func([]T, int) []T, yield func([]T) error) error {
	return sched.Run(ctx, threads, func(team *sched.Team) error {
		buffers := make([][]T, team.Workers()*blocksPerWorker)
		for first := 0; first < blocks; first += len(buffers) {
			wave := buffers[:min(len(buffers), blocks-first)]
			team.Each(len(wave), func(_, i int) { wave[i] = fill(wave[i][:0], first+i) })
			for _, buffer := range wave {
				if err := yield(buffer); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// blockEdges is the size aimed at for a block: a millisecond of work, and a
// buffer that stays in the cache.
const blockEdges = 1 << 16

// rowsPerBlock returns how many vertices of a mean degree make a block.
func rowsPerBlock(degree float64) int { return max(1, int(2*blockEdges/max(degree, 2))) }

// byRows returns the layout of a graph in which row appends the edges from a
// vertex to lower ones.
func byRows(vertices int, degree float64, row func([]csr.Edge, int, *random.Source) []csr.Edge) layout {
	rows := rowsPerBlock(degree)
	return layout{
		vertices: vertices,
		blocks:   (vertices + rows - 1) / rows,
		draw: func(edges []csr.Edge, block int, source *random.Source) []csr.Edge {
			for v := block * rows; v < min(vertices, (block+1)*rows); v++ {
				edges = row(edges, v, source)
			}
			return edges
		},
	}
}

func edge(u, v int) csr.Edge { return csr.Edge{From: uint32(max(u, v)), To: uint32(min(u, v))} }
