// Package numbered reads and writes the formats that know a vertex by its
// position, from 1: METIS, Matrix Market, DIMACS and Pajek.
package numbered

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"unicode/utf8"

	"github.com/plouvain/plouvain/csr/graphio/internal/emit"
)

// WriteMETIS writes each vertex's neighbours on a line.
func WriteMETIS(w *emit.Writer) error {
	g := w.Graph
	switch err := w.RequireWholeWeights(); {
	case err != nil:
		return err
	case g.Directed():
		return errors.New("metis cannot hold a directed graph: write another format, or leave out --directed")
	case g.SelfLoops() > 0:
		return fmt.Errorf("metis cannot hold self-loops (%d): write another format, or use --loops drop", g.SelfLoops())
	}
	w.NoteNumbering()
	w.NoteLostSides()
	noteMETISOverflow(w)
	w.Printf("%d %d%s\n", g.Vertices(), g.Edges(), emit.When(g.Weighted(), " 001", ""))
	w.PrintVertices(func(p *emit.Page, v int) {
		neighbours, weights := g.Row(v)
		for i, u := range neighbours {
			p.Text(emit.When(i > 0, " ", "")).Integer(int(u) + 1)
			if weights != nil {
				p.Text(" ").Number(weights[i])
			}
		}
		p.Text("\n")
	})
	return nil
}

// noteMETISOverflow says when the weights, which METIS adds up over both ends of
// every edge, pass the 32-bit integers of its usual build.
func noteMETISOverflow(w *emit.Writer) {
	_, targets, weights := w.Graph.Rows()
	total := float64(len(targets) - len(weights))
	for _, weight := range weights {
		total += weight
	}
	if total > math.MaxInt32 {
		w.Notef("the weights at both ends of the edges add up to %.0f, past the %d of 32-bit METIS: use a 64-bit build, or scale them down", total, math.MaxInt32)
	}
}

// WriteMatrixMarket writes the adjacency matrix: its lower triangle if it is
// symmetric, and only the block from side to side for a bipartite graph.
func WriteMatrixMarket(w *emit.Writer) error {
	g := w.Graph
	rows, columns, symmetric := g.Vertices(), g.Vertices(), !g.Directed()
	if first := w.FirstSide(); first > 0 && symmetric {
		rows, columns, symmetric = first, g.Vertices()-first, false
		w.Notef("mtx has no names, so the two sides are rows and columns, each numbered from 1 in order%s",
			emit.When(rows == columns, "; read this square matrix with --bipartite", ""))
	} else {
		w.NoteNumbering()
		w.NoteLostSides()
	}
	_, fractional := w.FractionalWeight()
	field := emit.When(fractional, "real", emit.When(g.Weighted(), "integer", "pattern"))
	w.Printf("%%%%MatrixMarket matrix coordinate %s %s\n", field, emit.When(symmetric, "symmetric", "general"))
	w.Printf("%d %d %d\n", rows, columns, g.Edges())
	firstColumn := g.Vertices() - columns
	w.PrintEdges(func(p *emit.Page, from, to int, weight float64) {
		if symmetric {
			from, to = to, from
		}
		p.Integer(from+1).Text(" ").Integer(to-firstColumn+1).Weight(" ", weight)
	})
	return nil
}

// WriteDIMACS writes the format of the colouring challenge, or for a directed graph
// that of the shortest-path challenge, in which every arc has a weight.
func WriteDIMACS(w *emit.Writer) error {
	if err := w.RequireWholeWeights(); err != nil {
		return err
	}
	w.NoteNumbering()
	w.NoteLostSides()
	directed := w.Graph.Directed()
	w.Printf("p %s %d %d\n", emit.When(directed, "sp", "edge"), w.Graph.Vertices(), w.Graph.Edges())
	w.PrintEdges(func(p *emit.Page, from, to int, weight float64) {
		p.Text(emit.When(directed, "a ", "e ")).Integer(from + 1).Text(" ").Integer(to + 1)
		p.Text(emit.When(directed && !w.Graph.Weighted(), " 1", "")).Weight(" ", weight)
	})
	return nil
}

// WritePajek writes the names as labels, and two sides as two modes.
func WritePajek(w *emit.Writer) error {
	if err := w.RequireNames(fitsPajek, "GraphML or .plv"); err != nil {
		return err
	}
	markLiteral(w)
	if first := w.FirstSide(); first > 0 {
		w.Printf("*Vertices %d %d\n", w.Graph.Vertices(), first)
	} else {
		w.NoteLostSides()
		w.Printf("*Vertices %d\n", w.Graph.Vertices())
	}
	w.PrintVertices(func(p *emit.Page, v int) { p.Integer(v+1).Text(` "`).Name(v, emit.Verbatim).Text("\"\n") })
	w.Printf("*%s\n", emit.When(w.Graph.Directed(), "Arcs", "Edges"))
	w.PrintEdges(func(p *emit.Page, from, to int, weight float64) {
		p.Integer(from+1).Text(" ").Integer(to+1).Weight(" ", weight)
	})
	return nil
}

// fitsPajek is false of what needs an escape, on which Pajek's readers do not agree.
func fitsPajek(name []byte) bool {
	return utf8.Valid(name) && !bytes.ContainsFunc(name, func(r rune) bool { return r < ' ' || r == '"' || r == '\\' })
}
