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
		for len(l.Weights) < len(l.Edges) {
			l.Weights = append(l.Weights, 1)
		}
		l.Weights = append(l.Weights, weight)
	}
	l.Edges = append(l.Edges, csr.Edge{From: from, To: to})
	return err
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
