// Package load holds what every reader shares: the options, the input in lines
// or in parallel chunks, and the edges and notes gathered so far.
package load

import (
	"archive/zip"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/sched"
)

const (
	// MaxName is the longest vertex name, in bytes.
	MaxName = 64 << 10
	// A file may declare freeVertices, and verticesPerEdge more for each edge
	// that it holds. So a header alone cannot claim much memory.
	freeVertices    = 1 << 22
	verticesPerEdge = 64
)

// Direction is what a file declares about some of its edges.
type Direction int

// What a file may declare.
const (
	Unstated Direction = iota
	Undirected
	Directed
)

// Job is the state of one read. A format's reader hands its edges to Add
// and fills in the vertices.
type Job struct {
	Options
	// Format is the name of the format being read.
	Format   string
	Ctx      context.Context
	Input    *table.Input
	Arrays   *zip.Reader // in place of Input, for an .npz file
	Sample   string      // the first lines, not yet consumed
	Complete bool        // the sample is the whole file
	Team     *sched.Team

	Notes, Warnings []string
	Layout          Layout
	// Values is the attribute that the options ask for, by vertex.
	Values []string

	naming.Vertices
	Batches  []csr.Batch
	Tags     Tags // of the batches' edges
	Declared [Directed + 1]bool
	Weighted bool
	Legacy   bool // some name was Windows-1252

	// Visit, if set, takes each batch in place of Batches, and must not keep it.
	Visit func(csr.Batch) error

	filtered   filterCounts
	storeMutex sync.Mutex
	stored     int // bytes taken from Store since prepareStore
	Store      arena.Arena
}

// Layout is graphio.Layout, which documents it.
type Layout struct {
	Shape                  string
	Source, Target, Weight string
	Evidence               []string
}

// Notef adds a note for the user.
func (r *Job) Notef(format string, arguments ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, arguments...))
}

// Keep returns a batch that outlives the parser's buffers, for Add. Any worker may call it.
func (r *Job) Keep(batch csr.Batch) csr.Batch {
	if r.Visit != nil {
		return csr.Batch{Edges: slices.Clone(batch.Edges), Weights: slices.Clone(batch.Weights)}
	}
	kept := r.Allocate(len(batch.Edges), batch.Weights != nil)
	copy(kept.Edges, batch.Edges)
	copy(kept.Weights, batch.Weights)
	return kept
}

// Allocate returns a batch that lives as long as the job. Any worker may call it.
func (r *Job) Allocate(edges int, weighted bool) (batch csr.Batch) {
	r.storeMutex.Lock()
	defer r.storeMutex.Unlock()
	batch.Edges = arena.Take[csr.Edge](&r.Store, edges)
	if weighted {
		batch.Weights = arena.Take[float64](&r.Store, edges)
	}
	r.stored += 8 * (len(batch.Edges) + len(batch.Weights))
	return batch
}

// prepareStore faults in as much of the store as was taken since the last call, while no worker takes any.
func (r *Job) prepareStore() {
	defer r.Store.Release(r.Store.Mark())
	arena.Touched(r.Team, arena.Take[byte](&r.Store, r.stored))
	r.stored = 0
}

// Add takes the file's next edges, and may overwrite them.
func (r *Job) Add(batch csr.Batch, declared Direction) error { return r.add(r.filter(batch), declared) }

func (r *Job) add(batch csr.Batch, declared Direction) error {
	if len(batch.Edges) == 0 {
		return nil
	}
	r.Declared[declared] = true
	r.Weighted = r.Weighted || batch.Weights != nil
	if r.Visit == nil {
		r.Batches = append(r.Batches, batch)
	} else if err := r.Visit(batch); err != nil {
		return err
	}
	if declared == Undirected && r.Directed {
		return r.add(r.Keep(Mirror(batch)), Unstated)
	}
	return nil
}

// AddAll is Add for each batch.
func (r *Job) AddAll(batches []csr.Batch, declared Direction) error {
	r.Batches = slices.Grow(r.Batches, len(batches))
	for _, batch := range batches {
		r.Team.Check()
		if err := r.Add(batch, declared); err != nil {
			return err
		}
	}
	return nil
}

// Buffered calls read as if there were no Visit, for a reader that must see all
// edges before it can add one. The vertices that read sets are final.
func (r *Job) Buffered(read func() error) error {
	visit := r.Visit
	if visit == nil {
		return read()
	}
	r.Visit = nil
	err := read()
	batches := r.Batches
	r.Visit, r.Batches, r.Vertices = visit, nil, r.Final()
	for i := 0; err == nil && i < len(batches); i++ {
		err = visit(batches[i])
	}
	return err
}

// Mirror returns the batch's edges reversed, without self-loops.
func Mirror(batch csr.Batch) (mirrored csr.Batch) {
	mirrored.Edges = slices.Grow(mirrored.Edges, len(batch.Edges))
	for i, edge := range batch.Edges {
		if edge.From != edge.To {
			mirrored.Edges = append(mirrored.Edges, csr.Edge{From: edge.To, To: edge.From})
			if batch.Weights != nil {
				mirrored.Weights = append(mirrored.Weights, batch.Weights[i])
			}
		}
	}
	return mirrored
}

// Plausible reports whether a file with so many edges may declare so many vertices.
func Plausible(vertices, edges int) bool {
	return vertices <= min(freeVertices+verticesPerEdge*edges, csr.MaxVertices)
}

// CheckDeclared refuses a header whose number of vertices is not [Plausible].
// Readers size no array by a header until they have read the body.
func (r *Job) CheckDeclared(header Line, vertices, edges int) error {
	if Plausible(vertices, edges) {
		return nil
	}
	return r.Faultf(header, "%d vertices are past the limit for a file of %s; check this line", vertices, Counted(edges, "edge"))
}

// Conclude checks and says what holds for the file as a whole.
func (r *Job) Conclude() error {
	if r.Bipartite && r.Sides == nil && r.Count > 0 {
		return r.Faultf(Line{}, "this %s file does not say which side each vertex is on; leave out --bipartite, or give an edge table", r.Format)
	}
	if r.Legacy {
		r.Notef("%s", table.LegacyNote)
	}
	if r.Declared[Directed] && !r.Directed {
		r.Notef("the file declares arcs, which were taken as undirected edges; --directed keeps their direction")
	}
	if r.Declared[Undirected] && r.Directed {
		r.Notef("the file declares undirected edges; each was taken as two arcs")
	}
	return r.noteFiltered()
}

// BuildOptions describes the graph that the batches make.
func (r *Job) BuildOptions() csr.Options {
	return csr.Options{
		Vertices: r.Count, Names: r.Names, Sides: r.Sides,
		Directed: r.Directed, DropLoops: r.DropLoops, Duplicates: r.Duplicates, Threads: r.Threads,
	}
}

// NoteChanges tells the user what building the graph merged or dropped.
func (r *Job) NoteChanges(changes csr.Changes) {
	if changes.Merged > 0 {
		repeats := Counted(changes.Merged, "repeated or reversed edge")
		if r.Directed {
			repeats = Counted(changes.Merged, "repeated arc")
		}
		switch {
		case r.Duplicates == csr.DuplicatesSum:
			r.Notef("%s summed", repeats)
		case r.Duplicates == csr.DuplicatesCollapse:
			r.Notef("%s collapsed", repeats)
		case r.Weighted:
			r.Notef("%s summed; --duplicates collapse keeps the heaviest instead", repeats)
		default:
			r.Notef("%s collapsed; --duplicates sum counts repeats as weight", repeats)
		}
	}
	if changes.DroppedLoops > 0 {
		r.Notef("%s dropped", Counted(changes.DroppedLoops, "self-loop"))
	}
	if changes.ZeroWeights > 0 {
		r.Notef("%s of weight 0 left out; the ends remain as vertices", Counted(changes.ZeroWeights, "edge"))
	}
}

// Counted returns "1 edge" or "2 edges".
func Counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// BatchEdges is the size of the batches that readers without chunks hand over.
const BatchEdges = 1 << 16

// NoteSidePrefixes says that the names got [naming.SidePrefixes].
func (r *Job) NoteSidePrefixes() {
	r.Notef("the two sides use the same names, so the first side's start with %q and the second's with %q", naming.SidePrefixes[0], naming.SidePrefixes[1])
}

// ErrLongName is the fault of a name past [MaxName].
var ErrLongName = fmt.Errorf("a name is longer than the limit of %d bytes; is a quote left open?", MaxName)

// Extension returns the extension of the file's name, past that of any compression.
func (r *Job) Extension() string {
	name := strings.ToLower(r.Input.Name)
	if slices.Contains([]string{".gz", ".zst", ".zstd", ".bz2", ".xz"}, filepath.Ext(name)) {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	return filepath.Ext(name)
}
