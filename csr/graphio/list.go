package graphio

import (
	"strconv"

	"github.com/plouvain/plouvain/csr"
)

// edgeList is a batch that grows, and has weights once an edge brings one.
type edgeList struct{ csr.Batch }

func (l *edgeList) reset() { l.Edges, l.Weights = l.Edges[:0], l.Weights[:0] }

// batch returns the edges, with nil for no weights.
func (l *edgeList) batch() csr.Batch {
	if len(l.Weights) == 0 {
		return csr.Batch{Edges: l.Edges}
	}
	return l.Batch
}

// add appends an edge with the weight in field, or without one if that is empty.
func (l *edgeList) add(from, to uint32, field string) (err error) {
	weight := 1.0
	if field != "" {
		weight, err = decimalMark(0).parseWeight(field)
	}
	if field != "" || len(l.Weights) > 0 {
		l.Weights = append(padded(l.Weights, len(l.Edges)), weight)
	}
	l.Edges = append(l.Edges, csr.Edge{From: from, To: to})
	return err
}

// padded gives weight 1 to those of the first n edges that have none.
func padded(weights []float64, n int) []float64 {
	for len(weights) < n {
		weights = append(weights, 1)
	}
	return weights
}

// addCell appends the edge that a cell of a dense matrix stands for, unless that is 0.
func (l *edgeList) addCell(from, to uint32, field string, unweighted bool) error {
	if value, err := strconv.ParseFloat(field, 64); err == nil && value == 0 {
		return nil
	} else if err == nil && unweighted {
		field = ""
	}
	return l.add(from, to, field)
}

// addNumbered appends the edge "from to [weight]", whose ends count from 1.
func (l *edgeList) addNumbered(fields []string, vertices int, unweighted bool) error {
	from, err := parseIndex(fields[0], "vertex", vertices)
	if err != nil {
		return err
	}
	to, err := parseIndex(fields[1], "vertex", vertices)
	if err != nil {
		return err
	}
	if len(fields) == 2 || unweighted {
		return l.add(from, to, "")
	}
	return l.add(from, to, fields[2])
}

// addNamed adds edges, by what is declared of them, on vertices with distinct
// names, and puts those in order. sides may be nil.
func (r *reading) addNamed(names []string, sides []uint8, batches [oneWay + 1]csr.Batch) error {
	entries := &roll{texts: names, roles: make([]uint8, len(names)), bipartite: sides != nil}
	for v, side := range sides {
		entries.roles[v] = sourceRole << side
	}
	set := entries.number(r.team, batches[:])
	r.vertexSet = vertexSet{vertices: set.vertices, names: set.names, sides: set.sides}
	return r.addDeclared(batches)
}

func (r *reading) addDeclared(batches [oneWay + 1]csr.Batch) error {
	for declared, batch := range batches {
		if direction(declared) == twoWay && r.sides != nil {
			declared = int(unstated) // so that arcs go from one side to the other only
		}
		if err := r.add(batch, direction(declared)); err != nil {
			return err
		}
	}
	return nil
}

// repeated returns a name that occurs twice.
func repeated(names []string) (name string, found bool) {
	seen := make(map[string]bool, len(names))
	for _, name := range names {
		if seen[name] {
			return name, true
		}
		seen[name] = true
	}
	return "", false
}
