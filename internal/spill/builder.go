// Package spill builds a .plv file from more edges than fit in memory.
//
// It is an external merge sort. Arcs gather in a buffer; each full buffer is
// sorted and spilled to a temporary file as a run; and the runs are merged into
// rows, which stream into the output. Every step is stable, so repeated edges
// add up in input order, and the bytes are those of csr.Build followed by
// WritePLV, at any memory limit and thread count.
//
//	builder := spill.NewBuilder(spill.Options{Folder: out.ScratchFolder()})
//	defer builder.Close()
//	... spill.Add(ctx, builder, edges, weights) for each batch ...
//	summary, err := builder.Finish(ctx, out, spill.Vertices{Count: n})
package spill

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/plv"
	"github.com/plouvain/plouvain/sched"
)

// DefaultMemory is also the most that a Builder uses: longer runs would save
// nothing, since one pass merges any number of them.
const DefaultMemory = 1 << 30

// Edge is any type laid out like csr.Edge, which a leaf package cannot import.
type Edge interface{ ~struct{ From, To uint32 } }

type ends struct{ From, To uint32 }

// Duplicates says what becomes of a repeated edge. A csr.Duplicates converts to it.
type Duplicates int

// The ways to merge duplicates.
const (
	DuplicatesAuto     Duplicates = iota // collapse without weights, sum with them
	DuplicatesCollapse                   // keep one: the heaviest
	DuplicatesSum                        // add the weights up
)

// Changes counts the given edges that did not become edges of their own. It converts to a csr.Changes.
type Changes struct{ Merged, DroppedLoops, ZeroWeights int }

// Options describes the graph as csr.Options does, and the means to build it.
type Options struct {
	Directed   bool
	DropLoops  bool
	Duplicates Duplicates
	Threads    int
	// Memory bounds the buffers, in bytes; 0 means DefaultMemory. Nothing else
	// grows with the graph.
	Memory int64
	// Folder takes the temporary files: 8 bytes for each vertex and each arc, and
	// 16 more for an arc with a weight. Empty means the system's temporary folder.
	Folder string
}

// Vertices is what need not be known until the last edge has been added.
type Vertices struct {
	// Count is the least number of vertices. Names, Sides and edges may raise it.
	Count int
	Names plv.Names
	Sides []uint8
}

// Summary describes the graph that was written.
type Summary struct {
	Vertices, Edges, SelfLoops int
	Weighted                   bool
	Changes
}

// Builder collects edges, from one goroutine at a time. After an error, or
// Finish, only Close may be called.
type Builder struct {
	options Options
	memory  arena.Arena
	words   []uint64 // all of the buffers

	pending, spare arcs
	filled         int // arcs in pending
	runs           []run
	runFile        tempFile

	edges, vertices int
	changes         Changes
}

// NewBuilder returns an empty Builder. Close must follow.
func NewBuilder(options Options) *Builder {
	const leastMemory = 1 << 10 // still leaves room for both arcs of an edge
	options.Memory = min(max(cmp.Or(options.Memory, DefaultMemory), leastMemory), DefaultMemory)
	return &Builder{options: options, runFile: tempFile{folder: options.Folder}}
}

// Add gives b a batch of edges, which it neither changes nor keeps. weights is nil, for weights of 1.
func Add[E Edge](ctx context.Context, b *Builder, edges []E, weights []float64) error {
	if weights != nil && len(weights) != len(edges) {
		return fmt.Errorf("%d edges have %d weights", len(edges), len(weights))
	}
	if b.words == nil || weights != nil && !b.weighted() {
		if err := b.prepare(ctx, weights != nil); err != nil {
			return err
		}
	}
	for lo := 0; lo < len(edges); {
		room := (len(b.pending.keys) - b.filled) / 2
		if room == 0 {
			if err := sched.Run(ctx, b.options.Threads, b.spill); err != nil {
				return err
			}
			continue
		}
		hi := min(lo+room, len(edges))
		if err := gather(b, edges, weights, lo, hi); err != nil {
			return err
		}
		lo = hi
	}
	return ctx.Err()
}

func (b *Builder) weighted() bool { return b.pending.weights != nil }

// prepare lays the buffers out: at the first batch, and again at the first weight.
func (b *Builder) prepare(ctx context.Context, weighted bool) error {
	return sched.Run(ctx, b.options.Threads, func(team *sched.Team) error {
		if b.words == nil {
			b.words = arena.Take[uint64](&b.memory, int(b.options.Memory/wordSize))
		}
		err := b.spill(team)
		half := len(b.words) / 2
		b.pending, b.spare = layOut(b.words[:half], weighted), layOut(b.words[half:], weighted)
		return err
	})
}

// gather appends the arcs of the edges from lo to hi, for which there is room.
func gather[E Edge](b *Builder, edges []E, weights []float64, lo, hi int) error {
	pending, at, highest := b.pending, b.filled, uint32(0)
	for i := lo; i < hi; i++ {
		edge, weight := ends(edges[i]), 1.0
		if weights != nil {
			weight = weights[i]
		}
		highest = max(highest, edge.From, edge.To)
		switch {
		case !(weight >= 0 && weight <= math.MaxFloat64):
			return fmt.Errorf("edge %d-%d weighs %v: weights must be finite and not negative", edge.From, edge.To, weight)
		case weight == 0:
			b.changes.ZeroWeights++
		case edge.From == edge.To && b.options.DropLoops:
			b.changes.DroppedLoops++
		case edge.From == edge.To || b.options.Directed:
			pending.set(at, arcKey(edge.From, edge.To), weight)
			at++
		default:
			pending.set(at, arcKey(edge.From, edge.To), weight)
			pending.set(at+1, arcKey(edge.To, edge.From), weight)
			at += 2
		}
	}
	b.filled, b.edges, b.vertices = at, b.edges+hi-lo, max(b.vertices, int(highest)+1)
	return nil
}

// Finish writes the graph to out, in one pass.
func (b *Builder) Finish(ctx context.Context, out io.Writer, vertices Vertices) (Summary, error) {
	if err := vertices.settle(b.vertices); err != nil {
		return Summary{}, err
	}
	rows := newRowWriter(plv.NewWriter(ctx, out), vertices, b.options, b.weighted())
	defer rows.close()
	err := sched.Run(ctx, b.options.Threads, func(team *sched.Team) error {
		if b.runs == nil {
			return rows.add(b.sortPending(team))
		}
		if err := b.spill(team); err != nil {
			return err
		}
		return b.merge(team, rows.add)
	})
	b.Close() // the disk may need the runs' space for the rest
	if err != nil {
		return Summary{}, err
	}
	summary, err := rows.finish()
	summary.Changes = b.changes
	summary.Merged = b.edges - summary.ZeroWeights - summary.DroppedLoops - summary.Edges
	return summary, err
}

// settle raises Count to cover the names, the sides and the ends of edges.
func (v *Vertices) settle(ends int) error {
	names := max(len(v.Names.Integers), len(v.Names.Ends))
	v.Count = max(v.Count, ends, names, len(v.Sides))
	switch {
	case v.Count > plv.MaxVertices:
		return fmt.Errorf("%d vertices are more than the limit of %d", v.Count, plv.MaxVertices)
	case names > 0 && names < v.Count:
		return fmt.Errorf("%d vertices have only %d names", v.Count, names)
	case v.Sides != nil && len(v.Sides) < v.Count:
		return fmt.Errorf("%d vertices have only %d sides", v.Count, len(v.Sides))
	}
	return nil
}

// Close gives back the memory and removes the temporary files.
func (b *Builder) Close() {
	b.runFile.remove()
	b.memory.Free()
	b.words, b.pending, b.spare = nil, arcs{}, arcs{}
}
