package load

import (
	"slices"
	"strconv"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
)

// EdgeList is a batch that grows, and has weights once an edge brings one.
type EdgeList struct{ csr.Batch }

// Reset empties the list and keeps its memory.
func (l *EdgeList) Reset() { l.Edges, l.Weights = l.Edges[:0], l.Weights[:0] }

// Contents returns the edges, with nil for no weights.
func (l *EdgeList) Contents() csr.Batch {
	if len(l.Weights) == 0 {
		return csr.Batch{Edges: l.Edges}
	}
	return l.Batch
}

// add appends an edge with the weight in field, or without one if that is empty.
func (l *EdgeList) add(o *Options, from, to uint32, field string) (err error) {
	weight := 1.0
	if field != "" {
		weight, err = o.ParseWeight(field, 0)
	}
	if field != "" || len(l.Weights) > 0 {
		l.Weights = append(Padded(l.Weights, len(l.Edges)), weight)
	}
	l.Edges = append(l.Edges, csr.Edge{From: from, To: to})
	return err
}

// Padded gives weight 1 to those of the first n edges that have none.
func Padded(weights []float64, n int) []float64 {
	for len(weights) < n {
		weights = append(weights, 1)
	}
	return weights
}

// AddCell appends the edge that a cell of a dense matrix stands for, unless that is 0.
func (l *EdgeList) AddCell(o *Options, from, to uint32, field string) error {
	if value, err := strconv.ParseFloat(field, 64); err == nil && value == 0 {
		return nil
	} else if err == nil && o.Unweighted {
		field = ""
	}
	return l.add(o, from, to, field)
}

// AddNumbered appends the edge "from to [weight]", whose ends count from 1.
func (l *EdgeList) AddNumbered(o *Options, fields []string, vertices int) error {
	from, err := numeral.ParseIndex(fields[0], "vertex", vertices)
	if err != nil {
		return err
	}
	to, err := numeral.ParseIndex(fields[1], "vertex", vertices)
	if err != nil {
		return err
	}
	if len(fields) == 2 || o.Unweighted {
		return l.add(o, from, to, "")
	}
	return l.add(o, from, to, fields[2])
}

// AddNamed adds edges, by what is declared of them, on vertices with distinct
// names, and puts those in order. sides may be nil.
func (r *Job) AddNamed(names []string, sides []uint8, batches [Directed + 1]csr.Batch) error {
	r.SetNames(names, sides, batches[:])
	return r.AddDeclared(batches)
}

// SetNames makes a vertex of each name and puts them in order. It renumbers the
// batches and r.Values, which go by position in names. sides may be nil.
func (r *Job) SetNames(names []string, sides []uint8, batches []csr.Batch) {
	index := naming.OfNames(r.Team, names, sides)
	index.Sorted = r.SortNames
	vertices := index.Number(batches)
	r.Vertices = vertices.Final()
	for entry, value := range slices.Clone(r.Values) {
		r.Values[vertices.Of(entry)] = value
	}
}

// AddDeclared adds edges by what is declared of them, once the vertices are set.
func (r *Job) AddDeclared(batches [Directed + 1]csr.Batch) error {
	for declared, batch := range batches {
		if Direction(declared) == Undirected && r.Sides != nil {
			declared = int(Unstated) // so that arcs go from one side to the other only
		}
		if err := r.Add(batch, Direction(declared)); err != nil {
			return err
		}
	}
	return nil
}

// TwoSides puts the first vertices on side 0 and the others on side 1.
func TwoSides(first, vertices int) []uint8 {
	sides := make([]uint8, vertices)
	for v := first; v < vertices; v++ {
		sides[v] = 1
	}
	return sides
}
