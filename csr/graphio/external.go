package graphio

import (
	"context"
	"io"
	"runtime/debug"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/plv"
	"github.com/plouvain/plouvain/internal/spill"
)

// Workspace is what [ConvertToPLV] may use for edges.
type Workspace struct {
	// Memory is the size of the sorting buffers, in bytes: at most 1 GiB, which
	// is also what 0 means.
	Memory int64
	// Folder takes the temporary files. Empty means the system's temporary folder.
	Folder string
}

// Conversion describes the graph that [ConvertToPLV] wrote.
type Conversion struct {
	Info
	Vertices, Edges int
}

// ConvertToPLV writes the bytes that [Read] and [csr.Graph.WritePLV] would,
// but sorts the edges on disk, so there may be more than fit in memory. Beyond
// the workspace it needs memory for the names. Edge tables, Matrix Market and
// DIMACS are streamed; any other format is still read whole.
//
// A table's names take about 30 bytes each if they are nearly consecutive integers,
// and otherwise about 150 and their text. Matrix Market and DIMACS have no names to hold.
// Except on Windows, the temporary files vanish even if the process is killed.
func ConvertToPLV(ctx context.Context, w io.Writer, source io.Reader, name string, options Options, workspace Workspace) (Conversion, error) {
	// A vertex's number depends on the names yet to come, so edges wait on disk.
	spool := spill.NewSpool[csr.Edge](workspace.Folder)
	defer spool.Close()
	r, err := streamEdges(ctx, source, name, options, func(batch csr.Batch) error { return spool.Add(batch.Edges, batch.Weights) })
	if err != nil {
		return Conversion{}, err
	}
	debug.FreeOSMemory() // the table of names makes room for the buffers

	builder := spill.NewBuilder(spill.Options{
		Directed: options.Directed, DropLoops: options.DropLoops, Duplicates: spill.Duplicates(r.Duplicates),
		Threads: options.Threads, Memory: workspace.Memory, Folder: workspace.Folder,
	})
	defer builder.Close()
	err = spool.Replay(func(edges []csr.Edge, weights []float64) error {
		r.Renumber(edges)
		return spill.Add(ctx, builder, edges, weights)
	})
	if err != nil {
		return Conversion{}, err
	}
	spool.Close()

	names := (*plv.Sealed)(&r.Names).Open()
	summary, err := builder.Finish(ctx, w, spill.Vertices{Count: r.Count, Names: *names, Sides: r.Sides})
	if err != nil {
		return Conversion{}, err
	}
	r.NoteChanges(csr.Changes(summary.Changes))
	return Conversion{r.info(), summary.Vertices, summary.Edges}, nil
}

// streamEdges parses a graph file and hands its edges to visit, one call at a
// time and in an order that does not depend on the threads. visit must not keep
// a batch. Edge tables, Matrix Market and DIMACS need memory only for vertices;
// the other formats are read whole first.
//
// The numbers in the batches are provisional, since the vertices' order is known
// only at the end: Renumber of the result makes them final. Its BuildOptions
// describe the graph, and its info is complete after NoteChanges.
func streamEdges(ctx context.Context, source io.Reader, name string, options Options, visit func(csr.Batch) error) (*reader, error) {
	r := newReader(options)
	r.Visit = visit
	defer r.Store.Free()
	return r, r.parse(ctx, source, name)
}
