package graphio

import (
	"fmt"
	"slices"
	"sync"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/table"
	"github.com/plouvain/plouvain/sched"
)

const (
	// maxName is the longest vertex name, in bytes.
	maxName = 64 << 10
	// A file may declare freeVertices, and verticesPerEdge more for each edge
	// that it holds. So a header alone cannot claim much memory.
	freeVertices    = 1 << 22
	verticesPerEdge = 64
)

// direction is what a file declares about some of its edges.
type direction int

const (
	unstated direction = iota
	twoWay
	oneWay
)

// reading is the state of one read. A format's reader hands its edges to add
// and fills in the vertices.
type reading struct {
	Options
	input    *table.Input
	sample   string // the first lines, not yet consumed
	complete bool   // the sample is the whole file
	team     *sched.Team
	info     Info
	ready    *csr.Graph // a binary file's graph, which needs no building

	vertexSet
	batches  []csr.Batch
	declared [oneWay + 1]bool
	weighted bool
	legacy   bool // some name was Windows-1252

	// visit, if set, takes each batch in place of batches, and must not keep it.
	visit func(csr.Batch) error

	storeMutex sync.Mutex
	store      arena.Arena
}

// vertexSet is the vertices of a file.
type vertexSet struct {
	vertices int
	names    csr.Names
	sides    []uint8
	// asSource and asTarget, unless nil, turn the numbers in visited batches into vertices.
	asSource, asTarget []uint32
}

func (r *reading) notef(format string, arguments ...any) {
	r.info.Notes = append(r.info.Notes, fmt.Sprintf(format, arguments...))
}

// keep returns a batch that outlives the parser's buffers, for add. Any worker may call it.
func (r *reading) keep(batch csr.Batch) csr.Batch {
	if r.visit != nil {
		return batch
	}
	kept := r.allot(len(batch.Edges), batch.Weights != nil)
	copy(kept.Edges, batch.Edges)
	copy(kept.Weights, batch.Weights)
	return kept
}

func (r *reading) allot(edges int, weighted bool) (batch csr.Batch) {
	r.storeMutex.Lock()
	defer r.storeMutex.Unlock()
	batch.Edges = arena.Take[csr.Edge](&r.store, edges)
	if weighted {
		batch.Weights = arena.Take[float64](&r.store, edges)
	}
	return batch
}

// add takes the file's next edges.
func (r *reading) add(batch csr.Batch, declared direction) error {
	if len(batch.Edges) == 0 {
		return nil
	}
	r.declared[declared] = true
	r.weighted = r.weighted || batch.Weights != nil
	if r.visit == nil {
		r.batches = append(r.batches, batch)
	} else if err := r.visit(batch); err != nil {
		return err
	}
	if declared == twoWay && r.Directed {
		return r.add(r.keep(mirror(batch)), unstated)
	}
	return nil
}

func (r *reading) addAll(batches []csr.Batch, declared direction) error {
	for _, batch := range batches {
		r.team.Check()
		if err := r.add(batch, declared); err != nil {
			return err
		}
	}
	return nil
}

// mirror returns the batch's edges reversed, without self-loops.
func mirror(batch csr.Batch) (mirrored csr.Batch) {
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

// believable reports whether a file with so many edges may declare so many vertices.
func believable(vertices, edges int) bool {
	return vertices <= min(freeVertices+verticesPerEdge*edges, csr.MaxVertices)
}

func (r *reading) checkDeclared(header line, vertices, edges int) error {
	if believable(vertices, edges) {
		return nil
	}
	return r.faultf(header, "%d vertices are past the limit for a file of %s; check this line", vertices, counted(edges, "edge"))
}

// conclude checks and says what holds for the file as a whole.
func (r *reading) conclude() error {
	if r.Bipartite && r.sides == nil && r.vertices > 0 {
		return r.faultf(line{}, "this %s file does not say which side each vertex is on; leave out --bipartite, or give an edge table", r.info.Format)
	}
	if r.legacy {
		r.notef("%s", table.LegacyNote)
	}
	if r.declared[oneWay] && !r.Directed {
		r.notef("the file declares arcs, which were taken as undirected edges; --directed keeps their direction")
	}
	if r.declared[twoWay] && r.Directed {
		r.notef("the file declares undirected edges; each was taken as two arcs")
	}
	return nil
}

func (r *reading) buildOptions() csr.Options {
	return csr.Options{
		Vertices: r.vertices, Names: r.names, Sides: r.sides,
		Directed: r.Directed, DropLoops: r.DropLoops, Duplicates: r.Duplicates, Threads: r.Threads,
	}
}

func (r *reading) noteChanges(changes csr.Changes) {
	if changes.Merged > 0 {
		repeats := counted(changes.Merged, "repeated or reversed edge")
		if r.Directed {
			repeats = counted(changes.Merged, "repeated arc")
		}
		switch {
		case r.Duplicates == csr.DuplicatesSum:
			r.notef("%s summed", repeats)
		case r.Duplicates == csr.DuplicatesCollapse:
			r.notef("%s collapsed", repeats)
		case r.weighted:
			r.notef("%s summed; --duplicates collapse keeps the heaviest instead", repeats)
		default:
			r.notef("%s collapsed; --duplicates sum counts repeats as weight", repeats)
		}
	}
	if changes.DroppedLoops > 0 {
		r.notef("%s dropped", counted(changes.DroppedLoops, "self-loop"))
	}
	if changes.ZeroWeights > 0 {
		r.notef("%s of weight 0 left out; the ends remain as vertices", counted(changes.ZeroWeights, "edge"))
	}
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
