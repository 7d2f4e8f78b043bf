package csr

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// Edge joins two vertices. In a directed graph it is the arc From → To.
type Edge struct{ From, To uint32 }

// Batch is a run of edges. Weights is nil, for weights of 1, or as long as Edges.
type Batch struct {
	Edges   []Edge
	Weights []float64
}

// Duplicates says what becomes of an edge that is given more than once, in
// either direction if the graph is undirected.
type Duplicates int

// The ways to merge duplicates.
const (
	DuplicatesAuto     Duplicates = iota // collapse without weights, sum with them
	DuplicatesCollapse                   // keep one: the heaviest
	DuplicatesSum                        // add the weights up
)

// Options describes the graph to build. The zero value gives an undirected
// graph that keeps its self-loops, built on all cores.
type Options struct {
	// Vertices is the least number of vertices. Names, Sides and edges may raise it.
	Vertices   int
	Directed   bool
	DropLoops  bool
	Duplicates Duplicates
	Names      Names
	// Sides declares the graph bipartite: 0 or 1 for each vertex. The graph keeps the slice.
	Sides []uint8
	// Threads is the number of workers; 0 means all cores.
	Threads int
}

// Changes counts the given edges that did not become edges of their own.
type Changes struct {
	Merged       int // repeats of an earlier edge
	DroppedLoops int
	ZeroWeights  int // no edge, although their ends are vertices
}

// FromEdges builds an undirected graph with the zero [Options]. weights is nil
// or as long as edges.
func FromEdges(edges []Edge, weights []float64) (*Graph, error) {
	g, _, err := Build(context.Background(), []Batch{{edges, weights}}, Options{})
	return g, err
}

// Build makes a graph from batches of edges, which it neither changes nor keeps.
// Weights must be finite and not negative. The result does not depend on the
// number of threads or on where batches end. It takes time O(m log degree), and
// 4 bytes an edge beyond its input and output unless edges repeat.
func Build(ctx context.Context, batches []Batch, options Options) (*Graph, Changes, error) {
	if options.Duplicates < DuplicatesAuto || options.Duplicates > DuplicatesSum {
		return nil, Changes{}, fmt.Errorf("unknown way %d to merge duplicates", options.Duplicates)
	}
	b := builder{Options: options}
	defer b.scratch.Free()
	err := sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		b.team = team
		if err := errors.Join(b.cut(batches), b.survey()); err != nil {
			return err
		}
		b.scatter()
		return b.assemble()
	})
	if err != nil {
		return nil, Changes{}, err
	}
	return b.graph, b.changes, nil
}

// builder is a stable two-pass sort of arcs by source: scatter moves them into
// buckets of consecutive sources, and assemble orders each bucket in the cache.
// Both ends of a repeated edge add its weights in the same order.
type builder struct {
	Options
	team    *sched.Team
	scratch arena.Arena
	pieces  []Batch
	edges   int
	graph   *Graph
	changes Changes

	weighted bool
	hasLoops bool

	shift       int      // a source's bucket is source >> shift
	bucketStart []int64  // where each bucket's arcs begin
	lowSource   []uint16 // for each arc, the bits of its source below shift
}

// pieceSize is the number of edges between two checks for cancellation.
const pieceSize = 1 << 14

// cut splits the batches into pieces small enough to be tasks.
func (b *builder) cut(batches []Batch) error {
	b.pieces = make([]Batch, 0, len(batches))
	for _, batch := range batches {
		if batch.Weights != nil && len(batch.Weights) != len(batch.Edges) {
			return fmt.Errorf("%d edges have %d weights", len(batch.Edges), len(batch.Weights))
		}
		b.edges += len(batch.Edges)
		b.weighted = b.weighted || batch.Weights != nil
		for lo := 0; lo < len(batch.Edges); lo += pieceSize {
			hi := min(lo+pieceSize, len(batch.Edges))
			piece := Batch{Edges: batch.Edges[lo:hi]}
			if batch.Weights != nil {
				piece.Weights = batch.Weights[lo:hi]
			}
			b.pieces = append(b.pieces, piece)
		}
	}
	if b.Duplicates == DuplicatesAuto && b.weighted {
		b.Duplicates = DuplicatesSum
	}
	b.weighted = b.weighted || b.Duplicates == DuplicatesSum
	return nil
}

// findings is what survey learns from some pieces.
type findings struct {
	vertices, loops, zeros int
	err                    error
}

// survey checks the input and settles the number of vertices.
func (b *builder) survey() error {
	found := sched.Reduce(b.team, len(b.pieces), 1, findings{vertices: max(b.Vertices, len(b.Sides))},
		func(_, piece, _ int) findings { return inspect(b.pieces[piece]) },
		func(x, y findings) findings {
			if x.err != nil {
				return x
			}
			return findings{max(x.vertices, y.vertices), x.loops + y.loops, x.zeros + y.zeros, y.err}
		})
	names, listed := b.Names.listed()
	b.Vertices = max(found.vertices, names)
	switch {
	case found.err != nil:
		return found.err
	case b.Vertices > MaxVertices:
		return fmt.Errorf("%d vertices are more than the limit of %d", b.Vertices, MaxVertices)
	case listed && names < b.Vertices:
		return fmt.Errorf("%d vertices have only %d names", b.Vertices, names)
	case b.Sides != nil && len(b.Sides) < b.Vertices:
		return fmt.Errorf("%d vertices have only %d sides", b.Vertices, len(b.Sides))
	}
	b.changes.ZeroWeights = found.zeros
	if b.DropLoops {
		b.changes.DroppedLoops = found.loops
	}
	b.hasLoops = found.loops > 0 && !b.DropLoops
	return b.checkSides()
}

func inspect(piece Batch) (found findings) {
	var last uint32
	var loops int
	for _, edge := range piece.Edges {
		last = max(last, edge.From, edge.To)
		if edge.From == edge.To {
			loops++
		}
	}
	found = findings{vertices: int(last) + 1, loops: loops}
	for i, weight := range piece.Weights {
		switch edge := piece.Edges[i]; {
		case !(weight >= 0 && weight <= math.MaxFloat64):
			found.err = fmt.Errorf("edge %d-%d weighs %v: weights must be finite and not negative", edge.From, edge.To, weight)
			return found
		case weight == 0:
			if found.zeros++; edge.From == edge.To {
				found.loops--
			}
		}
	}
	return found
}

func (b *builder) checkSides() error {
	for v, side := range b.Sides {
		if side > 1 {
			return fmt.Errorf("vertex %s is on side %d: sides are 0 and 1", b.Names.append(nil, v), side)
		}
	}
	return nil
}

func (b Batch) weight(i int) float64 {
	if b.Weights == nil {
		return 1
	}
	return b.Weights[i]
}
