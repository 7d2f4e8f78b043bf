// Package naming turns the names in a file into vertex numbers. It knows nothing
// of formats: a [Bitmap] serves small whole numbers, and an [Index] all other names.
package naming

import "github.com/plouvain/plouvain/csr"

// Collector has the names of an edge table's batches, and numbers them.
type Collector interface {
	// AdmitFirst notes the small names of an edge that stands before all others, and rewrites them for Number.
	AdmitFirst(csr.Edge) csr.Edge
	// Include notes the count small names from first.
	Include(first, count int)
	// Span returns how many names there are, and the least and the greatest. The
	// least is negative unless all are whole numbers from 0.
	Span() (count, least, greatest int)
	// Number turns the ends of admitted batches into vertices.
	Number(batches []csr.Batch) Vertices
}

// Shift adds to the ends of edges, modulo 2^32.
func Shift(edges []csr.Edge, from, to uint32) {
	for i := range edges {
		edges[i].From += from
		edges[i].To += to
	}
}

// Repeated returns a name that occurs twice.
func Repeated(names []string) (name string, found bool) {
	seen := make(map[string]bool, len(names))
	for _, name := range names {
		if seen[name] {
			return name, true
		}
		seen[name] = true
	}
	return "", false
}

// Vertices is the vertices of a file.
type Vertices struct {
	Count int
	Names csr.Names
	Sides []uint8
	// asSource and asTarget, unless nil, turn the numbers in visited batches into vertices.
	asSource, asTarget []uint32
}

// RawBatch is a chunk's edges before vertices are numbered. Their ends are the
// names themselves if all of those are small numbers, and otherwise interned.
type RawBatch struct {
	csr.Batch
	Interned bool
	// Lone lists, in order, the edges that only stand for a vertex: both their ends.
	Lone []int
	// LoneTargets lists, in order, those of Lone whose vertex is a target. The others' is a source.
	LoneTargets []int
	// Position is that of the first end. The others follow it one by one, all below the next batch's.
	Position int64
	// firsts lists, in order, the words that no earlier batch had yet been seen to have.
	firsts []uint32
}

// Renumber turns provisional numbers into vertices, in place.
func (s *Vertices) Renumber(edges []csr.Edge) {
	if s.asSource == nil {
		return
	}
	for i, edge := range edges {
		edges[i] = csr.Edge{From: s.asSource[edge.From], To: s.asTarget[edge.To]}
	}
}

// Final returns the vertices for edges that are renumbered already.
func (s *Vertices) Final() Vertices { return Vertices{Count: s.Count, Names: s.Names, Sides: s.Sides} }

// Of returns the vertex of an entry of an index whose names are on one side each.
func (s *Vertices) Of(entry int) uint32 { return through(s.asSource, entry) }

// WithoutLone returns the true edges, in place.
func (b *RawBatch) WithoutLone() csr.Batch {
	if len(b.Lone) == 0 {
		return b.Batch
	}
	kept, lone := 0, b.Lone
	for i, edge := range b.Edges {
		if len(lone) > 0 && lone[0] == i {
			lone = lone[1:]
			continue
		}
		if b.Edges[kept] = edge; b.Weights != nil {
			b.Weights[kept] = b.Weights[i]
		}
		kept++
	}
	return csr.Batch{Edges: b.Edges[:kept], Weights: b.Weights[:min(kept, len(b.Weights))]}
}
