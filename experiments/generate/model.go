// Package generate makes synthetic graphs of any size.
//
// A graph is a fixed list of blocks of edges, and each block draws from its own
// random stream. So blocks are made in parallel and handed on in order, most kinds
// never hold their edges, and the result does not depend on the number of
// threads. Every graph is simple: it has no self-loop and no repeated edge.
package generate

import (
	"context"
	"sync"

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
	preparing   sync.Mutex   // guards prepare, which is nil once it has run
}

// layout is what a kind of graph supplies.
type layout struct {
	vertices int
	blocks   int
	// draw appends the edges of a block, each with From > To.
	draw func(edges []csr.Edge, block int, source *random.Source) []csr.Edge
	// weigh, if not nil, returns the weight of an edge that draw made.
	weigh func(csr.Edge) float64
	// prepare, if not nil, does the long work that must precede the first draw.
	prepare func(*sched.Team)
	// community, if not nil, returns a vertex's planted community.
	community func(v int) int
	// memberships, if communities overlap, lists all those of each vertex.
	memberships [][]uint32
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
func (m *Model) HasTruth() bool { return m.community != nil }

// Community returns the planted community of v in a graph that has them, or the
// first of several.
func (m *Model) Community(v int) int { return m.community(m.unshuffled(v)) }

// Communities returns all the planted communities of v, in increasing order.
func (m *Model) Communities(v int) []int { return m.appendCommunities(nil, v) }

func (m *Model) appendCommunities(dst []int, v int) []int {
	if m.memberships == nil {
		return append(dst, m.Community(v))
	}
	for _, community := range m.memberships[m.unshuffled(v)] {
		dst = append(dst, int(community))
	}
	return dst
}

func (m *Model) unshuffled(v int) int {
	if m.order == nil {
		return v
	}
	return m.order.backward(v)
}

// Batches passes all edges to yield, a batch at a time and always in the same order,
// with From > To, and with weights if the graph has them. A batch is valid only during
// the call. The batches are made on the given number of threads; 0 means all cores.
func (m *Model) Batches(ctx context.Context, threads int, yield func(csr.Batch) error) error {
	if err := m.prepareOnce(ctx, threads); err != nil {
		return err
	}
	return inOrder(ctx, threads, m.blocks, m.drawBlock, yield)
}

// Edges is [Model.Batches] without the weights.
func (m *Model) Edges(ctx context.Context, threads int, yield func([]csr.Edge) error) error {
	return m.Batches(ctx, threads, func(batch csr.Batch) error { return yield(batch.Edges) })
}

func (m *Model) prepareOnce(ctx context.Context, threads int) error {
	m.preparing.Lock()
	defer m.preparing.Unlock()
	if m.prepare == nil {
		return nil
	}
	return sched.Run(ctx, threads, func(team *sched.Team) error {
		m.prepare(team)
		m.prepare = nil
		return nil
	})
}

// drawBlock returns a block's edges in the storage of used.
func (m *Model) drawBlock(used csr.Batch, block int) csr.Batch {
	source := random.New(random.Derive(m.seed, uint64(block)))
	batch := csr.Batch{Edges: m.draw(used.Edges[:0], block, &source), Weights: used.Weights[:0]}
	if m.weigh != nil {
		for _, e := range batch.Edges {
			batch.Weights = append(batch.Weights, m.weigh(e))
		}
	}
	if m.order != nil {
		for i, e := range batch.Edges {
			batch.Edges[i] = edge(m.order.forward(int(e.From)), m.order.forward(int(e.To)))
		}
	}
	return batch
}

// blocksPerWorker evens out blocks of unequal cost between two hand-overs.
const blocksPerWorker = 8

// inOrder fills buffers for blocks 0 to blocks-1 in parallel, a wave at a time,
// and yields them in order on the calling goroutine.
func inOrder[T any](ctx context.Context, threads, blocks int, fill func(used T, block int) T, yield func(T) error) error {
	return sched.Run(ctx, threads, func(team *sched.Team) error {
		buffers := make([]T, team.Workers()*blocksPerWorker)
		for first := 0; first < blocks; first += len(buffers) {
			wave := buffers[:min(len(buffers), blocks-first)]
			team.Each(len(wave), func(_, i int) { wave[i] = fill(wave[i], first+i) })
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

// chain returns the layout whose blocks are those of a and then those of b.
func chain(vertices int, a, b layout) layout {
	return layout{
		vertices: vertices,
		blocks:   a.blocks + b.blocks,
		draw: func(edges []csr.Edge, block int, source *random.Source) []csr.Edge {
			if block < a.blocks {
				return a.draw(edges, block, source)
			}
			return b.draw(edges, block-a.blocks, source)
		},
	}
}

func edge(u, v int) csr.Edge { return csr.Edge{From: uint32(max(u, v)), To: uint32(min(u, v))} }
