package csr

import (
	"context"
	"io"
	"os"
	"sync"

	"github.com/plouvain/plouvain/internal/plv"
	"github.com/plouvain/plouvain/sched"
)

// ReadPLV reads a graph in the binary format of docs/plv.md. It verifies the
// checksum and the structure on the given number of threads (0: all cores), so a
// damaged file gives an error and never a graph.
//
// If r is an [os.File] at its start, the graph is mapped instead of read where
// the system allows it, and may be larger than memory. The file can then be
// closed, but must not be changed in place until [Graph.Close].
func ReadPLV(ctx context.Context, r io.Reader, threads int) (*Graph, error) {
	g := new(Graph)
	data, err := g.mapOrLoad(ctx, r)
	if err != nil {
		return nil, err
	}
	err = sched.Run(ctx, threads, func(team *sched.Team) error {
		arrays, err := plv.Parse(team, data)
		if err == nil {
			g.adopt(team, arrays)
		}
		return err
	})
	if err != nil {
		_ = g.Close() // the first error is the one to report
		return nil, err
	}
	return g, nil
}

func (g *Graph) mapOrLoad(ctx context.Context, r io.Reader) ([]byte, error) {
	if file, ok := r.(*os.File); ok {
		if at, err := file.Seek(0, io.SeekCurrent); err == nil && at == 0 {
			if data, unmap := plv.Map(file); data != nil {
				g.unmap = sync.OnceValue(unmap)
				return data, nil
			}
		}
	}
	return plv.Load(ctx, r)
}

func (g *Graph) adopt(team *sched.Team, a *plv.Arrays) {
	g.offsets, g.targets, g.weights = a.Offsets, a.Targets, a.Weights
	g.directed, g.sides = a.Directed, a.Sides
	g.names = Names(a.Names.Seal())
	g.loopCount = sched.Sum(team, len(a.Loops), pieceSize, func(_, lo, hi int) (loops int) {
		for _, weight := range a.Loops[lo:hi] {
			if weight > 0 {
				loops++
			}
		}
		return loops
	})
	if g.loopCount > 0 {
		g.loops = a.Loops
	}
}

// WritePLV writes g in the format that [ReadPLV] reads, which loses nothing.
func (g *Graph) WritePLV(ctx context.Context, w io.Writer) error {
	arrays := plv.Arrays{
		Directed: g.directed, Targets: g.targets, Weights: g.weights, Offsets: g.offsets, Loops: g.loops, Sides: g.sides,
		Names: *g.names.table(),
	}
	return arrays.Write(ctx, w)
}

// Mapped reports whether g lies in a mapped file instead of in memory.
func (g *Graph) Mapped() bool { return g.unmap != nil }

// Close unmaps a mapped graph, and does nothing to any other. Neither g nor what
// shares its storage (rows, sides, names, views) may be used afterwards. Without
// Close, the mapping lasts as long as the process.
func (g *Graph) Close() error {
	if g.unmap == nil {
		return nil
	}
	return g.unmap()
}
