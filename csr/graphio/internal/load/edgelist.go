package load

import (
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
func (l *EdgeList) add(from, to uint32, field string) (err error) {
	weight := 1.0
	if field != "" {
		weight, err = numeral.DecimalMark(0).ParseWeight(field)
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
func (l *EdgeList) AddCell(from, to uint32, field string, unweighted bool) error {
	if value, err := strconv.ParseFloat(field, 64); err == nil && value == 0 {
		return nil
	} else if err == nil && unweighted {
		field = ""
	}
	return l.add(from, to, field)
}

// AddNumbered appends the edge "from to [weight]", whose ends count from 1.
func (l *EdgeList) AddNumbered(fields []string, vertices int, unweighted bool) error {
	from, err := numeral.ParseIndex(fields[0], "vertex", vertices)
	if err != nil {
		return err
	}
	to, err := numeral.ParseIndex(fields[1], "vertex", vertices)
	if err != nil {
		return err
	}
	if len(fields) == 2 || unweighted {
		return l.add(from, to, "")
	}
	return l.add(from, to, fields[2])
}

// AddNamed adds edges, by what is declared of them, on vertices with distinct
// names, and puts those in order. sides may be nil.
func (r *Job) AddNamed(names []string, sides []uint8, batches [Directed + 1]csr.Batch) error {
	set := naming.OfNames(names, sides).Number(r.Team, batches[:])
	r.Vertices = naming.Vertices{Count: set.Count, Names: set.Names, Sides: set.Sides}
	return r.AddDeclared(batches)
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
